//! A place among a file's tokens, which is nom's input, and the parsers for single tokens.

use std::cell::{Cell, RefCell};

use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Parser};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::ast::{Block, Name};
use super::lex::{Lexicon, Token, TokenKind, tokenize};
use super::{DECIMAL_COMMA_HINT, Parsed, brackets};
use crate::diagnostic::{Diagnostic, SourceId, Span, limits};
use crate::host::stack::deep;

/// What the shared parsers need to know of a notation.
pub struct Grammar {
    pub lexicon: Lexicon,
    /// Whether a line end may end an expression.
    pub line_ends_count: bool,
    /// A hint for a parser that is stuck at this place.
    pub advice: fn(Cursor) -> Option<String>,
    /// The rule for a whole file.
    pub file: fn(Cursor) -> Block,
}

impl Grammar {
    pub fn parse(&self, text: &str, source: SourceId) -> Parsed {
        let mut parsed = Parsed::default();
        let mut tokens = tokenize(text, source, &self.lexicon, &mut parsed.errors);
        parsed.lexical_errors = parsed.errors.len();
        brackets::pair(&mut tokens, text, &mut parsed.errors);
        parsed.token_count = tokens.len();
        let file = ParserState {
            text,
            tokens,
            advice: self.advice,
            line_ends_count: self.line_ends_count,
            parsed: RefCell::new(parsed),
            statements: Cell::new(0),
            spellings: RefCell::default(),
        };
        let statements = (self.file)(Cursor {
            file: &file,
            at: 0,
            depth: 0,
            in_brackets: false,
        });
        let mut parsed = file.parsed.into_inner();
        parsed.statements = statements;
        let place = |error: &Diagnostic| error.span.map(|span| span.start);
        parsed.errors.sort_by_key(place);
        parsed
    }
}

pub type ParseResult<'a, T> = IResult<Cursor<'a>, T, ParseFailure>;

/// A place among the tokens of a file. Errors are reported to state that all copies share, so going
/// back to an earlier copy does not take them back.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    file: &'a ParserState<'a>,
    pub(super) at: u32,
    /// How many calls of [`Self::nested`] are in progress.
    depth: u16,
    /// Inside round or square brackets, line ends mean nothing.
    pub(super) in_brackets: bool,
}

/// Where a parser could not go on.
#[derive(Debug)]
pub struct ParseFailure {
    pub(super) at: u32,
    /// Nothing if the fault is already reported.
    pub(super) expected: Option<Expected>,
}

/// What a parser wanted to find: a keyword or symbol, or a thing such as "a value".
#[derive(Clone, Copy, Debug)]
pub enum Expected {
    Word(&'static str),
    Thing(&'static str),
}

impl<'a> Cursor<'a> {
    pub fn peek(self) -> &'a Token {
        &self.file.tokens[self.at as usize]
    }

    /// Stays on the end of the file once there.
    pub fn next(self) -> Self {
        self.jump(self.at + 1)
    }

    pub fn previous(self) -> Self {
        self.jump(self.at.saturating_sub(1))
    }

    pub(super) fn jump(self, to: u32) -> Self {
        let at = to.min(self.file.tokens.len() as u32 - 1);
        Self { at, ..self }
    }

    pub fn span(self) -> Span {
        self.peek().span
    }

    /// From this token to the last one before `rest`.
    pub fn span_to(self, rest: Self) -> Span {
        self.span().to(rest.previous().span())
    }

    /// The next token as it was typed.
    pub fn text(self) -> &'a str {
        self.snippet(self.span())
    }

    /// The next token as a name. Spellings that differ only in how accents are encoded all give the
    /// first that the file uses.
    pub fn spelling(self) -> &'a str {
        let text = self.text();
        if text.is_ascii() {
            return text;
        }
        let mut spellings = self.file.spellings.borrow_mut();
        self.snippet(*spellings.entry(text.nfc().collect()).or_insert(self.span()))
    }

    pub fn snippet(self, span: Span) -> &'a str {
        &self.file.text[span.range()]
    }

    pub fn is(self, word: &str) -> bool {
        matches!(self.peek().kind, TokenKind::Word(next) if next == word)
    }

    /// Whether a line end that counts lies before the next token.
    pub fn after_line_end(self) -> bool {
        self.peek().starts_line && !self.in_brackets && self.file.line_ends_count
    }

    /// Fails without reporting yet, so that an alternative may still be tried.
    pub fn expected<T>(self, thing: &'static str) -> ParseResult<'a, T> {
        Err(nom::Err::Error(self.stuck(Some(Expected::Thing(thing)))))
    }

    /// Reports an error of the grammar's own, and gives up on the construct.
    pub fn fail<T>(self, error: Diagnostic) -> ParseResult<'a, T> {
        self.report(error);
        Err(nom::Err::Failure(self.stuck(None)))
    }

    /// Adds an error, unless the last one is at the same place or there are too many.
    pub fn report(self, error: Diagnostic) {
        let errors = &mut self.file.parsed.borrow_mut().errors;
        let repeats = errors.last().is_some_and(|last| last.span == error.span);
        if errors.len() <= limits::DIAGNOSTICS.max && !repeats {
            errors.push(error);
        }
    }

    pub fn has_error_within(self, span: Span) -> bool {
        let errors = &self.file.parsed.borrow().errors;
        let mut places = errors.iter().filter_map(|error| error.span);
        places.any(|place| (span.start..span.end).contains(&place.start))
    }

    /// Runs a parser that may recurse, within the limit on nesting and with room on the stack.
    pub fn nested<T>(self, parser: impl FnOnce(Self) -> ParseResult<'a, T>) -> ParseResult<'a, T> {
        let depth = self.depth;
        if depth as usize > limits::NESTING.max {
            return self.fail(limits::NESTING.refusal().at(self.span()));
        }
        let mut inner = self;
        inner.depth += 1;
        let (rest, value) = deep(|| parser(inner))?;
        Ok((Self { depth, ..rest }, value))
    }

    pub(super) fn stuck(self, expected: Option<Expected>) -> ParseFailure {
        let at = self.at;
        ParseFailure { at, expected }
    }

    /// Counts a statement that starts here, and tells whether it is within the limit.
    pub(super) fn admit_statement(self) -> bool {
        let earlier = self.file.statements.get();
        self.file.statements.set(earlier + 1);
        if earlier == limits::STATEMENTS.max {
            self.report(limits::STATEMENTS.refusal().at(self.span()));
        }
        earlier < limits::STATEMENTS.max
    }

    pub(super) fn advice(self) -> Option<String> {
        let is_number = |at: Self| matches!(at.peek().kind, TokenKind::Number(_));
        match self.is(",") && is_number(self.previous()) && is_number(self.next()) {
            true => Some(DECIMAL_COMMA_HINT.into()),
            false => (self.file.advice)(self),
        }
    }

    /// Records the next token in `Parsed::skipped_names`, if it is a name.
    pub(super) fn note_skipped(self) {
        if self.peek().kind == TokenKind::Name {
            let names = &mut self.file.parsed.borrow_mut().skipped_names;
            if !names.contains(self.spelling()) {
                names.insert(self.spelling().to_owned());
            }
        }
    }
}

/// One keyword or symbol.
pub fn word<'a>(
    word: &'static str,
) -> impl Parser<Cursor<'a>, Output = Span, Error = ParseFailure> {
    move |input: Cursor<'a>| match input.is(word) {
        true => Ok((input.next(), input.span())),
        false => Err(nom::Err::Error(input.stuck(Some(Expected::Word(word))))),
    }
}

/// A contextual keyword: a name that is special only here, and only on the same line.
pub fn soft_word<'a>(
    word: &'static str,
) -> impl Parser<Cursor<'a>, Output = (), Error = ParseFailure> {
    move |input: Cursor<'a>| match input.text() == word && !input.after_line_end() {
        true => Ok((input.next(), ())),
        false => Err(nom::Err::Error(input.stuck(Some(Expected::Word(word))))),
    }
}

pub fn name(input: Cursor) -> ParseResult<Name> {
    if input.peek().kind != TokenKind::Name {
        return input.expected("a name");
    }
    let (text, span) = (input.spelling().to_owned(), input.span());
    Ok((input.next(), Name { text, span }))
}

impl ParseError<Cursor<'_>> for ParseFailure {
    fn from_error_kind(input: Cursor, _: ErrorKind) -> Self {
        input.stuck(Some(Expected::Thing("something else")))
    }

    fn append(_: Cursor, _: ErrorKind, other: Self) -> Self {
        other
    }

    /// The alternative that got furthest knows best what went wrong.
    fn or(self, other: Self) -> Self {
        if self.at > other.at { self } else { other }
    }
}

/// What all cursors into one file share.
struct ParserState<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    advice: fn(Cursor) -> Option<String>,
    line_ends_count: bool,
    parsed: RefCell<Parsed>,
    /// How many have been started.
    statements: Cell<usize>,
    /// For each name with its accents composed, where it was first written.
    spellings: RefCell<FxHashMap<String, Span>>,
}
