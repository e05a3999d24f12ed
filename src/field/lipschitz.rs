//! Lipschitz bounds: limits on a formula's slope throughout space, read from its structure.

use glam::{DMat3, DMat4};
use rustc_hash::FxHashMap;

use super::noise::NOISE_SLOPE;
use super::{Affine, Binary, Expr, Op, Ternary, Unary, eigenvalues};

/// What is known of the length of a formula's gradient.
#[derive(Clone, Copy, Debug)]
pub struct SlopeBounds {
    /// No slope is steeper. Infinite if no bound is known.
    pub most: f64,
    /// No slope is flatter, creases aside. It is zero unless the formula is made of planes and
    /// lengths alone, which is when `most` is close to the truth.
    pub least: f64,
    /// The formula itself, if it is affine.
    pub affine: Option<Affine>,
    /// For a sum of squares of affine functions, its matrix as a form in `(x, y, z, 1)`.
    pub squares: Option<DMat4>,
    /// The steepest slope that the formula's square root has.
    root_slope: f64,
}

impl Expr {
    /// Takes time in proportion to the size.
    pub fn slope_bounds(&self) -> SlopeBounds {
        let mut known: FxHashMap<usize, SlopeBounds> = FxHashMap::default();
        for node in Self::nodes(std::slice::from_ref(self)) {
            let of = |index: usize| known[&node.operands()[index].id()];
            let slope_bounds = match node.op() {
                Op::Axis(axis) => SlopeBounds::of_affine(Affine::axis(usize::from(*axis))),
                Op::Number(value) | Op::Literal(value) => {
                    SlopeBounds::of_affine(Affine::constant(*value))
                }
                Op::Unary(op) => unary(*op, of(0), &node.operands()[0]),
                Op::Binary(op) => binary(*op, [of(0), of(1)], node.operands()),
                Op::Ternary(Ternary::SmoothMin) => {
                    SlopeBounds::at_most(of(0).most.max(of(1).most) + of(2).most / 4.0)
                }
                Op::Ternary(Ternary::Noise) => {
                    SlopeBounds::at_most(NOISE_SLOPE * stretch(&[of(0), of(1), of(2)]))
                }
                Op::Ternary(Ternary::Worley) => {
                    SlopeBounds::at_most(stretch(&[of(0), of(1), of(2)]))
                }
                Op::Outline(_, 2) => SlopeBounds::at_most(stretch(&[of(0), of(1)])),
                _ => SlopeBounds::at_most(f64::INFINITY),
            };
            known.insert(node.id(), slope_bounds);
        }
        known[&self.id()]
    }
}

impl SlopeBounds {
    fn at_most(most: f64) -> Self {
        // Zero times an unknown slope is NaN.
        let most = if most < 1e100 { most } else { f64::INFINITY };
        Self {
            most,
            least: 0.0,
            affine: None,
            squares: None,
            root_slope: f64::INFINITY,
        }
    }

    fn between(least: f64, most: f64) -> Self {
        Self {
            least,
            ..Self::at_most(most)
        }
    }

    fn of_affine(affine: Affine) -> Self {
        let slope = affine.slope.length();
        Self {
            affine: Some(affine),
            ..Self::between(slope, slope)
        }
    }

    fn constant(self) -> Option<f64> {
        self.affine
            .filter(|affine| !affine.varies)
            .map(|affine| affine.constant)
    }

    fn scaled(self, factor: f64) -> Self {
        let scaled = Self::between(self.least * factor.abs(), self.most * factor.abs());
        if factor > 0.0 {
            Self {
                squares: self.squares.map(|squares| squares * factor),
                root_slope: self.root_slope * factor.sqrt(),
                ..scaled
            }
        } else {
            scaled
        }
    }
}

fn unary(op: Unary, a: SlopeBounds, operand: &Expr) -> SlopeBounds {
    if let Some(affine) = a.affine.and_then(|affine| Affine::unary(op, affine)) {
        return SlopeBounds::of_affine(affine);
    }
    let range = operand.range();
    match op {
        Unary::Neg | Unary::Abs | Unary::Open | Unary::Closed => {
            SlopeBounds::between(a.least, a.most)
        }
        Unary::Sin | Unary::Cos | Unary::Atan | Unary::Tanh => SlopeBounds::at_most(a.most),
        Unary::Square => SlopeBounds {
            squares: a.affine.map(squared_form),
            root_slope: a.most,
            ..SlopeBounds::at_most(2.0 * range.magnitude() * a.most)
        },
        Unary::Sqrt => match a.squares {
            Some(squares) => {
                let (least, most) = root_slope_range(squares);
                SlopeBounds::between(least, most)
            }
            None => {
                SlopeBounds::at_most(a.root_slope.min(a.most / (2.0 * range.low.max(0.0).sqrt())))
            }
        },
        Unary::Exp => SlopeBounds::at_most(a.most * range.high.exp()),
        Unary::Log => SlopeBounds::at_most(a.most / range.low.max(0.0)),
        _ => SlopeBounds::at_most(f64::INFINITY),
    }
}

fn binary(op: Binary, [a, b]: [SlopeBounds; 2], operands: &[Expr]) -> SlopeBounds {
    if let Some(affine) = a
        .affine
        .zip(b.affine)
        .and_then(|(a, b)| Affine::binary(op, a, b))
    {
        return SlopeBounds::of_affine(affine);
    }
    let (range_a, range_b) = (operands[0].range(), operands[1].range());
    let shifted = |by: f64, of: SlopeBounds| SlopeBounds {
        root_slope: if by >= 0.0 {
            of.root_slope
        } else {
            f64::INFINITY
        },
        ..SlopeBounds::between(of.least, of.most)
    };
    match (op, a.constant(), b.constant()) {
        (Binary::Add, Some(by), _) => shifted(by, b),
        (Binary::Add, _, Some(by)) => shifted(by, a),
        (Binary::Sub, Some(_), _) => SlopeBounds::between(b.least, b.most),
        (Binary::Sub, _, Some(by)) => shifted(-by, a),
        (Binary::Add, ..) => SlopeBounds {
            squares: a.squares.zip(b.squares).map(|(a, b)| a + b),
            root_slope: a.root_slope.hypot(b.root_slope),
            ..SlopeBounds::at_most(a.most + b.most)
        },
        (Binary::Sub, ..) => SlopeBounds::at_most(a.most + b.most),
        (Binary::Mul, Some(factor), _) => b.scaled(factor),
        (Binary::Mul, _, Some(factor)) => a.scaled(factor),
        (Binary::Mul, ..) => {
            SlopeBounds::at_most(a.most * range_b.magnitude() + b.most * range_a.magnitude())
        }
        (Binary::Div, _, Some(divisor)) => a.scaled(op.apply(1.0, divisor)),
        (Binary::Div, ..) if !range_b.contains(0.0) => {
            let nearest = range_b.low.abs().min(range_b.high.abs());
            SlopeBounds::at_most((a.most + b.most * range_a.magnitude() / nearest) / nearest)
        }
        (Binary::Min | Binary::Max, ..) => {
            SlopeBounds::between(a.least.min(b.least), a.most.max(b.most))
        }
        _ => SlopeBounds::at_most(f64::INFINITY),
    }
}

/// How much the map with these components can stretch space.
fn stretch(components: &[SlopeBounds]) -> f64 {
    let squares: Option<DMat4> = components
        .iter()
        .map(|of| of.affine.map(squared_form))
        .sum();
    match squares {
        Some(squares) => root_slope_range(squares).1,
        None => components.iter().map(|of| of.most).fold(0.0, f64::hypot),
    }
}

/// The square of an affine function, as a quadratic form in `(x, y, z, 1)`.
fn squared_form(affine: Affine) -> DMat4 {
    let row = affine.slope.extend(affine.constant);
    DMat4::from_cols(row * row.x, row * row.y, row * row.z, row * row.w)
}

/// The least non-zero and the greatest slope of the root of a sum of squares.
fn root_slope_range(squares: DMat4) -> (f64, f64) {
    let values = eigenvalues(DMat3::from_mat4(squares));
    let least = values
        .into_iter()
        .find(|&value| value > 1e-6 * values[2])
        .unwrap_or(0.0);
    (least.sqrt(), values[2].sqrt())
}
