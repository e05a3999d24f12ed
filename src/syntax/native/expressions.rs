//! The rules for expressions, and the table of operators.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt};
use nom::sequence::{preceded, terminated};

use super::statements::block;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{
    Argument, BinaryOp, Expr, ExprKind, Function, If, Member, Name, Stmt, UnaryOp,
};
use crate::syntax::cursor::{Cursor, ParseResult, name, word};
use crate::syntax::lex::TokenKind;
use crate::syntax::operators::{Grouping, Infix, Operators};
use crate::syntax::recover::enclosed;

pub fn expression(input: Cursor) -> ParseResult<Expr> {
    OPERATORS.expression(input)
}

/// The rest of an expression that began at `start` with the atom `first`.
pub fn continue_expression<'a>(
    start: Cursor<'a>,
    rest: Cursor<'a>,
    first: Expr,
) -> ParseResult<'a, Expr> {
    let (rest, left) = suffixes(start, rest, first)?;
    OPERATORS.after(rest, left, 0)
}

/// What follows `fn` or `fn name`: parameters, then a block or `=> expression`.
pub fn function(input: Cursor) -> ParseResult<Box<Function>> {
    let arrow = preceded(word("=>"), cut(alt((block, single_statement))));
    (enclosed("(", parameter), alt((arrow, block)))
        .map(|(parameters, body)| Box::new(Function { parameters, body }))
        .parse(input)
}

pub const OPERATORS: Operators = Operators {
    prefix: &[("-", UnaryOp::Negate, 9), ("!", UnaryOp::Not, 9)],
    infix: &[
        infix(BinaryOp::Power, 10, Grouping::Right),
        infix(BinaryOp::Multiply, 8, Grouping::Left),
        infix(BinaryOp::Divide, 8, Grouping::Left),
        infix(BinaryOp::Remainder, 8, Grouping::Left),
        infix(BinaryOp::Add, 7, Grouping::Left),
        infix(BinaryOp::Subtract, 7, Grouping::Left),
        infix(BinaryOp::Intersect, 6, Grouping::Left),
        infix(BinaryOp::Unite, 5, Grouping::Left),
        infix(BinaryOp::Range, 4, Grouping::Never),
        infix(BinaryOp::Equal, 3, Grouping::Never),
        infix(BinaryOp::NotEqual, 3, Grouping::Never),
        infix(BinaryOp::Less, 3, Grouping::Never),
        infix(BinaryOp::LessOrEqual, 3, Grouping::Never),
        infix(BinaryOp::Greater, 3, Grouping::Never),
        infix(BinaryOp::GreaterOrEqual, 3, Grouping::Never),
        infix(BinaryOp::And, 2, Grouping::Left),
        infix(BinaryOp::Or, 1, Grouping::Left),
    ],
    operand,
};

/// `if`, any `else if`, and `else`.
pub fn choice(start: Cursor) -> ParseResult<Expr> {
    let mut arms = Vec::new();
    let mut input = start;
    let (rest, otherwise) = loop {
        let (rest, arm) = preceded(word("if"), (expression, block)).parse(input)?;
        arms.push(arm);
        if !(rest.is("else") && rest.next().is("if")) {
            break opt(preceded(word("else"), cut(block))).parse(rest)?;
        }
        input = rest.next();
    };
    let kind = ExprKind::If(Box::new(If { arms, otherwise }));
    let span = start.span_to(rest);
    Ok((rest, Expr { kind, span }))
}

const fn infix(op: BinaryOp, level: u8, grouping: Grouping) -> Infix {
    Infix {
        word: op.symbol(),
        op,
        level,
        grouping,
    }
}

fn operand(start: Cursor) -> ParseResult<Expr> {
    let (rest, first) = atom(start)?;
    suffixes(start, rest, first)
}

/// Any calls, fields and indices after `expr`, which began at `start`.
fn suffixes<'a>(start: Cursor<'a>, mut input: Cursor<'a>, mut expr: Expr) -> ParseResult<'a, Expr> {
    let opens = |input: Cursor, bracket| input.is(bracket) && !input.after_line_end();
    loop {
        let (rest, kind) = if input.is(".") {
            let (rest, name) = name(input.next())?;
            let receiver = expr;
            let member = Box::new(Member { receiver, name });
            if opens(rest, "(") {
                let (rest, arguments) = enclosed("(", argument).parse(rest)?;
                (rest, ExprKind::Method(member, arguments))
            } else {
                (rest, ExprKind::Field(member))
            }
        } else if opens(input, "(") {
            let (rest, arguments) = enclosed("(", argument).parse(input)?;
            (rest, ExprKind::Call(Box::new(expr), arguments))
        } else if opens(input, "[") {
            let (rest, indices) = enclosed("[", expression).parse(input)?;
            match <[Expr; 1]>::try_from(indices) {
                Ok([index]) => (rest, ExprKind::Index(Box::new([expr, index]))),
                Err(_) => {
                    let error = Diagnostic::error("expected one index between `[` and `]`");
                    return miscounted(input, rest, error.hint("write `list[0]`, or `list[0][1]`"));
                }
            }
        } else {
            return Ok((input, expr));
        };
        let span = start.span_to(rest);
        (input, expr) = (rest, Expr { kind, span });
    }
}

fn atom(input: Cursor) -> ParseResult<Expr> {
    let (rest, kind) = match &input.peek().kind {
        TokenKind::Number(number) => (input.next(), ExprKind::Number(*number)),
        TokenKind::Text(text) => (input.next(), ExprKind::Text(text.to_string())),
        TokenKind::Name => (input.next(), ExprKind::Name(input.spelling().to_owned())),
        TokenKind::Word("true") => (input.next(), ExprKind::Bool(true)),
        TokenKind::Word("false") => (input.next(), ExprKind::Bool(false)),
        TokenKind::Word("[") => enclosed("[", expression).map(ExprKind::List).parse(input)?,
        TokenKind::Word("fn") => function.map(ExprKind::Function).parse(input.next())?,
        TokenKind::Word("(") => return round_brackets(input),
        TokenKind::Word("if") => return choice(input),
        _ => return input.expected("a value"),
    };
    let span = input.span_to(rest);
    Ok((rest, Expr { kind, span }))
}

/// A group, or a vector.
fn round_brackets(input: Cursor) -> ParseResult<Expr> {
    let (rest, mut items) = enclosed("(", expression).parse(input)?;
    let span = input.span_to(rest);
    match items.len() {
        1 => {
            let mut inner = items.remove(0);
            inner.span = span;
            Ok((rest, inner))
        }
        2..=4 => {
            let kind = ExprKind::Vector(items);
            Ok((rest, Expr { kind, span }))
        }
        count => {
            let error = Diagnostic::error(format!("a vector has 2 to 4 numbers, not {count}"));
            let hint = match crate::syntax::has_decimal_comma(input.snippet(span)) {
                true => crate::syntax::DECIMAL_COMMA_HINT,
                false => "a list, in square brackets, can have any length",
            };
            miscounted(input, rest, error.hint(hint))
        }
    }
}

/// Reports that brackets hold too few or too many items, unless that is only because a broken one
/// was left out.
fn miscounted<'a>(
    opener: Cursor<'a>,
    rest: Cursor<'a>,
    error: Diagnostic,
) -> ParseResult<'a, Expr> {
    let span = opener.span_to(rest);
    if !opener.has_error_within(span) {
        opener.report(error.at(span));
    }
    let kind = ExprKind::Error;
    Ok((rest, Expr { kind, span }))
}

fn argument(input: Cursor) -> ParseResult<Argument> {
    let (rest, name) = match input.next().is(":") {
        true => terminated(name, word(":")).map(Some).parse(input)?,
        false => (input, None),
    };
    let (rest, value) = expression(rest)?;
    let name = name.map(Box::new);
    Ok((rest, Argument { name, value }))
}

fn parameter(input: Cursor) -> ParseResult<(Name, Option<Expr>)> {
    (name, opt(preceded(word("="), cut(expression)))).parse(input)
}

fn single_statement(input: Cursor) -> ParseResult<Vec<Stmt>> {
    expression.map(|value| vec![value.into()]).parse(input)
}
