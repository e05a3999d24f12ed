//! The text and the names declared so far. What a run of letters means depends on those names.

use std::borrow::Cow;
use std::collections::BTreeSet;

use nom::character::complete::{char, digit0, digit1};
use nom::combinator::{opt, recognize};
use nom::{IResult, Parser};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::{Diagnostic, SourceId, Span, limits};
use crate::syntax::ast::Name;
use crate::syntax::characters::{ascii_equivalent, continues_name, is_blank, starts_name, stray};
use crate::syntax::foreign::common::ErrorList;
use crate::syntax::foreign::nodes::At;

pub type ReadResult<T> = Result<T, Box<Diagnostic>>;

pub const KEYWORDS: [&str; 8] = [
    "param", "curve", "surface", "define", "function", "grid", "point", "vector",
];

pub struct Reader<'a> {
    /// With its comments blanked.
    pub text: &'a str,
    pub source: SourceId,
    /// The end of the last token.
    pub at: usize,
    pub tokens: usize,
    pub depth: usize,
    pub symbols: FxHashMap<String, Symbol>,
    /// The parameters of the present declaration.
    pub locals: Vec<(String, Dimension)>,
    /// The grids that the present declaration depends on.
    pub grids: BTreeSet<String>,
    pub faults: ErrorList,
}

/// What a declared name stands for.
#[derive(Clone)]
pub struct Symbol {
    /// Its native name.
    pub spelled: String,
    /// Empty unless it is a function.
    pub parameters: Vec<String>,
    pub size: Dimension,
    /// The grids that it depends on. If any, it is a native function that takes them last.
    pub grids: BTreeSet<String>,
    pub is_grid: bool,
}

/// Whether a value is a number or a tuple, as far as that is known before the run.
#[derive(Clone, Copy, PartialEq)]
pub enum Dimension {
    Number,
    Tuple(usize),
    /// It depends on a function's argument.
    Unknown,
}

impl<'a> Reader<'a> {
    pub fn rest(&self) -> &'a str {
        self.text[self.at..].trim_start_matches(is_blank)
    }

    /// Where the next token starts.
    pub fn start(&self) -> usize {
        self.text.len() - self.rest().len()
    }

    /// From `start` to the end of the last token.
    pub fn since(&self, start: usize) -> At {
        At(self.span(start, self.at.max(start)))
    }

    /// The text from `start` up to and including the next `;`.
    pub fn statement_from(&self, start: usize) -> &'a str {
        self.text[start..].split_inclusive(';').next().unwrap_or("")
    }

    /// The next character, with a typographer's forms replaced by plain ones.
    pub fn peek(&self) -> Option<char> {
        Some(match self.rest().chars().next()? {
            '’' | '′' => '\'',
            other => ascii_equivalent(other)
                .and_then(|it| it.parse().ok())
                .unwrap_or(other),
        })
    }

    /// Goes past `symbol` if it comes next.
    pub fn take(&mut self, symbol: char) -> bool {
        let found = self.peek() == Some(symbol);
        if found {
            self.advance(self.rest().chars().next().map_or(0, char::len_utf8));
        }
        found
    }

    /// The same, but it is an error if it does not.
    pub fn need(&mut self, symbol: char) -> ReadResult<()> {
        match self.take(symbol) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{symbol}`"))),
        }
    }

    /// The letters and digits that come next, if a letter is the first.
    pub fn word(&self) -> &'a str {
        let rest = self.rest();
        let fits = |&(at, c): &(usize, char)| {
            let is_letter = if at == 0 {
                starts_name(c)
            } else {
                continues_name(c)
            };
            at <= limits::NAME_LENGTH.max && is_letter && c != '_'
        };
        let last = rest.char_indices().take_while(fits).last();
        &rest[..last.map_or(0, |(at, c)| at + c.len_utf8())]
    }

    /// Takes a whole word.
    pub fn name(&mut self) -> ReadResult<Name> {
        match self.word() {
            word if word.is_empty() || KEYWORDS.contains(&word) => Err(self.expected("a name")),
            word if word.len() > limits::NAME_LENGTH.max => {
                Err(limits::NAME_LENGTH.refusal().at(self.next_text().1).into())
            }
            word => Ok(self.advance(word.len()).name(&composed(word))),
        }
    }

    /// Takes the longest prefix of the next word that is `known`.
    pub fn longest(&mut self, known: impl Fn(&Self, &str) -> bool) -> Option<Name> {
        let word = self.word();
        let mut starts = (1..=word.len()).rev().filter_map(|end| word.get(..end));
        let found = starts.find(|start| known(self, &composed(start)))?;
        Some(self.advance(found.len()).name(&composed(found)))
    }

    /// A number has no exponent, since `2e` is a product.
    pub fn number(&mut self) -> Option<f64> {
        let whole = recognize((digit1, opt((char('.'), digit0))));
        self.numeral(whole.or(recognize((char('.'), digit1))).parse(self.rest()))
    }

    pub fn digits(&mut self) -> Option<f64> {
        self.numeral(digit1(self.rest()))
    }

    pub fn expected(&self, thing: &str) -> Box<Diagnostic> {
        let (found, span) = self.next_text();
        if let Some(odd) = self
            .peek()
            .filter(|&c| !c.is_ascii_graphic() && !starts_name(c))
        {
            return stray(odd).at(span).into();
        }
        let message = match found {
            "" => format!("expected {thing}, found the end of the file"),
            _ => format!("expected {thing}, found `{}`", found.escape_debug()),
        };
        Diagnostic::error(message).at(span).into()
    }

    /// The next word or character.
    pub fn next_text(&self) -> (&'a str, Span) {
        let Some(first) = self.rest().chars().next() else {
            return ("", self.span(self.at, self.at));
        };
        let (start, length) = (self.start(), self.word().len().max(first.len_utf8()));
        (&self.rest()[..length], self.span(start, start + length))
    }

    fn numeral(&mut self, read: IResult<&str, &str, ()>) -> Option<f64> {
        let digits = read.ok()?.1;
        let number = digits.parse().ok().filter(|n: &f64| n.is_finite())?;
        self.advance(digits.len());
        Some(number)
    }

    /// Takes a token of so many bytes.
    pub fn advance(&mut self, bytes: usize) -> At {
        let start = self.start();
        (self.at, self.tokens) = (start + bytes, self.tokens + 1);
        self.since(start)
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        let (source, start, end) = (self.source, start as u32, end as u32);
        Span { source, start, end }
    }
}

impl Symbol {
    pub fn new(spelled: String, parameters: Vec<String>, size: Dimension) -> Self {
        Self {
            spelled,
            parameters,
            size,
            grids: BTreeSet::new(),
            is_grid: false,
        }
    }
}

impl Dimension {
    pub fn words(self) -> String {
        match self {
            Self::Tuple(count) => format!("a tuple of {count}"),
            _ => "a number".into(),
        }
    }
}

pub fn closer_of(opener: char) -> Option<char> {
    let pairs = [('(', ')'), ('[', ']'), ('{', '}')];
    pairs
        .iter()
        .find(|pair| pair.0 == opener)
        .map(|pair| pair.1)
}

/// A name in Unicode's composed form (NFC), so that it does not matter how accents are encoded.
pub fn composed(name: &str) -> Cow<'_, str> {
    match name.is_ascii() {
        true => name.into(),
        false => name.nfc().collect(),
    }
}

pub fn fail<T>(span: Span, message: impl Into<String>, hint: impl Into<String>) -> ReadResult<T> {
    Err(Diagnostic::error(message).at(span).hint(hint).into())
}
