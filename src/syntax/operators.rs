//! Expressions with operators, by precedence climbing over a notation's table.

use super::ast::{BinaryOp, Expr, ExprKind, UnaryOp};
use super::cursor::{Cursor, ParseResult};
use super::lex::TokenKind;
use crate::diagnostic::Diagnostic;

/// A notation's table of operators. A higher level binds tighter.
pub struct Operators {
    /// Each with its word and its level.
    pub prefix: &'static [(&'static str, UnaryOp, u8)],
    pub infix: &'static [Infix],
    pub operand: fn(Cursor) -> ParseResult<Expr>,
}

pub struct Infix {
    pub word: &'static str,
    pub op: BinaryOp,
    pub level: u8,
    pub grouping: Grouping,
}

/// Associativity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    /// `a < b < c` is an error.
    Never,
}

impl Operators {
    pub fn expression<'a>(&self, input: Cursor<'a>) -> ParseResult<'a, Expr> {
        self.down_to(input, 0)
    }

    /// The infix operator that `input` starts with.
    pub fn infix(&self, input: Cursor) -> Option<&Infix> {
        match input.peek().kind {
            TokenKind::Word("," | ")") => None,
            TokenKind::Word(word) => self.infix.iter().find(|infix| infix.word == word),
            _ => None,
        }
    }

    /// Applies to `left` the operators that follow, down to the `lowest` level.
    pub fn after<'a>(
        &self,
        mut input: Cursor<'a>,
        mut left: Expr,
        lowest: u8,
    ) -> ParseResult<'a, Expr> {
        while let Some(infix) = self.continuation(input).filter(|op| op.level >= lowest) {
            let level = infix.level + u8::from(infix.grouping != Grouping::Right);
            let (rest, right) = self.down_to(input.next(), level)?;
            if infix.grouping == Grouping::Never
                && let Some(next) = self.continuation(rest)
                && next.level == infix.level
            {
                return rest.fail(chained(rest, [infix, next], [&left, &right]));
            }
            let span = left.span.to(right.span);
            let kind = ExprKind::Binary(infix.op, input.span(), Box::new([left, right]));
            (input, left) = (rest, Expr { kind, span });
        }
        Ok((input, left))
    }

    /// An expression with no operator below the `lowest` level.
    pub fn down_to<'a>(&self, input: Cursor<'a>, lowest: u8) -> ParseResult<'a, Expr> {
        input.nested(|input| {
            let (rest, left) = self.prefixed(input)?;
            self.after(rest, left, lowest)
        })
    }

    /// The infix operator that comes next, unless a line end has ended the expression.
    fn continuation(&self, input: Cursor) -> Option<&Infix> {
        self.infix(input).filter(|_| !input.after_line_end())
    }

    fn prefixed<'a>(&self, input: Cursor<'a>) -> ParseResult<'a, Expr> {
        let Some(&(_, op, level)) = self.prefix.iter().find(|prefix| input.is(prefix.0)) else {
            return (self.operand)(input);
        };
        let (rest, operand) = self.down_to(input.next(), level)?;
        let span = input.span().to(operand.span);
        let kind = ExprKind::Unary(op, Box::new(operand));
        Ok((rest, Expr { kind, span }))
    }
}

/// The error for two operators in a row that do not associate.
fn chained(place: Cursor, [first, second]: [&Infix; 2], sides: [&Expr; 2]) -> Diagnostic {
    if first.op == BinaryOp::Range {
        let error = Diagnostic::error("a range has only two ends").at(place.span());
        return error.hint("for other steps than 1, multiply the loop's variable");
    }
    if first.word == "->" {
        let error = Diagnostic::error("`->` has only two ends").at(place.span());
        return error.hint("it goes from one point to another");
    }
    let [left, middle] = sides.map(|side| place.snippet(side.span));
    let (first, second) = (first.word, second.word);
    let hint = format!("write `{left:.40} {first} {middle:.40} && {middle:.40} {second} …`");
    let error = Diagnostic::error("comparisons cannot be chained");
    error.at(place.span()).hint(hint)
}
