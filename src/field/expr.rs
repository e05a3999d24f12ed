//! The expression graph: its nodes, its operators, and the simplifications made as it is built.

use std::f64::consts::LN_10;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Arithmetic, Binary, Interval, Outline, Tape, Ternary, Unary};
use crate::host::stack::deep;

/// A scalar that may depend on position. Cloning shares it.
///
/// There are two sorts of constant. **Whatever comes from a script must be an [`Expr::number`]**,
/// which shaders read as data. A bare `f64` operand, as in `a * 0.5`, is a literal: it becomes part
/// of the shader's text, so changing it costs a compile.
#[derive(Clone, Debug)]
pub struct Expr(Arc<ExprNode>);

/// A position or a direction whose components are expressions.
pub type Point = [Expr; 3];

/// What a node computes from its operands.
#[derive(Clone, Debug)]
pub enum Op {
    /// A coordinate: 0, 1 or 2.
    Axis(u8),
    /// A free variable. Only the identity of its node tells it from others.
    Variable,
    /// A constant that is data. See [`Expr`].
    Number(f64),
    /// A constant that is part of the code.
    Literal(f64),
    /// A number that is not known yet: the one at this index of a formula's numbers.
    Slot(u32),
    Unary(Unary),
    Binary(Binary),
    Ternary(Ternary),
    /// A component of [`Outline::nearest`]: 0 and 1 are the direction, and 2 is the distance.
    Outline(Outline, u8),
    /// Runs a body so many times, with the operands as its first inputs.
    Loop(Arc<Tape>, u32),
    /// One result of the loop that is its operand.
    Result(u32),
}

#[derive(Debug)]
struct ExprNode {
    op: Op,
    operands: SmallVec<[Expr; 2]>,
    /// Holds the value everywhere in space.
    range: Interval,
    /// See [`Expr::jumps`].
    jumps: bool,
}

macro_rules! unary_methods {
    ($($name:ident => $op:ident),*) => {
        $(pub fn $name(&self) -> Self { Self::unary(Unary::$op, self) })*
    };
}

macro_rules! binary_methods {
    ($($name:ident => $op:ident),*) => {
        $(pub fn $name(&self, other: impl Into<Self>) -> Self {
            Self::binary(Binary::$op, self, &other.into())
        })*
    };
}

impl Expr {
    /// `x`, `y` and `z`.
    pub fn position() -> Point {
        static AXES: LazyLock<Point> =
            LazyLock::new(|| [0, 1, 2].map(|axis| Expr::leaf(Op::Axis(axis))));
        AXES.clone()
    }

    /// A constant that is data.
    pub fn number(value: f64) -> Self {
        Self::leaf(Op::Number(value))
    }

    /// See [`Op::Slot`].
    pub fn slot(index: usize) -> Self {
        Self::leaf(Op::Slot(index as u32))
    }

    /// A new free variable. It must be replaced before the expression is lowered.
    pub fn variable() -> Self {
        Self::leaf(Op::Variable)
    }

    /// The value, if it is the same everywhere.
    pub fn as_constant(&self) -> Option<f64> {
        match self.0.op {
            Op::Number(value) | Op::Literal(value) => Some(value),
            _ => None,
        }
    }

    pub fn op(&self) -> &Op {
        &self.0.op
    }

    pub fn operands(&self) -> &[Self] {
        &self.0.operands
    }

    /// A range that holds the value everywhere in space.
    pub fn range(&self) -> Interval {
        self.0.range
    }

    /// Whether it has an operation with steps, such as `floor`.
    pub fn jumps(&self) -> bool {
        self.0.jumps
    }

    /// The node's address, which no other node has while this one is alive.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// Each node under `roots` once, operands before their users.
    pub fn nodes(roots: &[Self]) -> Vec<&Self> {
        let mut seen = FxHashSet::default();
        let mut order = Vec::new();
        let mut pending: Vec<(&Self, bool)> =
            roots.iter().rev().map(|root| (root, false)).collect();
        while let Some((node, expanded)) = pending.pop() {
            if expanded {
                order.push(node);
            } else if seen.insert(node.id()) {
                pending.push((node, true));
                pending.extend(node.operands().iter().rev().map(|operand| (operand, false)));
            }
        }
        order
    }

    /// The number of distinct nodes. Takes time in proportion to that.
    pub fn size(&self) -> usize {
        Self::nodes(std::slice::from_ref(self)).len()
    }

    /// Whether it uses a variable, as the state of an unfinished [`Expr::iterate`] does. Such an
    /// expression cannot become a shape or a paint.
    pub fn has_variables(&self) -> bool {
        Self::nodes(std::slice::from_ref(self))
            .iter()
            .any(|node| matches!(node.op(), Op::Variable))
    }

    /// The same expression with `point` in place of the position.
    pub fn at(&self, point: &Point) -> Self {
        let replacements: Vec<_> = Self::position()
            .into_iter()
            .zip(point.iter().cloned())
            .collect();
        Self::substitute(std::slice::from_ref(self), &replacements).remove(0)
    }

    /// The roots with each `(old, new)` pair replaced, where `old` is an axis or a variable.
    pub fn substitute(roots: &[Self], replacements: &[(Self, Self)]) -> Vec<Self> {
        let mut done: rustc_hash::FxHashMap<usize, Self> = replacements
            .iter()
            .map(|(old, new)| (old.id(), new.clone()))
            .collect();
        for node in Self::nodes(roots) {
            if node
                .operands()
                .iter()
                .any(|operand| done.contains_key(&operand.id()))
            {
                let operands = node
                    .operands()
                    .iter()
                    .map(|old| done.get(&old.id()).unwrap_or(old).clone());
                done.insert(
                    node.id(),
                    Self::build(node.op().clone(), operands.collect()),
                );
            }
        }
        roots
            .iter()
            .map(|root| done.get(&root.id()).unwrap_or(root).clone())
            .collect()
    }

    unary_methods!(
        abs => Abs, square => Square, sqrt => Sqrt, exp => Exp, log => Log, sin => Sin, cos => Cos,
        tan => Tan, asin => Asin, acos => Acos, atan => Atan, sinh => Sinh, cosh => Cosh,
        tanh => Tanh, floor => Floor, sign => Sign
    );
    binary_methods!(min => Min, max => Max, pow => Pow, modulo => Mod, atan2 => Atan2);

    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// Halves go away from zero.
    pub fn round(&self) -> Self {
        self.sign() * (self.abs() + 0.5).floor()
    }

    pub fn fract(&self) -> Self {
        self.modulo(1.0)
    }

    pub fn log10(&self) -> Self {
        self.log() * (1.0 / LN_10)
    }

    pub fn clamp(&self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        self.max(low).min(high)
    }

    /// `self` where `amount` is 0, and `other` where it is 1.
    pub fn mix(&self, other: impl Into<Self>, amount: impl Into<Self>) -> Self {
        self + (other.into() - self) * amount.into()
    }

    /// `negative` where `self` is below zero, else `otherwise`.
    pub fn select(&self, negative: impl Into<Self>, otherwise: impl Into<Self>) -> Self {
        Self::ternary(Ternary::Select, self, &negative.into(), &otherwise.into())
    }

    pub fn smooth_min(&self, other: impl Into<Self>, radius: impl Into<Self>) -> Self {
        Self::ternary(Ternary::SmoothMin, self, &other.into(), &radius.into())
    }

    /// See [`super::noise::gradient_noise`].
    pub fn noise([x, y, z]: &Point) -> Self {
        Self::ternary(Ternary::Noise, x, y, z)
    }

    /// See [`super::noise::worley`].
    pub fn worley([x, y, z]: &Point) -> Self {
        Self::ternary(Ternary::Worley, x, y, z)
    }

    pub fn outline_distance(outline: &Outline, x: &Self, y: &Self) -> Self {
        Self::outline(outline, 2, x, y)
    }

    pub(super) fn as_literal(&self) -> Option<f64> {
        match self.0.op {
            Op::Literal(value) => Some(value),
            _ => None,
        }
    }

    fn leaf(op: Op) -> Self {
        let range = match op {
            Op::Number(value) | Op::Literal(value) => Interval::number(value),
            _ => Interval::EVERYTHING,
        };
        Self(Arc::new(ExprNode {
            op,
            operands: SmallVec::new(),
            range,
            jumps: false,
        }))
    }

    /// Makes a node, unless constant folding or an identity gives a simpler one.
    pub(super) fn build(op: Op, operands: SmallVec<[Self; 2]>) -> Self {
        if let Some(simpler) = fold(&op, &operands).or_else(|| simplify(&op, &operands)) {
            return simpler;
        }
        let of = |index: usize| operands[index].range();
        let (range, jumps) = match &op {
            Op::Unary(op) => (Interval::unary(*op, &of(0)), op.jumps()),
            Op::Binary(op) => (Interval::binary(*op, &of(0), &of(1)), op.jumps()),
            Op::Ternary(op) => (
                Interval::ternary(*op, &of(0), &of(1), &of(2)),
                *op == Ternary::Select,
            ),
            Op::Loop(body, _) => (Interval::EVERYTHING, body.jumps()),
            _ => (Interval::EVERYTHING, false),
        };
        let jumps = jumps || operands.iter().any(Self::jumps);
        Self(Arc::new(ExprNode {
            op,
            operands,
            range,
            jumps,
        }))
    }
}

/// Computes an operation on constants. The result is a literal only if all of them are.
fn fold(op: &Op, operands: &[Expr]) -> Option<Expr> {
    let of = |index: usize| operands[index].as_constant();
    let value = match op {
        Op::Unary(op) => op.apply(of(0)?),
        Op::Binary(op) => op.apply(of(0)?, of(1)?),
        Op::Ternary(op) => op.apply(of(0)?, of(1)?, of(2)?),
        Op::Outline(outline, component) => f64::outline(outline, *component, &of(0)?, &of(1)?),
        _ => return None,
    };
    let literal = operands
        .iter()
        .all(|operand| operand.as_literal().is_some());
    Some(if literal {
        value.into()
    } else {
        Expr::number(value)
    })
}

/// Identities on literals. Numbers are left alone, or their values would shape the shader.
fn simplify(op: &Op, operands: &[Expr]) -> Option<Expr> {
    use Binary::{Add, Div, Mul, Pow, Sub};
    match (op, operands) {
        (Op::Unary(Unary::Neg), [a]) if matches!(a.op(), Op::Unary(Unary::Neg)) => {
            Some(a.operands()[0].clone())
        }
        (Op::Binary(op), [a, b]) => match (op, a.as_literal(), b.as_literal()) {
            (Add | Sub, _, Some(0.0)) | (Mul | Div, _, Some(1.0)) | (Mul | Div, Some(0.0), _) => {
                Some(a.clone())
            }
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) | (Mul, _, Some(0.0)) => Some(b.clone()),
            (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => Some(-b),
            (Mul, _, Some(-1.0)) => Some(-a),
            // A reciprocal is rounded, so `floor(x) / 41` would fall just short of whole numbers.
            (Div, _, Some(divisor)) if divisor.abs() > 1e-30 && !a.jumps() => {
                Some(a * (1.0 / divisor))
            }
            (Pow, _, Some(power)) if power.fract() == 0.0 && (0.0..=64.0).contains(&power) => {
                Some(whole_power(a, power as u32))
            }
            _ => None,
        },
        (Op::Ternary(Ternary::Select), [test, a, b]) => match test.as_literal() {
            Some(test) => Some(if test < 0.0 { a.clone() } else { b.clone() }),
            None => (a.as_literal()? == b.as_literal()?).then(|| a.clone()),
        },
        (Op::Ternary(Ternary::SmoothMin), [a, b, radius]) => {
            (radius.as_literal()? == 0.0).then(|| a.min(b))
        }
        _ => None,
    }
}

/// By repeated squaring.
fn whole_power(base: &Expr, power: u32) -> Expr {
    match power {
        0 => 1.0.into(),
        _ if power.is_multiple_of(2) => whole_power(base, power / 2).square(),
        _ => whole_power(base, power - 1) * base,
    }
}

impl Arithmetic for Expr {
    fn number(value: f64) -> Self {
        Self::number(value)
    }

    fn literal(value: f64) -> Self {
        value.into()
    }

    fn unary(op: Unary, a: &Self) -> Self {
        Self::build(Op::Unary(op), smallvec![a.clone()])
    }

    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        Self::build(Op::Binary(op), smallvec![a.clone(), b.clone()])
    }

    fn ternary(op: Ternary, a: &Self, b: &Self, c: &Self) -> Self {
        Self::build(Op::Ternary(op), smallvec![a.clone(), b.clone(), c.clone()])
    }

    fn outline(outline: &Outline, component: u8, x: &Self, y: &Self) -> Self {
        Self::build(
            Op::Outline(outline.clone(), component),
            smallvec![x.clone(), y.clone()],
        )
    }

    fn iterate(body: &Arc<Tape>, count: u32, inputs: Vec<Self>) -> Vec<Self> {
        // Such a loop is unrolled. Every real loop then at least doubles the work, so the limit on
        // work also bounds how deeply loops nest.
        if count < 2 {
            return body.iterated(count, inputs);
        }
        let whole = Self::build(Op::Loop(body.clone(), count), inputs.into());
        (0..body.outputs().len() as u32)
            .map(|index| Self::build(Op::Result(index), smallvec![whole.clone()]))
            .collect()
    }
}

// Dropping a long chain of nodes recurses, and would overflow a fixed stack.
impl Drop for ExprNode {
    fn drop(&mut self) {
        if !self.operands.is_empty() {
            deep(|| self.operands.clear());
        }
    }
}

/// Makes a literal.
impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        Self::leaf(Op::Literal(value))
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        operators!(@left $name $method Expr);
        operators!(@left $name $method &Expr);
    )*};
    (@left $name:ident $method:ident $operand:ty) => {
        impl<T: Into<Expr>> std::ops::$name<T> for $operand {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                Expr::build(Op::Binary(Binary::$name), smallvec![self.into(), other.into()])
            }
        }

        impl std::ops::$name<$operand> for f64 {
            type Output = Expr;
            fn $method(self, other: $operand) -> Expr {
                Expr::build(Op::Binary(Binary::$name), smallvec![self.into(), other.into()])
            }
        }
    };
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl std::ops::Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        -&self
    }
}

impl std::ops::Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        Expr::unary(Unary::Neg, self)
    }
}
