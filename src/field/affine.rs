//! Affine functions of position, and the operations that keep them affine.

use glam::DVec3;

use super::{Binary, Unary};

/// The function `dot(slope, p) + constant`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Affine {
    pub slope: DVec3,
    pub constant: f64,
    /// Whether position appears in it at all. Unlike a zero slope, this never depends on data.
    pub varies: bool,
}

impl Affine {
    pub(super) fn axis(axis: usize) -> Self {
        Self {
            slope: DVec3::AXES[axis],
            constant: 0.0,
            varies: true,
        }
    }

    pub(super) fn constant(constant: f64) -> Self {
        Self {
            slope: DVec3::ZERO,
            constant,
            varies: false,
        }
    }

    /// The result, if it is affine.
    pub(super) fn unary(op: Unary, a: Self) -> Option<Self> {
        (op == Unary::Neg).then(|| a.scaled(-1.0))
    }

    /// The result, if it is affine.
    pub(super) fn binary(op: Binary, a: Self, b: Self) -> Option<Self> {
        match op {
            Binary::Add => Some(Self {
                slope: a.slope + b.slope,
                constant: a.constant + b.constant,
                varies: a.varies || b.varies,
            }),
            Binary::Sub => Self::binary(Binary::Add, a, b.scaled(-1.0)),
            Binary::Mul if !a.varies => Some(b.scaled(a.constant)),
            Binary::Mul if !b.varies => Some(a.scaled(b.constant)),
            Binary::Div if !b.varies => Some(a.scaled(op.apply(1.0, b.constant))),
            _ => None,
        }
    }

    fn scaled(self, factor: f64) -> Self {
        Self {
            slope: self.slope * factor,
            constant: self.constant * factor,
            varies: self.varies,
        }
    }
}
