//! The operations of a field, and their values on plain numbers.
//!
//! Every operation is total: outside its domain it takes the value at the nearest point of the
//! domain. GPUs need not propagate NaN, so [`super::Condition`] tracks undefinedness by itself.

use super::noise;

/// Stands for "just above zero". It is a normal number in `f32` too.
pub(super) const TINY: f64 = 1e-35;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Abs,
    Square,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Floor,
    Sign,
    /// Moves zero just above zero, so that a plateau at zero counts as outside.
    Open,
    /// Moves zero just below zero, so that a plateau at zero counts as inside.
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Pow,
    /// The remainder, with the divisor's sign.
    Mod,
    Atan2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ternary {
    /// The second operand where the first is negative, else the third.
    Select,
    /// The smooth minimum of two operands; the third is the blend's radius.
    SmoothMin,
    Noise,
    /// The derivative of the noise along this axis.
    NoiseSlope(u8),
    Worley,
}

impl Unary {
    pub const ALL: [Self; 19] = {
        use Unary::*;
        [
            Neg, Abs, Square, Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh,
            Floor, Sign, Open, Closed,
        ]
    };

    #[inline(always)]
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Abs => a.abs(),
            Self::Square => a * a,
            Self::Sqrt => larger(a, 0.0).sqrt(),
            Self::Exp => a.exp(),
            Self::Log => larger(a, TINY).ln(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Asin => a.clamp(-1.0, 1.0).asin(),
            Self::Acos => a.clamp(-1.0, 1.0).acos(),
            Self::Atan => a.atan(),
            Self::Sinh => a.sinh(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
            Self::Floor => a.floor(),
            Self::Sign => f64::from(i8::from(a > 0.0) - i8::from(a < 0.0)),
            Self::Open => nonzero(a),
            Self::Closed => -nonzero(-a),
        }
    }

    /// Whether its value has steps.
    pub(super) fn jumps(self) -> bool {
        matches!(self, Self::Floor | Self::Sign)
    }
}

impl Binary {
    pub const ALL: [Self; 9] = {
        use Binary::*;
        [Add, Sub, Mul, Div, Min, Max, Pow, Mod, Atan2]
    };

    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / nonzero(b),
            Self::Min => smaller(a, b),
            Self::Max => larger(a, b),
            Self::Pow if f64::from(b as i8) == b => nonzero(a).powi(b as i32),
            Self::Pow if b.fract() == 0.0 => nonzero(a).powf(b),
            Self::Pow => larger(a, TINY).powf(b),
            Self::Mod if b == 0.0 => 0.0,
            Self::Mod => a - b * (a / b).floor(),
            // Adding zero turns -0 into 0, so that the sign of a zero cannot change the angle.
            Self::Atan2 => (a + 0.0).atan2(b + 0.0),
        }
    }

    /// Whether its value has steps.
    pub(super) fn jumps(self) -> bool {
        matches!(self, Self::Mod | Self::Atan2)
    }
}

impl Ternary {
    pub const ALL: [Self; 7] = {
        use Ternary::*;
        [
            Select,
            SmoothMin,
            Noise,
            NoiseSlope(0),
            NoiseSlope(1),
            NoiseSlope(2),
            Worley,
        ]
    };

    #[inline(always)]
    pub fn apply(self, a: f64, b: f64, c: f64) -> f64 {
        match self {
            Self::Select if a < 0.0 => b,
            Self::Select => c,
            Self::SmoothMin => smooth_min(a, b, c),
            Self::Noise => noise::gradient_noise([a, b, c].into()),
            Self::NoiseSlope(axis) => noise::noise_slope([a, b, c].into())[usize::from(axis)],
            Self::Worley => noise::worley([a, b, c].into()),
        }
    }
}

/// The quadratic smooth minimum. A radius of zero gives the plain one.
#[inline(always)]
pub fn smooth_min(a: f64, b: f64, radius: f64) -> f64 {
    let overlap = larger(radius - (a - b).abs(), 0.0);
    smaller(a, b) - overlap * overlap / (4.0 * larger(radius, TINY))
}

/// Makes zero safe to divide by.
#[inline(always)]
pub(super) fn nonzero(a: f64) -> f64 {
    if a == 0.0 { TINY } else { a }
}

// `f64::min` and `f64::max` handle NaN, which keeps loops over them from being vectorised.
#[inline(always)]
pub(super) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
