//! The lattice language's text, as a tree that still has its own names.
//!
//! A `solid` is parsed as a function whose body is one `return`, and a `composite` as any other
//! function. The main program comes last, as the body of an `if true`.

use nom::Parser;
use nom::sequence::delimited;

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{
    BinaryOp, Block, Expr, ExprKind, Name, Property, PropertyKind, Stmt, StmtKind, UnaryOp,
};
use crate::syntax::cursor::{Cursor, Grammar, ParseResult, name, word};
use crate::syntax::foreign::common::{atom, left, semicolon, unless_broken};
use crate::syntax::foreign::nodes::{At, with_named};
use crate::syntax::lex::{Lexicon, TokenKind};
use crate::syntax::operators::Operators;
use crate::syntax::recover::{bracketed, enclosed, skip_statement};

pub const GRAMMAR: Grammar = Grammar {
    lexicon: Lexicon {
        block_comment: Some(('{', '}')),
        keywords: &[
            "begin",
            "bool",
            "composite",
            "end",
            "false",
            "float",
            "insert",
            "int",
            "lattice",
            "property",
            "solid",
            "spin",
            "true",
            "while",
            "x",
            "y",
            "z",
        ],
        symbols: &[
            "(", ")", ",", ";", "+", "-", "*", "/", "==", "=", "<>", "<=", "<", ">=", ">", "&&",
            "||",
        ],
        slips: &[
            ("^^", "&&"),
            ("&", "&&"),
            ("|", "||"),
            ("!=", "<>"),
            ("^", "pow(a, b)"),
        ],
        ..Lexicon::EMPTY
    },
    line_ends_count: false,
    advice: |place| {
        let is_axis = ["x", "y", "z"].iter().any(|axis| place.is(axis));
        is_axis.then(|| "`x`, `y` and `z` are reserved for the position".into())
    },
    file,
};

const OPERATORS: Operators = Operators {
    prefix: &[("-", UnaryOp::Negate, 7)],
    infix: &[
        left("*", BinaryOp::Multiply, 6),
        left("/", BinaryOp::Divide, 6),
        left("+", BinaryOp::Add, 5),
        left("-", BinaryOp::Subtract, 5),
        left("<", BinaryOp::Less, 4),
        left("<=", BinaryOp::LessOrEqual, 4),
        left(">", BinaryOp::Greater, 4),
        left(">=", BinaryOp::GreaterOrEqual, 4),
        left("==", BinaryOp::Equal, 3),
        left("<>", BinaryOp::NotEqual, 3),
        left("&&", BinaryOp::And, 2),
        left("||", BinaryOp::Or, 1),
    ],
    operand,
};

fn file(mut input: Cursor) -> Block {
    let mut program = Vec::new();
    let (mut has_lattice, mut lost_track) = (false, false);
    while input.peek().kind != TokenKind::End && !input.is("begin") {
        has_lattice |= input.is("lattice");
        match declaration(input) {
            Ok((rest, declared)) => {
                program.push(declared);
                input = rest;
            }
            Err(error) => {
                let is_composite = input.is("composite");
                input = skip_statement(input, error);
                if is_composite && input.is("begin") {
                    input = skip(input);
                }
                let starts = ["solid", "composite", "spin", "lattice", "begin"];
                while input.peek().kind != TokenKind::End && !starts.iter().any(|it| input.is(it)) {
                    input = skip(input);
                }
                lost_track = input.peek().kind == TokenKind::End;
            }
        }
    }
    let shape = "a program is its solids, its properties, `lattice(…)`, and `begin … end`";
    let complain = |place: Cursor, message| {
        place.report(Diagnostic::error(message).at(place.span()).hint(shape));
    };
    if !lost_track && !has_lattice {
        complain(input, "expected `lattice`");
    } else if !lost_track && !input.is("begin") {
        complain(input, "expected `begin`");
    }
    if let Ok((rest, main)) = block(input) {
        program.push(At(input.span_to(rest)).sequence(main).into());
        if rest.peek().kind != TokenKind::End {
            complain(rest, "there is text after the last `end`");
        }
    }
    program
}

/// Goes past one token, or one whole pair of brackets.
fn skip(input: Cursor) -> Cursor {
    input.jump(input.at + input.peek().to_partner + 1)
}

fn declaration(input: Cursor) -> ParseResult<Stmt> {
    let after = input.next();
    match input.peek().kind {
        TokenKind::Word("solid") => {
            let (body, (name, parameters)) = (name, parameters).parse(after)?;
            // The solid stays defined when its formula is broken.
            let parsed = (expression, semicolon).parse(body);
            let (rest, (formula, ())) = parsed.unwrap_or_else(|error| {
                let mut rest = skip_statement(body, error);
                let ends = [";", "solid", "composite", "spin", "lattice"];
                while rest.peek().kind != TokenKind::End && !ends.iter().any(|it| rest.is(it)) {
                    rest = skip(rest);
                }
                let rest = if rest.is(";") { rest.next() } else { rest };
                (rest, (At(name.span).expr(ExprKind::Error), ()))
            });
            let at = At(input.span_to(rest));
            let body = vec![at.stmt(StmtKind::Return(Some(formula)))];
            Ok((rest, at.define(name, parameters, body)))
        }
        TokenKind::Word("composite") => {
            let (rest, (name, parameters, body)) = (name, parameters, block).parse(after)?;
            let defined = At(input.span_to(rest)).define(name, parameters, body);
            Ok((if rest.is(";") { rest.next() } else { rest }, defined))
        }
        TokenKind::Word("spin") => {
            let mut parts = (
                word("property"),
                kind,
                name,
                word("="),
                expression,
                semicolon,
            );
            let (rest, (_, kind, name, _, default, ())) = parts.parse(after)?;
            let property = Box::new(Property {
                name,
                kind: Some(kind),
                default,
            });
            Ok((
                rest,
                At(input.span_to(rest)).stmt(StmtKind::Property(property)),
            ))
        }
        TokenKind::Word("lattice") => {
            let (rest, values) = enclosed("(", expression).parse(after)?;
            let callee = At(input.span()).read("lattice");
            Ok((
                rest,
                unless_broken(input, rest, |at| at.apply(callee, values)).into(),
            ))
        }
        _ => input.expected("`solid`, `composite`, `spin property` or `lattice`"),
    }
}

/// A bracket after a solid's name may also start its formula.
fn parameters(input: Cursor) -> ParseResult<Vec<Name>> {
    let first = input.next();
    let is_list = first.is(")") || first.next().is(",") || first.next().is(")");
    let after = skip(input);
    let goes_on = OPERATORS.infix(after).is_some() && !after.is("-");
    match input.is("(") && is_list && !goes_on {
        true => enclosed("(", name).parse(input),
        false => Ok((input, Vec::new())),
    }
}

fn kind(input: Cursor) -> ParseResult<PropertyKind> {
    let kind = match input.peek().kind {
        TokenKind::Word("int") => PropertyKind::Integer,
        TokenKind::Word("float") => PropertyKind::Real,
        TokenKind::Word("bool") => PropertyKind::Boolean,
        _ => return input.expected("`int`, `float` or `bool`"),
    };
    Ok((input.next(), kind))
}

fn block(input: Cursor) -> ParseResult<Block> {
    bracketed("begin", input, statement)
}

fn statement(input: Cursor) -> ParseResult<Stmt> {
    let (rest, kind) = match input.peek().kind {
        TokenKind::Word("while") => (delimited(word("("), expression, word(")")), block)
            .map(|(condition, body)| StmtKind::While(condition, body))
            .parse(input.next())?,
        TokenKind::Word("insert") => (insert, semicolon)
            .map(|it| StmtKind::Expr(it.0))
            .parse(input)?,
        TokenKind::Name => (name, word("="), expression, semicolon)
            .map(|(name, _, value, ())| StmtKind::Assign(name, None, value))
            .parse(input)?,
        _ => return input.expected("a name, `insert` or `while`"),
    };
    Ok((rest, At(input.span_to(rest)).stmt(kind)))
}

fn insert(start: Cursor) -> ParseResult<Expr> {
    let (mut input, (_, solid)) = (word("("), expression).parse(start.next())?;
    let mut call = At(start.span()).call("insert", [solid]);
    while input.is(",") {
        let (rest, (name, _, value)) = (name, word("="), expression).parse(input.next())?;
        (input, call) = (rest, with_named(call, name, value));
    }
    let (rest, _) = word(")").parse(input)?;
    call.span = start.span_to(rest);
    Ok((rest, call))
}

fn expression(input: Cursor) -> ParseResult<Expr> {
    OPERATORS.expression(input)
}

fn operand(input: Cursor) -> ParseResult<Expr> {
    match input.peek().kind {
        TokenKind::Word(axis @ ("x" | "y" | "z")) => {
            Ok((input.next(), At(input.span()).read(axis)))
        }
        TokenKind::Text(_) => input.expected("a number or a solid"),
        _ => atom(input, expression),
    }
}
