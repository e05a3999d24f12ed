//! Text to tokens, forgiving what word processors and web pages do to pasted code.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, digit0, digit1, one_of, satisfy};
use nom::combinator::{not, opt, recognize};
use nom::{IResult, Parser};

use super::characters::{
    ascii_equivalent, continues_name, is_blank, is_line_end, starts_name, stray,
};
use crate::diagnostic::{Diagnostic, SourceId, Span, limits};

/// What the lexer needs to know of a notation.
pub struct Lexicon {
    pub line_comments: &'static [&'static str],
    pub block_comment: Option<(char, char)>,
    pub keywords: &'static [&'static str],
    /// Whether keywords may be in any letter case.
    pub folds_case: bool,
    /// The first match is taken, so `<=` must stand before `<`.
    pub symbols: &'static [&'static str],
    /// What may follow a number directly, and the factor that it stands for.
    pub units: &'static [(&'static str, f64)],
    /// What people write by mistake, and what they mean.
    pub slips: &'static [(&'static str, &'static str)],
}

impl Lexicon {
    pub const EMPTY: Self = Self {
        line_comments: &[],
        block_comment: None,
        keywords: &[],
        folds_case: false,
        symbols: &[],
        units: &[],
        slips: &[],
    };
}

#[derive(Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Whether a line end lies between it and the token before.
    pub starts_line: bool,
    /// For an opening bracket that is closed, how many tokens further on its partner is. Otherwise
    /// 0.
    pub to_partner: u32,
}

#[derive(Debug, PartialEq)]
pub enum TokenKind {
    Name,
    /// A keyword or a symbol.
    Word(&'static str),
    Number(f64),
    Text(Box<str>),
    /// Text that is no token. Its error is already reported.
    Invalid,
    End,
}

/// The tokens of `text`, always closed by one [`TokenKind::End`].
pub fn tokenize(
    text: &str,
    source: SourceId,
    lexicon: &Lexicon,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let offset = |rest: &str| (text.len() - rest.len()) as u32;
    let mut rest = text;
    loop {
        let (from, starts_line) = skip_blanks(rest, lexicon);
        let Some(first) = from.chars().next() else {
            break;
        };
        let kind;
        (rest, kind) = token(from, first, lexicon);
        let (start, end) = (offset(from), offset(rest));
        let span = Span { source, start, end };
        let kind = kind.unwrap_or_else(|error| {
            errors.push((*error).at(span));
            TokenKind::Invalid
        });
        tokens.push(Token {
            kind,
            span,
            starts_line,
            to_partner: 0,
        });
        if tokens.len() > limits::TOKENS.max {
            errors.push(limits::TOKENS.refusal().at(span));
        }
        if tokens.len() > limits::TOKENS.max || errors.len() > limits::DIAGNOSTICS.max {
            tokens.clear();
            break;
        }
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    let start = end;
    tokens.push(Token {
        kind: TokenKind::End,
        span: Span { source, start, end },
        starts_line: true,
        to_partner: 0,
    });
    tokens
}

/// Whether all of `text` is spelled as one name.
pub fn is_name(text: &str) -> bool {
    matches!(name(text), Ok(("", _)))
}

/// The text that is left, and the token or its error.
type Lexed<'a> = (&'a str, Result<TokenKind, Box<Diagnostic>>);

const DOUBLE_QUOTES: &str = "\"“”„«»";
const SINGLE_QUOTES: &str = "'‘’‚";

/// Skips white space and comments, and tells whether a line ended on the way.
fn skip_blanks<'a>(mut rest: &'a str, lexicon: &Lexicon) -> (&'a str, bool) {
    let mut line_ended = false;
    while let Some(next) = rest.chars().next() {
        let starts_comment = |mark: &&str| mark.starts_with(next) && rest.starts_with(mark);
        if is_blank(next) {
            line_ended |= is_line_end(next);
            rest = &rest[next.len_utf8()..];
        } else if lexicon.line_comments.iter().any(starts_comment) {
            rest = &rest[rest.find(is_line_end).unwrap_or(rest.len())..];
        } else if let Some((_, close)) = lexicon.block_comment.filter(|marks| marks.0 == next)
            && let Some((comment, after)) = rest.split_once(close)
        {
            line_ended |= comment.contains(is_line_end);
            rest = after;
        } else {
            break;
        }
    }
    (rest, line_ended)
}

fn token<'a>(input: &'a str, first: char, lexicon: &Lexicon) -> Lexed<'a> {
    if starts_name(first)
        && let Ok((rest, word)) = name(input)
    {
        let keyword = lexicon.keywords.iter().find(|&&keyword| {
            keyword == word || (lexicon.folds_case && keyword.eq_ignore_ascii_case(word))
        });
        return (
            rest,
            Ok(keyword.map_or(TokenKind::Name, |k| TokenKind::Word(k))),
        );
    }
    if matches!(first, '0'..='9' | '.')
        && let Ok((rest, digits)) = numeral(input)
    {
        return number(digits, rest, lexicon);
    }
    let lead = input.as_bytes()[0];
    let fits = |symbol: &&&str| symbol.as_bytes()[0] == lead && input.starts_with(**symbol);
    if let Some(symbol) = lexicon.symbols.iter().find(fits) {
        return (&input[symbol.len()..], Ok(TokenKind::Word(symbol)));
    }
    if let Some((slip, meant)) = lexicon.slips.iter().find(|slip| input.starts_with(slip.0)) {
        let error = Diagnostic::error(format!("`{slip}` means nothing in this notation"));
        let error = error.hint(format!("did you mean `{meant}`?"));
        return (&input[slip.len()..], Err(error.into()));
    }
    if let Some((_, close)) = lexicon.block_comment.filter(|marks| marks.0 == first) {
        let error = Diagnostic::error("this comment is never closed");
        return ("", Err(error.hint(format!("end it with `{close}`")).into()));
    }
    let rest = &input[first.len_utf8()..];
    if let Some(symbol) = ascii_equivalent(first) {
        // It may start a longer symbol, such as `-=` or `->`.
        let longer =
            |whole: &&'static str| Some((rest.strip_prefix(whole.strip_prefix(symbol)?)?, *whole));
        let other = (rest, if symbol == "!=" { "<>" } else { symbol });
        let (rest, symbol) = lexicon.symbols.iter().find_map(longer).unwrap_or(other);
        return (rest, Ok(TokenKind::Word(symbol)));
    }
    match [DOUBLE_QUOTES, SINGLE_QUOTES].map(|quotes| quotes.contains(first)) {
        [true, _] => string(rest, first, DOUBLE_QUOTES),
        [_, true] => string(rest, first, SINGLE_QUOTES),
        _ => (rest.trim_start_matches(first), Err(stray(first).into())),
    }
}

fn name(input: &str) -> IResult<&str, &str, ()> {
    recognize((satisfy(starts_name), take_while(continues_name))).parse(input)
}

fn numeral(input: &str) -> IResult<&str, &str, ()> {
    // In `1..2` and `2.sqrt()` the point is not the number's.
    let point = (char('.'), not(satisfy(|c| c == '.' || starts_name(c))));
    let mantissa = alt((
        recognize((digit1, opt((point, digit0)))),
        recognize((tag("."), digit1)),
    ));
    let exponent = (one_of("eE"), opt(one_of("+-−–")), digit1);
    recognize((mantissa, opt(exponent))).parse(input)
}

/// Reads the unit after a number's `digits`, if there is one.
fn number<'a>(digits: &str, after: &'a str, lexicon: &Lexicon) -> Lexed<'a> {
    let (rest, unit) = alt((name, tag("°"))).parse(after).unwrap_or((after, ""));
    let factor = match lexicon.units.iter().find(|(known, _)| *known == unit) {
        Some(&(_, factor)) => factor,
        None if unit.is_empty() => 1.0,
        None => {
            let error = Diagnostic::error(format!("`{digits}{unit}` is not a number"))
                .hint(format!("to multiply, write `{digits} * {unit}`"));
            return (rest, Err(error.into()));
        }
    };
    let value = digits.parse::<f64>();
    match value.or_else(|_| digits.replace(['−', '–'], "-").parse()) {
        Ok(value) if value.is_finite() => (rest, Ok(TokenKind::Number(value * factor))),
        _ => {
            let error = Diagnostic::error("this number is too large");
            (rest, Err(error.hint("the largest is about 1e308").into()))
        }
    }
}

/// Reads on from just after the opening quote.
fn string<'a>(body: &'a str, opener: char, quotes: &str) -> Lexed<'a> {
    // Between straight quotes, curly ones are ordinary text, unless nothing else closes the string.
    let straight = opener
        .is_ascii()
        .then(|| string_until(body, |c| c == opener));
    let closed = straight.flatten();
    let closed = closed.or_else(|| string_until(body, |c| quotes.contains(c)));
    closed.unwrap_or_else(|| {
        let line = &body[..body.find('\n').unwrap_or(body.len())];
        // Closing brackets at the line's end were surely meant as code.
        let text = line.trim_end_matches([')', ']', '}', ',', ';', ' ']);
        let error = Diagnostic::error("this string is never closed")
            .hint("end it with `\"` on the same line");
        (&body[text.len()..], Err(error.into()))
    })
}

/// Nothing if the line ends before a character that `closes` the string.
fn string_until(body: &str, closes: impl Fn(char) -> bool) -> Option<Lexed<'_>> {
    let mut text = String::new();
    let mut fault = None;
    let mut characters = body.chars();
    loop {
        match characters.next().filter(|&c| c != '\n')? {
            '\\' => match characters.next().filter(|&c| c != '\n')? {
                'n' => text.push('\n'),
                't' => text.push('\t'),
                literal @ ('\\' | '"' | '\'') => text.push(literal),
                other => fault = fault.or(Some(other)),
            },
            c if closes(c) => break,
            c => text.push(c),
        }
    }
    let kind = fault.map_or(Ok(TokenKind::Text(text.into())), |escape| {
        let error = Diagnostic::error(format!("unknown escape `\\{escape}` in a string"));
        let hint = "write `\\\\` for a backslash; in paths, `/` works on every system";
        Err(error.hint(hint).into())
    });
    Some((characters.as_str(), kind))
}
