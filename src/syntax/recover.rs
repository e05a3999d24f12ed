//! Lists and blocks, with panic-mode recovery: report an error, skip to the next comma or
//! statement, and go on.

use nom::Parser;

use super::ast::{Block, Stmt};
use super::brackets::is_closer;
use super::cursor::{Cursor, Expected, ParseFailure, ParseResult, word};
use super::lex::TokenKind;
use crate::diagnostic::Diagnostic;

/// Items between brackets, parted by commas. A broken item is left out.
pub fn enclosed<'a, T>(
    open: &'static str,
    item: fn(Cursor<'a>) -> ParseResult<'a, T>,
) -> impl Parser<Cursor<'a>, Output = Vec<T>, Error = ParseFailure> {
    let separator = match open {
        "[" => "`,` or `]`",
        _ => "`,` or `)`",
    };
    move |opener: Cursor<'a>| {
        let (mut input, _) = word(open).parse(opener)?;
        input.in_brackets = true;
        let mut items = Vec::new();
        while !at_close(input) {
            let parsed = item(input).and_then(|(rest, value)| match rest.is(",") {
                true => Ok((rest.next(), value)),
                false if at_close(rest) => Ok((rest, value)),
                false => rest.expected(separator),
            });
            match parsed {
                Ok((rest, value)) => {
                    items.push(value);
                    input = rest;
                }
                Err(error) if opener.peek().to_partner == 0 => return Err(silenced(error, input)),
                Err(error) => input = recover(input, error, |at| at.previous().is(",")),
            }
        }
        items.shrink_to_fit();
        match opener.peek().to_partner {
            0 => Err(nom::Err::Failure(input.stuck(None))),
            to_partner => Ok((opener.jump(opener.at + to_partner + 1), items)),
        }
    }
}

/// Statements between braces.
pub fn braced<'a>(
    opener: Cursor<'a>,
    statement: fn(Cursor) -> ParseResult<Stmt>,
) -> ParseResult<'a, Block> {
    bracketed("{", opener, statement)
}

/// Statements between `open` and its partner.
pub fn bracketed<'a>(
    open: &'static str,
    opener: Cursor<'a>,
    statement: fn(Cursor) -> ParseResult<Stmt>,
) -> ParseResult<'a, Block> {
    let (inside, _) = word(open).parse(opener)?;
    let (rest, block) = inside.nested(|inside| Ok(statements(inside, statement)))?;
    let end = match opener.peek().to_partner {
        0 => return Err(nom::Err::Failure(rest.stuck(None))),
        to_partner => opener.at + to_partner + 1,
    };
    Ok((opener.jump(end), block))
}

/// Statements up to a closing bracket or the end of the file. A broken one is left out.
pub fn statements<'a>(
    mut input: Cursor<'a>,
    statement: fn(Cursor) -> ParseResult<Stmt>,
) -> (Cursor<'a>, Block) {
    input.in_brackets = false;
    let mut block = Vec::new();
    while !at_close(input) {
        if input.is(";") {
            input = input.next();
            continue;
        }
        let parsed = match input.admit_statement() {
            true => statement(input),
            false => Err(nom::Err::Failure(input.stuck(None))),
        };
        match parsed {
            Ok((rest, statement)) => {
                block.push(statement);
                input = rest;
            }
            Err(error) => input = skip_statement(input, error),
        }
    }
    (input, block)
}

/// Reports `error`, and gives the start of the next statement.
pub fn skip_statement(start: Cursor, error: nom::Err<ParseFailure>) -> Cursor {
    recover(start, error, |at| {
        at.is(";") || (at.peek().starts_line && !at.is(".") && !at.is("else"))
    })
}

pub fn at_statement_end(input: Cursor) -> bool {
    input.peek().starts_line || input.is(";") || at_close(input)
}

fn at_close(input: Cursor) -> bool {
    input.peek().kind == TokenKind::End || is_closer(input.peek())
}

fn cause(error: nom::Err<ParseFailure>, start: Cursor) -> ParseFailure {
    match error {
        nom::Err::Error(stuck) | nom::Err::Failure(stuck) => stuck,
        nom::Err::Incomplete(_) => start.stuck(Some(Expected::Thing("more"))),
    }
}

/// After a bracket that is never closed, further complaints would only repeat that one.
fn silenced(error: nom::Err<ParseFailure>, start: Cursor) -> nom::Err<ParseFailure> {
    nom::Err::Failure(start.jump(cause(error, start).at).stuck(None))
}

/// Reports `error`, then skips tokens from `start` until it is past the error and `resumes` holds.
/// A pair of brackets is skipped as a whole.
fn recover(start: Cursor, error: nom::Err<ParseFailure>, resumes: fn(Cursor) -> bool) -> Cursor {
    let stuck = cause(error, start);
    if let Some(expected) = stuck.expected {
        report(start.jump(stuck.at), expected);
    }
    let mut input = start;
    while !(at_close(input) || (input.at > start.at && input.at >= stuck.at && resumes(input))) {
        let end = input.at + input.peek().to_partner + 1;
        (input.at..end).for_each(|at| input.jump(at).note_skipped());
        input = input.jump(end);
    }
    input
}

fn report(place: Cursor, expected: Expected) {
    let found = match &place.peek().kind {
        TokenKind::Invalid => return,
        TokenKind::End => "the end of the file".into(),
        TokenKind::Text(_) => "a string".into(),
        _ => format!("`{:.40}`", place.text()),
    };
    let mut error = Diagnostic::error(match expected {
        Expected::Word(word) => format!("expected `{word}`, found {found}"),
        Expected::Thing(thing) => format!("expected {thing}, found {found}"),
    });
    error.hints.extend(place.advice());
    place.report(error.at(place.span()));
}
