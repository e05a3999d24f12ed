//! The rules for statements.

use std::path::Path;

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::preceded;

use super::expressions::{OPERATORS, choice, continue_expression, expression, function};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{
    BinaryOp, Block, Expr, ExprKind, Import, Name, Param, Property, PropertyKind, Stmt, StmtKind,
};
use crate::syntax::cursor::{Cursor, ParseResult, name, soft_word, word};
use crate::syntax::lex::{TokenKind, is_name};
use crate::syntax::recover::{at_statement_end, braced, skip_statement};

pub fn block(input: Cursor) -> ParseResult<Block> {
    braced(input, statement)
}

pub fn statement(input: Cursor) -> ParseResult<Stmt> {
    let after = input.next();
    let (rest, kind) = match input.peek().kind {
        TokenKind::Word(word) if after.is("=") && is_name(word) => {
            let error = Diagnostic::error(format!("`{word}` is a keyword"));
            return after.fail(error.at(input.span()).hint("choose another name"));
        }
        // A statement that ends with its own block needs nothing after it.
        TokenKind::Word("while") => (expression, block)
            .map(|(condition, body)| StmtKind::While(condition, body))
            .parse(after)?,
        TokenKind::Word("for") => (name, word("in"), expression, block)
            .map(|(name, _, items, body)| StmtKind::For(name, Box::new(items), body))
            .parse(after)?,
        TokenKind::Word("fn") if !after.is("(") => (name, function)
            .map(|(name, function)| StmtKind::Function(name, function))
            .parse(after)?,
        TokenKind::Word("if") => if_statement(input)?,
        TokenKind::Name if let Some(op) = assignment_operator(after) => assignment(input, op)?,
        TokenKind::Name if is_definition(input) => {
            let (rest, (name, value)) = named_value(input)?;
            (rest, StmtKind::Define(name, value))
        }
        TokenKind::Name if is_guard(input) => (expression, block)
            .map(|(condition, body)| StmtKind::When(condition, body))
            .parse(after)?,
        _ => ended(simple_statement(input))?,
    };
    let span = input.span_to(rest);
    Ok((rest, Stmt { kind, span }))
}

/// Fails unless the statement ends after what was `parsed`.
fn ended<T>(parsed: ParseResult<T>) -> ParseResult<T> {
    let (rest, value) = parsed?;
    match at_statement_end(rest) {
        true => Ok((rest, value)),
        false => rest.expected("the end of the statement"),
    }
}

fn simple_statement(input: Cursor) -> ParseResult<StmtKind> {
    let after = input.next();
    match input.peek().kind {
        TokenKind::Word("break") => Ok((after, StmtKind::Break)),
        TokenKind::Word("continue") => Ok((after, StmtKind::Continue)),
        TokenKind::Word("return") if at_statement_end(after) => Ok((after, StmtKind::Return(None))),
        TokenKind::Word("return") => expression.map(Some).map(StmtKind::Return).parse(after),
        TokenKind::Word("import") => import.map(StmtKind::Import).parse(after),
        TokenKind::Word("param") => param.map(Box::new).map(StmtKind::Param).parse(after),
        // Only before another name is this word a keyword.
        TokenKind::Name
            if input.text() == "property"
                && after.peek().kind == TokenKind::Name
                && !at_statement_end(after) =>
        {
            property.map(Box::new).map(StmtKind::Property).parse(after)
        }
        _ => expression.map(StmtKind::Expr).parse(input),
    }
}

/// An `if` may also be the start of a longer expression, as in `if c { a } else { b }.scale(2)`.
fn if_statement(input: Cursor) -> ParseResult<StmtKind> {
    let (rest, first) = choice(input)?;
    let goes_on = rest.is(".") || (OPERATORS.infix(rest).is_some() && !rest.after_line_end());
    let (rest, expr) = match goes_on {
        true => ended(continue_expression(input, rest, first))?,
        false => (rest, first),
    };
    Ok((rest, StmtKind::Expr(expr)))
}

/// `Some(None)` for a plain `=`, and `None` for what is no assignment.
fn assignment_operator(input: Cursor) -> Option<Option<BinaryOp>> {
    let TokenKind::Word(word) = input.peek().kind else {
        return None;
    };
    Some(Some(match word {
        "=" => return Some(None),
        "+=" => BinaryOp::Add,
        "-=" => BinaryOp::Subtract,
        "*=" => BinaryOp::Multiply,
        "/=" => BinaryOp::Divide,
        "%=" => BinaryOp::Remainder,
        "^=" => BinaryOp::Power,
        "|=" => BinaryOp::Unite,
        "&=" => BinaryOp::Intersect,
        _ => return None,
    }))
}

/// `is` is a keyword only after a statement's first name, and before a value.
fn is_definition(input: Cursor) -> bool {
    let (word, value) = (input.next(), input.next().next());
    let goes_on = OPERATORS.infix(value).is_some() && !value.is("-");
    word.text() == "is"
        && !word.peek().starts_line
        && !(goes_on || ["=", ":", "{", "."].iter().any(|mark| value.is(mark)))
}

/// `when` is a keyword only where the statement could not be an expression.
fn is_guard(input: Cursor) -> bool {
    let mut next = input.next();
    if input.text() != "when" || at_statement_end(next) {
        return false;
    }
    if !["(", "[", "-"].iter().any(|mark| next.is(mark)) {
        return !next.is(".") && OPERATORS.infix(next).is_none();
    }
    while !(next.is("{") || next.is("if") || next.is("fn") || next.peek().kind == TokenKind::End) {
        let goes_on = OPERATORS.infix(next).is_some();
        next = next.jump(next.at + next.peek().to_partner + 1);
        if at_statement_end(next) && !goes_on {
            break;
        }
    }
    next.is("{")
}

fn assignment(input: Cursor, op: Option<BinaryOp>) -> ParseResult<StmtKind> {
    let (rest, (name, value)) = named_value(input)?;
    Ok((rest, StmtKind::Assign(name, op, value)))
}

/// A name, one token, and a value. The name stays defined when its value is broken.
fn named_value(input: Cursor) -> ParseResult<(Name, Expr)> {
    let (operator, name) = name(input)?;
    let (rest, value) = ended(expression(operator.next())).unwrap_or_else(|error| {
        let (kind, span) = (ExprKind::Error, operator.span());
        (skip_statement(operator, error), Expr { kind, span })
    });
    Ok((rest, (name, value)))
}

fn import(input: Cursor) -> ParseResult<Import> {
    let path = match &input.peek().kind {
        TokenKind::Text(path) => path.to_string(),
        TokenKind::Name => format!("{}.sdf", input.text()),
        _ => return input.expected("a name, or a path in quotes"),
    };
    let (rest, alias) = opt(preceded(soft_word("as"), cut(name))).parse(input.next())?;
    let stem = Path::new(&path).file_stem().and_then(|stem| stem.to_str());
    let span = input.span();
    let own_name = stem.filter(|stem| is_name(stem)).map(str::to_owned);
    match alias.or(own_name.map(|text| Name { text, span })) {
        Some(alias) => Ok((rest, Import { path, alias })),
        None => {
            let error = Diagnostic::error("this import needs a name").at(span);
            rest.fail(error.hint(format!("write `import {} as part`", input.text())))
        }
    }
}

fn param(input: Cursor) -> ParseResult<Param> {
    let range = opt(preceded(word("in"), cut(expression)));
    let step = opt(preceded(soft_word("step"), cut(expression)));
    (name, word("="), expression, range, step)
        .map(|(name, _, default, range, step)| Param {
            name,
            default,
            range,
            step,
        })
        .parse(input)
}

fn property(input: Cursor) -> ParseResult<Property> {
    let kind = opt(preceded(word(":"), cut(property_kind)));
    let (rest, (name, kind, _, default)) = (name, kind, word("="), expression).parse(input)?;
    // With no type given, a default that is written as digits alone makes it an integer.
    let digits = input.snippet(default.span).trim_start_matches(['-', ' ']);
    let is_whole = digits
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'_');
    let kind = kind.or(is_whole.then_some(PropertyKind::Integer));
    Ok((
        rest,
        Property {
            name,
            kind,
            default,
        },
    ))
}

fn property_kind(input: Cursor) -> ParseResult<PropertyKind> {
    match PropertyKind::ALL
        .into_iter()
        .find(|kind| kind.word() == input.text())
    {
        Some(kind) => Ok((input.next(), kind)),
        None => input.expected("`integer`, `real` or `boolean`"),
    }
}
