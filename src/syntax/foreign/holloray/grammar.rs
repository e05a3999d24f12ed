//! HolloRay's text, as a tree that still has its own names and operators.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{delimited, preceded};

use crate::syntax::ast::{BinaryOp, Block, Expr, ExprKind, Stmt, StmtKind, UnaryOp};
use crate::syntax::cursor::{Cursor, Grammar, ParseResult, name, word};
use crate::syntax::foreign::common::{atom, infix, left, members, semicolon};
use crate::syntax::foreign::nodes::At;
use crate::syntax::lex::{Lexicon, TokenKind};
use crate::syntax::operators::{Grouping, Operators};
use crate::syntax::recover::{braced, statements};

/// Stands for `a ^ b` in the tree. The notation has no other use for this native operator.
pub const XOR: BinaryOp = BinaryOp::Unite;
/// `call p;` is parsed as a call of this name, with `p` as its argument.
pub const CALL: &str = "call";

pub const GRAMMAR: Grammar = Grammar {
    lexicon: Lexicon {
        line_comments: &["//"],
        keywords: &[
            "break",
            CALL,
            "else",
            "false",
            "for",
            "if",
            "int",
            "procedure",
            "true",
            "while",
        ],
        symbols: &[
            "(", ")", "{", "}", ",", ";", ".", "+=", "+", "-", "**", "*", "/", "%", "^", "==", "=",
            "!=", "!", "<=", "<", ">=", ">", "&&", "||",
        ],
        slips: &[("&", "&&"), ("|", "||"), ("#", "//")],
        ..Lexicon::EMPTY
    },
    line_ends_count: false,
    advice,
    file: |input| statements(input, statement).1,
};

/// How tightly `-`, `!` and `+` bind before a value.
const PREFIX_LEVEL: u8 = 8;

const OPERATORS: Operators = Operators {
    prefix: &[
        ("-", UnaryOp::Negate, PREFIX_LEVEL),
        ("!", UnaryOp::Not, PREFIX_LEVEL),
    ],
    infix: &[
        infix("**", BinaryOp::Power, 9, Grouping::Right),
        left("*", BinaryOp::Multiply, 7),
        left("/", BinaryOp::Divide, 7),
        left("%", BinaryOp::Remainder, 7),
        left("+", BinaryOp::Add, 6),
        left("-", BinaryOp::Subtract, 6),
        left("<", BinaryOp::Less, 5),
        left("<=", BinaryOp::LessOrEqual, 5),
        left(">", BinaryOp::Greater, 5),
        left(">=", BinaryOp::GreaterOrEqual, 5),
        left("==", BinaryOp::Equal, 4),
        left("!=", BinaryOp::NotEqual, 4),
        left("^", XOR, 3),
        left("&&", BinaryOp::And, 2),
        left("||", BinaryOp::Or, 1),
    ],
    operand,
};

fn advice(place: Cursor) -> Option<String> {
    let before = place.previous();
    let hint = match (before.previous().text(), before.text(), place.text()) {
        ("+", "+", _) => "write `i += 1`",
        (_, "-" | "*" | "/", "=") => "only `+=` updates a variable; write `a = a - b`",
        (_, _, "=") => "to compare, write `==`",
        _ => return None,
    };
    Some(hint.into())
}

fn statement(input: Cursor) -> ParseResult<Stmt> {
    let after = input.next();
    let (rest, kind) = match input.peek().kind {
        TokenKind::Word("procedure") => {
            let (rest, (name, body)) = (name, block).parse(after)?;
            return Ok((rest, At(input.span_to(rest)).define(name, Vec::new(), body)));
        }
        TokenKind::Word("while") => (condition, optional_block)
            .map(|(condition, body)| StmtKind::While(condition, body))
            .parse(after)?,
        TokenKind::Word("for") => for_loop.map(StmtKind::Expr).parse(input)?,
        TokenKind::Word("if") => choice.map(StmtKind::Expr).parse(input)?,
        _ => {
            let (rest, simple) = simple_statement(input)?;
            return Ok((semicolon(rest)?.0, simple));
        }
    };
    Ok((rest, At(input.span_to(rest)).stmt(kind)))
}

fn simple_statement(input: Cursor) -> ParseResult<Stmt> {
    let (rest, kind) = match input.peek().kind {
        TokenKind::Word("break") => (input.next(), StmtKind::Break),
        TokenKind::Word(CALL) => {
            let (rest, name) = name(input.next())?;
            let call = At(input.span_to(rest)).call(CALL, [At(name.span).read(&name.text)]);
            (rest, StmtKind::Expr(call))
        }
        TokenKind::Word("int") if input.next().next().is(";") => {
            let (rest, name) = name(input.next())?;
            (
                rest,
                StmtKind::Assign(name, None, At(input.span()).number(0.0)),
            )
        }
        TokenKind::Word("int") => assignment(input.next())?,
        _ if is_assignment(input) => assignment(input)?,
        _ => expression.map(StmtKind::Expr).parse(input)?,
    };
    Ok((rest, At(input.span_to(rest)).stmt(kind)))
}

fn is_assignment(input: Cursor) -> bool {
    input.is("int") || input.next().is("=") || input.next().is("+=")
}

fn assignment(input: Cursor) -> ParseResult<StmtKind> {
    let op = word("+=").map(|_| Some(BinaryOp::Add));
    (name, op.or(word("=").map(|_| None)), expression)
        .map(|(name, op, value)| StmtKind::Assign(name, op, value))
        .parse(input)
}

/// A `for`, as its initial statements and then a `while`.
fn for_loop(start: Cursor) -> ParseResult<Expr> {
    let (mut input, _) = word("(").parse(start.next())?;
    let (mut first, mut steps) = (Vec::new(), Vec::new());
    if input.is(";") {
        input = input.next();
    }
    while is_assignment(input) || input.is(CALL) || input.text() == "println" {
        let (rest, (statement, _)) = (simple_statement, word(";")).parse(input)?;
        first.push(statement);
        input = rest;
    }
    let (mut input, (condition, _)) = (expression, word(";")).parse(input)?;
    while !input.is(")") {
        let (rest, step) = simple_statement(input)?;
        steps.push(step);
        input = if rest.is(")") {
            rest
        } else {
            word(";").parse(rest)?.0
        };
    }
    let (rest, mut body) = optional_block(input.next())?;
    body.append(&mut steps);
    let at = At(start.span_to(rest));
    first.push(at.stmt(StmtKind::While(condition, body)));
    Ok((rest, at.sequence(first)))
}

fn choice(input: Cursor) -> ParseResult<Expr> {
    let otherwise = opt(preceded(word("else"), cut(else_block)));
    let (rest, (condition, then, otherwise)) = (condition, block, otherwise).parse(input.next())?;
    Ok((
        rest,
        At(input.span_to(rest)).choice(condition, then, otherwise),
    ))
}

fn else_block(input: Cursor) -> ParseResult<Block> {
    match input.is("if") {
        true => input.nested(|input| choice.map(|inner| vec![inner.into()]).parse(input)),
        false => block(input),
    }
}

fn condition(input: Cursor) -> ParseResult<Expr> {
    delimited(word("("), expression, word(")")).parse(input)
}

fn optional_block(input: Cursor) -> ParseResult<Block> {
    match input.is("{") {
        true => block(input),
        false => Ok((input, Vec::new())),
    }
}

fn block(input: Cursor) -> ParseResult<Block> {
    braced(input, statement)
}

fn expression(input: Cursor) -> ParseResult<Expr> {
    OPERATORS.expression(input)
}

fn operand(mut input: Cursor) -> ParseResult<Expr> {
    if !input.is("+") {
        return members(input, atom(input, expression)?, expression);
    }
    while input.is("+") {
        input = input.next();
    }
    OPERATORS.down_to(input, PREFIX_LEVEL)
}

/// The statements of a `for`, or of any other `if (true)` with no `else`.
pub fn sequence(expr: &Expr) -> Option<&Block> {
    let ExprKind::If(choice) = &expr.kind else {
        return None;
    };
    let (condition, body) = choice.arms.first()?;
    (matches!(condition.kind, ExprKind::Bool(true)) && choice.otherwise.is_none()).then_some(body)
}
