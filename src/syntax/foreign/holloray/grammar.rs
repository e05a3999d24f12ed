//! HolloRay's text, as a tree that still has its own names and operators.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{delimited, preceded};

use crate::syntax::ast::{BinaryOp, Block, Expr, ExprKind, Stmt, StmtKind, UnaryOp};
use crate::syntax::foreign::common::{atom, infix, left, members, semicolon};
use crate::syntax::foreign::make::At;
use crate::syntax::lex::{Kind, Lexicon};
use crate::syntax::operators::{Grouping, Operators};
use crate::syntax::recover::{braced, statements};
use crate::syntax::tokens::{Grammar, Parse, Tokens, name, word};

/// `a ^ b`
pub const XOR: BinaryOp = BinaryOp::Unite;
/// What `call p;` calls, with `p` as its argument.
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

const OPERATORS: Operators = Operators {
    prefix: &[("-", UnaryOp::Negate, 8), ("!", UnaryOp::Not, 8)],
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

fn advice(place: Tokens) -> Option<String> {
    let before = place.previous();
    let hint = match (before.previous().text(), before.text(), place.text()) {
        ("+", "+", _) => "write `i += 1`",
        (_, "-" | "*" | "/", "=") => "only `+=` updates a variable; write `a = a - b`",
        (_, _, "=") => "to compare, write `==`",
        _ => return None,
    };
    Some(hint.into())
}

fn statement(input: Tokens) -> Parse<Stmt> {
    let after = input.next();
    let (rest, kind) = match input.peek().kind {
        Kind::Word("procedure") => {
            let (rest, (name, body)) = (name, block).parse(after)?;
            return Ok((rest, At(input.span_to(rest)).define(name, Vec::new(), body)));
        }
        Kind::Word("while") => (condition, optional_block)
            .map(|(condition, body)| StmtKind::While(condition, body))
            .parse(after)?,
        Kind::Word("for") => for_loop.map(StmtKind::Expr).parse(input)?,
        Kind::Word("if") => choice.map(StmtKind::Expr).parse(input)?,
        _ => {
            let (rest, simple) = simple_statement(input)?;
            return Ok((semicolon(rest)?.0, simple));
        }
    };
    Ok((rest, At(input.span_to(rest)).stmt(kind)))
}

fn simple_statement(input: Tokens) -> Parse<Stmt> {
    let (rest, kind) = match input.peek().kind {
        Kind::Word("break") => (input.next(), StmtKind::Break),
        Kind::Word(CALL) => {
            let (rest, name) = name(input.next())?;
            let call = At(input.span_to(rest)).call(CALL, [At(name.span).read(&name.text)]);
            (rest, StmtKind::Expr(call))
        }
        Kind::Word("int") if input.next().next().is(";") => {
            let (rest, name) = name(input.next())?;
            (
                rest,
                StmtKind::Assign(name, None, At(input.span()).number(0.0)),
            )
        }
        Kind::Word("int") => assignment(input.next())?,
        _ if is_assignment(input) => assignment(input)?,
        _ => expression.map(StmtKind::Expr).parse(input)?,
    };
    Ok((rest, At(input.span_to(rest)).stmt(kind)))
}

fn is_assignment(input: Tokens) -> bool {
    input.is("int") || input.next().is("=") || input.next().is("+=")
}

fn assignment(input: Tokens) -> Parse<StmtKind> {
    let op = word("+=").map(|_| Some(BinaryOp::Add));
    (name, op.or(word("=").map(|_| None)), expression)
        .map(|(name, op, value)| StmtKind::Assign(name, op, value))
        .parse(input)
}

/// Its first statements, and then a `while`.
fn for_loop(start: Tokens) -> Parse<Expr> {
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

fn choice(input: Tokens) -> Parse<Expr> {
    let otherwise = opt(preceded(word("else"), cut(else_block)));
    let (rest, (condition, then, otherwise)) = (condition, block, otherwise).parse(input.next())?;
    Ok((
        rest,
        At(input.span_to(rest)).choice(condition, then, otherwise),
    ))
}

fn else_block(input: Tokens) -> Parse<Block> {
    match input.is("if") {
        true => input.nested(|input| choice.map(|inner| vec![inner.into()]).parse(input)),
        false => block(input),
    }
}

fn condition(input: Tokens) -> Parse<Expr> {
    delimited(word("("), expression, word(")")).parse(input)
}

fn optional_block(input: Tokens) -> Parse<Block> {
    match input.is("{") {
        true => block(input),
        false => Ok((input, Vec::new())),
    }
}

fn block(input: Tokens) -> Parse<Block> {
    braced(input, statement)
}

fn expression(input: Tokens) -> Parse<Expr> {
    OPERATORS.expression(input)
}

fn operand(mut input: Tokens) -> Parse<Expr> {
    if !input.is("+") {
        return members(input, atom(input, expression)?, expression);
    }
    while input.is("+") {
        input = input.next();
    }
    OPERATORS.down_to(input, 8)
}

/// The statements of a `for`, or of any other `if (true)` with no `else`.
pub fn sequence(expr: &Expr) -> Option<&Block> {
    let ExprKind::If(choice) = &expr.kind else {
        return None;
    };
    let (condition, body) = choice.arms.first()?;
    (matches!(condition.kind, ExprKind::Bool(true)) && choice.otherwise.is_none()).then_some(body)
}
