//! Lists and blocks: the parsers that report an error, skip a little, and go on.

use nom::Parser;

use super::ast::{Block, Stmt};
use super::brackets::is_closer;
use super::lex::Kind;
use super::tokens::{Expected, Parse, Stuck, Tokens, word};
use crate::diagnostic::Diagnostic;

/// Items between brackets, parted by commas. A broken item is left out.
pub fn enclosed<'a, T>(
    open: &'static str,
    item: fn(Tokens<'a>) -> Parse<'a, T>,
) -> impl Parser<Tokens<'a>, Output = Vec<T>, Error = Stuck> {
    let separator = match open {
        "[" => "`,` or `]`",
        _ => "`,` or `)`",
    };
    move |opener: Tokens<'a>| {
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
                Err(error) if opener.peek().reach == 0 => return Err(silenced(error, input)),
                Err(error) => input = recover(input, error, |at| at.previous().is(",")),
            }
        }
        items.shrink_to_fit();
        match opener.peek().reach {
            0 => Err(nom::Err::Failure(input.stuck(None))),
            reach => Ok((opener.jump(opener.at + reach + 1), items)),
        }
    }
}

/// Statements between braces.
pub fn braced<'a>(opener: Tokens<'a>, statement: fn(Tokens) -> Parse<Stmt>) -> Parse<'a, Block> {
    bracketed("{", opener, statement)
}

/// Statements between `open` and its partner.
pub fn bracketed<'a>(
    open: &'static str,
    opener: Tokens<'a>,
    statement: fn(Tokens) -> Parse<Stmt>,
) -> Parse<'a, Block> {
    let (inside, _) = word(open).parse(opener)?;
    let (rest, block) = inside.nested(|inside| Ok(statements(inside, statement)))?;
    let end = match opener.peek().reach {
        0 => return Err(nom::Err::Failure(rest.stuck(None))),
        reach => opener.at + reach + 1,
    };
    Ok((opener.jump(end), block))
}

/// Statements up to a closing bracket or the end of the file. A broken one is left out.
pub fn statements<'a>(
    mut input: Tokens<'a>,
    statement: fn(Tokens) -> Parse<Stmt>,
) -> (Tokens<'a>, Block) {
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
pub fn skip_statement(start: Tokens, error: nom::Err<Stuck>) -> Tokens {
    recover(start, error, |at| {
        at.is(";") || (at.peek().starts_line && !at.is(".") && !at.is("else"))
    })
}

pub fn at_statement_end(input: Tokens) -> bool {
    input.peek().starts_line || input.is(";") || at_close(input)
}

fn at_close(input: Tokens) -> bool {
    input.peek().kind == Kind::End || is_closer(input.peek())
}

fn cause(error: nom::Err<Stuck>, start: Tokens) -> Stuck {
    match error {
        nom::Err::Error(stuck) | nom::Err::Failure(stuck) => stuck,
        nom::Err::Incomplete(_) => start.stuck(Some(Expected::Thing("more"))),
    }
}

/// After a bracket that is never closed, further complaints would only repeat that one.
fn silenced(error: nom::Err<Stuck>, start: Tokens) -> nom::Err<Stuck> {
    nom::Err::Failure(start.jump(cause(error, start).at).stuck(None))
}

/// Reports `error`, then skips whole brackets from `start` to a place past it that `resumes`.
fn recover(start: Tokens, error: nom::Err<Stuck>, resumes: fn(Tokens) -> bool) -> Tokens {
    let stuck = cause(error, start);
    if let Some(expected) = stuck.expected {
        report(start.jump(stuck.at), expected);
    }
    let mut input = start;
    while !(at_close(input) || (input.at > start.at && input.at >= stuck.at && resumes(input))) {
        let end = input.at + input.peek().reach + 1;
        (input.at..end).for_each(|at| input.jump(at).note_skipped());
        input = input.jump(end);
    }
    input
}

fn report(place: Tokens, expected: Expected) {
    let found = match &place.peek().kind {
        Kind::Invalid => return,
        Kind::End => "the end of the file".into(),
        Kind::Text(_) => "a string".into(),
        _ => format!("`{:.40}`", place.text()),
    };
    let mut error = Diagnostic::error(match expected {
        Expected::Word(word) => format!("expected `{word}`, found {found}"),
        Expected::Thing(thing) => format!("expected {thing}, found {found}"),
    });
    error.hints.extend(place.advice());
    place.report(error.at(place.span()));
}
