//! Parsers and checks that several notations have in common.

use nom::Parser;

use super::make::At;
use crate::diagnostic::{Diagnostic, Span, did_you_mean, limits};
use crate::syntax::ast::{Argument, BinaryOp, Block, Expr, ExprKind, Member, Name, Stmt};
use crate::syntax::lex::Kind;
use crate::syntax::operators::{Grouping, Infix};
use crate::syntax::recover::enclosed;
use crate::syntax::tokens::{Parse, Tokens, name, word};
use crate::syntax::{DECIMAL_COMMA_HINT, KEYWORDS, Parsed};

type Rule<T> = fn(Tokens) -> Parse<T>;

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
pub fn atom(input: Tokens, expression: Rule<Expr>) -> Parse<Expr> {
    let after = input.next();
    let kind = match &input.peek().kind {
        Kind::Number(number) => ExprKind::Number(*number),
        Kind::Text(text) => ExprKind::Text(text.to_string()),
        Kind::Word(word @ ("true" | "false")) => ExprKind::Bool(*word == "true"),
        Kind::Name if after.is("(") => {
            let (rest, values) = enclosed("(", expression).parse(after)?;
            let callee = At(input.span()).read(input.spelling());
            return Ok((rest, whole(input, rest, |at| at.apply(callee, values))));
        }
        Kind::Name => ExprKind::Name(input.spelling().to_owned()),
        Kind::Word("(") => {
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
    start: Tokens<'a>,
    (mut input, mut receiver): (Tokens<'a>, Expr),
    expression: Rule<Expr>,
) -> Parse<'a, Expr> {
    while input.is(".") {
        let (rest, name) = name(input.next())?;
        (input, receiver) = match rest.is("(") {
            true => {
                let (rest, values) = enclosed("(", expression).parse(rest)?;
                let mut call = whole(start, rest, |at| at.method(receiver, &name.text, values));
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

/// A call that has lost a broken argument is itself broken, so that none is reported missing.
pub fn whole(start: Tokens, rest: Tokens, make: impl FnOnce(At) -> Expr) -> Expr {
    let at = At(start.span_to(rest));
    match start.has_error_within(at.0) {
        true => at.expr(ExprKind::Error),
        false => make(at),
    }
}

/// Takes the `;` that ends a statement. If a new line starts in its place, reading goes on there.
pub fn semicolon(input: Tokens) -> Parse<()> {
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

/// Keeps a user's names apart from those that the translation needs, by adding `_`.
pub struct Spelling {
    pub prelude: &'static str,
    /// The functions that the translation calls, beside those in the prelude.
    pub functions: &'static [&'static str],
    pub variables: &'static [&'static str],
}

impl Spelling {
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

/// The faults that a translation finds.
#[derive(Default)]
pub struct Faults(pub Vec<Diagnostic>);

impl Faults {
    pub fn add(&mut self, fault: Diagnostic) {
        if self.0.len() <= limits::DIAGNOSTICS.max {
            self.0.push(fault);
        }
    }

    /// Gives what stands for the faulty text.
    pub fn error(
        &mut self,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Expr {
        self.add(Diagnostic::error(message).at(span).hint(hint));
        At(span).expr(ExprKind::Error)
    }

    /// `what` is "name", "function" or the like.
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

    /// Whether a call has as many arguments as there are `parameters`.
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
fn is_decimal([whole, fraction]: &[Argument; 2]) -> bool {
    matches!(whole.value.kind, ExprKind::Number(_) | ExprKind::Unary(..))
        && matches!(fraction.value.kind, ExprKind::Number(_))
        && whole.value.span.end + 1 == fraction.value.span.start
}
