//! ScriptyCAD's text, as a tree that still has its own names and operators.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::preceded;

use crate::syntax::ast::{BinaryOp, Block, Expr, Import, Stmt, StmtKind, UnaryOp};
use crate::syntax::cursor::{Cursor, Grammar, ParseResult, name, word};
use crate::syntax::foreign::common::{atom, infix, left, members, semicolon};
use crate::syntax::foreign::nodes::At;
use crate::syntax::lex::{Lexicon, TokenKind};
use crate::syntax::operators::{Grouping::Never, Operators};
use crate::syntax::recover::{braced, enclosed, statements};

/// Stands for `p -> q` in the tree. The notation has no other use for this native operator.
pub const ARROW: BinaryOp = BinaryOp::Intersect;
/// Stands for `a|ox` in the same way.
pub const BAR: BinaryOp = BinaryOp::Unite;

pub const GRAMMAR: Grammar = Grammar {
    lexicon: Lexicon {
        line_comments: &["#"],
        keywords: &[
            "and", "as", "define", "else", "false", "if", "import", "or", "return", "true", "while",
        ],
        folds_case: true,
        symbols: &[
            "(", ")", "[", "]", "{", "}", ",", ";", ".", "->", "-", "+", "*", "/", "==", "=", "!=",
            "<=", "<", ">=", ">", "&&", "||", "|",
        ],
        slips: &[("&", "&&")],
        ..Lexicon::EMPTY
    },
    line_ends_count: false,
    advice,
    file: |input| statements(input, statement).1,
};

const OPERATORS: Operators = Operators {
    prefix: &[("-", UnaryOp::Negate, 5)],
    infix: &[
        infix("->", ARROW, 6, Never),
        left("*", BinaryOp::Multiply, 4),
        left("/", BinaryOp::Divide, 4),
        left("+", BinaryOp::Add, 3),
        left("-", BinaryOp::Subtract, 3),
        infix("==", BinaryOp::Equal, 2, Never),
        infix("!=", BinaryOp::NotEqual, 2, Never),
        infix("<", BinaryOp::Less, 2, Never),
        infix("<=", BinaryOp::LessOrEqual, 2, Never),
        infix(">", BinaryOp::Greater, 2, Never),
        infix(">=", BinaryOp::GreaterOrEqual, 2, Never),
        left("&&", BinaryOp::And, 1),
        left("and", BinaryOp::And, 1),
        left("||", BinaryOp::Or, 1),
        left("or", BinaryOp::Or, 1),
    ],
    operand,
};

fn advice(place: Cursor) -> Option<String> {
    let is_keyword = |at: Cursor| match at.peek().kind {
        TokenKind::Word(word) => word.starts_with(char::is_alphabetic),
        _ => false,
    };
    let hint = match place.text() {
        "=" if is_keyword(place.previous()) => "a keyword cannot be a name",
        "=" => "to compare, write `==`",
        "|" => "`|` stands between a name and `ox`, `oy` or `oz`",
        _ if is_keyword(place) => "a keyword cannot be a name",
        _ => return None,
    };
    Some(hint.into())
}

fn statement(input: Cursor) -> ParseResult<Stmt> {
    let after = input.next();
    let (rest, kind) = match input.peek().kind {
        TokenKind::Word("define") => {
            let (rest, (name, parameters, body)) =
                (name, enclosed("(", name), block).parse(after)?;
            return Ok((rest, At(input.span_to(rest)).define(name, parameters, body)));
        }
        TokenKind::Word("while") => (expression, block)
            .map(|(condition, body)| StmtKind::While(condition, body))
            .parse(after)?,
        TokenKind::Word("if") => choice.map(StmtKind::Expr).parse(input)?,
        _ => {
            let (rest, kind) = simple_statement(input)?;
            (semicolon(rest)?.0, kind)
        }
    };
    Ok((rest, At(input.span_to(rest)).stmt(kind)))
}

fn simple_statement(input: Cursor) -> ParseResult<StmtKind> {
    match input.peek().kind {
        TokenKind::Word("return") => expression
            .map(Some)
            .map(StmtKind::Return)
            .parse(input.next()),
        TokenKind::Word("import") => (name, opt(preceded(word("as"), cut(name))))
            .map(|(file, alias)| {
                let path = file.text.clone();
                let alias = alias.unwrap_or(file);
                StmtKind::Import(Import { path, alias })
            })
            .parse(input.next()),
        TokenKind::Name if input.next().is("=") => (name, word("="), expression)
            .map(|(name, _, value)| StmtKind::Assign(name, None, value))
            .parse(input),
        _ => expression.map(StmtKind::Expr).parse(input),
    }
}

fn choice(input: Cursor) -> ParseResult<Expr> {
    let otherwise = opt(preceded(word("else"), cut(block)));
    let (rest, (condition, then, otherwise)) =
        (expression, block, otherwise).parse(input.next())?;
    Ok((
        rest,
        At(input.span_to(rest)).choice(condition, then, otherwise),
    ))
}

fn block(input: Cursor) -> ParseResult<Block> {
    braced(input, statement)
}

fn expression(input: Cursor) -> ParseResult<Expr> {
    OPERATORS.expression(input)
}

fn operand(input: Cursor) -> ParseResult<Expr> {
    if input.is("[") {
        let (rest, items) = enclosed("[", expression).parse(input)?;
        return Ok((rest, At(input.span_to(rest)).list(items)));
    }
    if input.peek().kind == TokenKind::Name && input.next().is("|") {
        let (rest, (object, _, axis)) = (name, word("|"), name).parse(input)?;
        let [object, axis] = [object, axis].map(|name| At(name.span).read(&name.text));
        return Ok((rest, At(input.span_to(rest)).binary(object, BAR, axis)));
    }
    members(input, atom(input, expression)?, expression)
}
