//! Parsers and checks that several notations have in common.

use nom::Parser;

use super::nodes::At;
use crate::diagnostic::{Diagnostic, Span, did_you_mean, limits};
use crate::syntax::ast::{Argument, BinaryOp, Block, Expr, ExprKind, Member, Name, Stmt};
use crate::syntax::cursor::{Cursor, ParseResult, name, word};
use crate::syntax::lex::TokenKind;
use crate::syntax::operators::{Grouping, Infix};
use crate::syntax::recover::enclosed;
use crate::syntax::{DECIMAL_COMMA_HINT, KEYWORDS, Parsed};

type GrammarRule<T> = fn(Cursor) -> ParseResult<T>;

/// An operator that associates to the left.
pub const fn left(word: &'static str, op: BinaryOp, level: u8) -> Infix {
    infix(word, op, level, Grouping::Left)
}

pub const fn infix(word: &'static str, op: BinaryOp, level: u8, grouping: Grouping) -> Infix {
    Infix {
        word,
        op,
        level,
        grouping,
    }
}

/// A literal, a name, a call of a name, or an expression in brackets.
pub fn atom(input: Cursor, expression: GrammarRule<Expr>) -> ParseResult<Expr> {
    let after = input.next();
    let kind = match &input.peek().kind {
        TokenKind::Number(number) => ExprKind::Number(*number),
        TokenKind::Text(text) => ExprKind::Text(text.to_string()),
        TokenKind::Word(word @ ("true" | "false")) => ExprKind::Bool(*word == "true"),
        TokenKind::Name if after.is("(") => {
            let (rest, values) = enclosed("(", expression).parse(after)?;
            let callee = At(input.span()).read(input.spelling());
            return Ok((
                rest,
                unless_broken(input, rest, |at| at.apply(callee, values)),
            ));
        }
        TokenKind::Name => ExprKind::Name(input.spelling().to_owned()),
        TokenKind::Word("(") => {
            let (rest, mut inner) = expression(after)?;
            let (rest, _) = word(")").parse(rest)?;
            inner.span = input.span_to(rest);
            return Ok((rest, inner));
        }
        _ => return input.expected("a value"),
    };
    Ok((after, At(input.span()).expr(kind)))
}

/// Any `.name` and `.name(…)` after `receiver`, which began at `start`.
pub fn members<'a>(
    start: Cursor<'a>,
    (mut input, mut receiver): (Cursor<'a>, Expr),
    expression: GrammarRule<Expr>,
) -> ParseResult<'a, Expr> {
    while input.is(".") {
        let (rest, name) = name(input.next())?;
        (input, receiver) = match rest.is("(") {
            true => {
                let (rest, values) = enclosed("(", expression).parse(rest)?;
                let mut call =
                    unless_broken(start, rest, |at| at.method(receiver, &name.text, values));
                if let ExprKind::Method(member, _) = &mut call.kind {
                    member.name = name;
                }
                (rest, call)
            }
            false => {
                let member = Box::new(Member { receiver, name });
                (rest, At(start.span_to(rest)).expr(ExprKind::Field(member)))
            }
        };
    }
    Ok((input, receiver))
}

/// Makes a call, or an error node if there is an error within it. Recovery leaves a broken argument
/// out, and it must not then be reported as missing.
pub fn unless_broken(start: Cursor, rest: Cursor, make: impl FnOnce(At) -> Expr) -> Expr {
    let at = At(start.span_to(rest));
    match start.has_error_within(at.0) {
        true => at.expr(ExprKind::Error),
        false => make(at),
    }
}

/// Takes the `;` that ends a statement. If a new line starts in its place, reading goes on there.
pub fn semicolon(input: Cursor) -> ParseResult<()> {
    if input.is(";") {
        return Ok((input.next(), ()));
    }
    if !(input.peek().starts_line || input.is("}") || input.is("end")) {
        return input.expected("`;` or an operator");
    }
    let error = Diagnostic::error("expected `;` after this").hint("each statement ends with `;`");
    input.report(error.at(input.previous().span()));
    Ok((input, ()))
}

/// Keeps a user's names apart from native keywords and from the names that the translation needs,
/// by adding `_`. Both `x` and `x_` get one if `x` is taken, so no two names become the same.
pub struct NameMangler {
    pub prelude: &'static str,
    /// The functions that the translation calls, beside those in the prelude.
    pub functions: &'static [&'static str],
    pub variables: &'static [&'static str],
}

impl NameMangler {
    pub fn variable(&self, name: &str) -> String {
        let stem = name.trim_end_matches('_');
        let is_taken = KEYWORDS.contains(&stem) || self.variables.contains(&stem);
        format!("{name}{}", if is_taken { "_" } else { "" })
    }

    pub fn function(&self, name: &str) -> String {
        let stem = name.trim_end_matches('_');
        let is_call = |(at, _): (usize, &str)| {
            !self.prelude[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_')
                && self.prelude[at + stem.len()..].starts_with('(')
        };
        match self.functions.contains(&stem) || self.prelude.match_indices(stem).any(is_call) {
            true => format!("{name}_"),
            false => self.variable(name),
        }
    }
}

/// The errors and warnings that a translation finds.
#[derive(Default)]
pub struct ErrorList(pub Vec<Diagnostic>);

impl ErrorList {
    pub fn add(&mut self, fault: Diagnostic) {
        if self.0.len() <= limits::DIAGNOSTICS.max {
            self.0.push(fault);
        }
    }

    /// Adds an error, and gives a node to stand for the faulty text.
    pub fn error(
        &mut self,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Expr {
        self.add(Diagnostic::error(message).at(span).hint(hint));
        At(span).expr(ExprKind::Error)
    }

    /// Reports an unknown name. `what` is "name", "function" or the like, and `advice` is the hint
    /// if nothing `known` is close.
    pub fn unknown<'a>(
        &mut self,
        what: &str,
        name: &Name,
        known: impl IntoIterator<Item = &'a str>,
        advice: &str,
    ) -> Expr {
        let is_full = self.0.len() > limits::DIAGNOSTICS.max;
        let hint = (!is_full).then(|| did_you_mean(&name.text, known));
        let message = format!("unknown {what} `{}`", name.text);
        self.error(name.span, message, hint.flatten().unwrap_or(advice.into()))
    }

    /// Whether a call has as many arguments as there are `parameters`. If not, that is reported.
    pub fn fits(&mut self, name: &Name, arguments: &[Argument], parameters: &[&str]) -> bool {
        let (given, count, text) = (arguments.len(), parameters.len(), &name.text);
        if given != count {
            let plural = if count == 1 { "" } else { "s" };
            let message = format!("`{text}` takes {count} argument{plural}, not {given}");
            let hint = format!("it is called as `{text}({})`", parameters.join(", "));
            let mut error = Diagnostic::error(message).at(name.span).hint(hint);
            if given > count && arguments.array_windows().any(is_decimal) {
                error = error.hint(DECIMAL_COMMA_HINT);
            }
            self.add(error);
        }
        given == count
    }

    /// Puts a translation and its faults in the place of what was parsed.
    pub fn finish(mut self, mut parsed: Parsed, statements: Block) -> Parsed {
        parsed.errors.append(&mut self.0);
        (parsed.errors).sort_by_key(|error| error.span.map(|span| span.start));
        parsed.statements = statements;
        parsed
    }
}

/// The name that a call starts with.
pub fn callee(expr: &Expr) -> Name {
    match &expr.kind {
        ExprKind::Name(text) => At(expr.span).name(text),
        _ => At(expr.span).name(""),
    }
}

/// Where a program ends, for what a translation adds there.
pub fn last_place(statements: &[Stmt]) -> Option<At> {
    statements.last().map(|last| At(last.span))
}

/// Whether two arguments are numbers with only a comma between them.
fn is_decimal([unless_broken, fraction]: &[Argument; 2]) -> bool {
    matches!(
        unless_broken.value.kind,
        ExprKind::Number(_) | ExprKind::Unary(..)
    ) && matches!(fraction.value.kind, ExprKind::Number(_))
        && unless_broken.value.span.end + 1 == fraction.value.span.start
}
