//! Conditions on position, in a logic with three values: true, false and undefined.

use rustc_hash::FxHashMap;

use super::{Arithmetic, Binary, Expr, Op, Ternary, Unary};

/// Where it is undefined, a condition neither holds nor fails, and nor does its negation.
#[derive(Clone, Debug)]
pub struct Condition {
    /// Negative where the condition is true.
    holds: Expr,
    /// Negative where it is false.
    fails: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

impl Condition {
    /// A condition that does not depend on position. Its truth is data.
    pub fn constant(truth: bool) -> Self {
        let holds = Expr::number(if truth { -1e30 } else { 1e30 });
        Self {
            fails: -&holds,
            holds,
        }
    }

    /// Takes time in proportion to the size of the operands.
    pub fn compare(left: &Expr, comparison: Comparison, right: &Expr) -> Self {
        // `gap` is negative where the comparison holds, and `edge` decides the points where it is
        // zero.
        let (edge, gap) = match comparison {
            Comparison::Less => (Unary::Open, left - right),
            Comparison::LessOrEqual => (Unary::Closed, left - right),
            Comparison::Greater => (Unary::Open, right - left),
            Comparison::GreaterOrEqual => (Unary::Closed, right - left),
            Comparison::Equal => (Unary::Closed, (left - right).abs()),
            Comparison::NotEqual => (Unary::Open, -(left - right).abs()),
        };
        let holds = Expr::unary(edge, &gap);
        match undefined(&gap) {
            Some(undefined) => Self {
                fails: (-&holds).max(&undefined),
                holds: holds.max(undefined),
            },
            None => Self {
                fails: -&holds,
                holds,
            },
        }
    }

    pub fn and(&self, other: &Self) -> Self {
        Self {
            holds: self.holds.max(&other.holds),
            fails: self.fails.min(&other.fails),
        }
    }

    pub fn or(&self, other: &Self) -> Self {
        self.negated().and(&other.negated()).negated()
    }

    pub fn negated(&self) -> Self {
        Self {
            holds: self.fails.clone(),
            fails: self.holds.clone(),
        }
    }

    /// `then` where the condition holds, else `otherwise`.
    pub fn select(&self, then: &Expr, otherwise: &Expr) -> Expr {
        self.holds.select(then, otherwise)
    }

    /// The condition `then` where this one holds, else `otherwise`.
    pub fn select_condition(&self, then: &Self, otherwise: &Self) -> Self {
        self.and(then).or(&self.negated().and(otherwise))
    }

    /// A field that is negative where the condition holds, and positive elsewhere.
    pub fn field(&self) -> &Expr {
        &self.holds
    }
}

/// A field that is positive where `expr` is undefined, or `None` if it is defined everywhere.
fn undefined(expr: &Expr) -> Option<Expr> {
    let nodes = Expr::nodes(std::slice::from_ref(expr));
    // For each node that can be undefined, a field that is positive where it is.
    let mut undefined_fields: FxHashMap<usize, Expr> = FxHashMap::default();
    for node in nodes {
        let of = |operand: &Expr| undefined_fields.get(&operand.id()).cloned();
        let mut sources: Vec<Expr> = match (node.op(), node.operands()) {
            // A branch that is not taken may be undefined.
            (Op::Ternary(Ternary::Select), [test, then, otherwise]) => {
                let taken = match (of(then), of(otherwise)) {
                    (None, None) => None,
                    (then, otherwise) => {
                        let or_defined =
                            |field: Option<Expr>| field.unwrap_or_else(|| (-1.0).into());
                        Some(test.select(or_defined(then), or_defined(otherwise)))
                    }
                };
                taken.into_iter().chain(of(test)).collect()
            }
            (_, operands) => operands
                .iter()
                .filter_map(of)
                .chain(outside_domain(node))
                .collect(),
        };
        sources.dedup_by_key(|source| source.id());
        if let Some(field) = sources.into_iter().reduce(|a, b| a.max(b)) {
            undefined_fields.insert(node.id(), field);
        }
    }
    undefined_fields.remove(&expr.id())
}

/// Positive where the node's own operation is outside its domain.
fn outside_domain(node: &Expr) -> Option<Expr> {
    let positive = |field: Expr| Expr::unary(Unary::Closed, &field);
    match (node.op(), node.operands()) {
        (Op::Unary(Unary::Sqrt | Unary::Log), [a]) if a.range().low < 0.0 => Some(positive(-a)),
        (Op::Unary(Unary::Asin | Unary::Acos), [a]) if a.range().magnitude() > 1.0 => {
            Some(positive(a.abs() - 1.0))
        }
        (Op::Binary(Binary::Pow), [base, power]) if base.range().low < 0.0 => {
            match power.as_constant() {
                Some(power) if power.fract() == 0.0 => None,
                None if power.jumps() => Some(positive(-base).min(positive(power.fract()))),
                _ => Some(positive(-base)),
            }
        }
        // Only a divisor with steps can be zero throughout a volume.
        (Op::Binary(Binary::Div | Binary::Mod), [_, divisor])
            if divisor.jumps() && divisor.range().contains(0.0) =>
        {
            Some(Expr::unary(Unary::Open, &-divisor.abs()))
        }
        _ => None,
    }
}
