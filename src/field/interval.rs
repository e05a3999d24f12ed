//! Interval arithmetic: ranges that hold every value of an operation over ranges of operands.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};

use super::noise::{NOISE_SLOPE, WORLEY_REACH};
use super::ops::{TINY, larger, nonzero, smaller};
use super::{Arithmetic, Binary, Outline, Ternary, Unary, smooth_min};

/// Ends saturate here, so that no sum or product is infinite and none is NaN.
const HUGE: f64 = 1e150;

/// The numbers from `low` to `high`, both included. Ends are not rounded outwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const EVERYTHING: Self = Self {
        low: -HUGE,
        high: HUGE,
    };

    #[inline(always)]
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    #[inline(always)]
    pub fn around(middle: f64, radius: f64) -> Self {
        Self::new(middle - radius, middle + radius)
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    pub fn radius(self) -> f64 {
        0.5 * (self.high - self.low)
    }

    /// The largest absolute value.
    #[inline(always)]
    pub fn magnitude(self) -> f64 {
        larger(-self.low, self.high)
    }

    /// The values that lie in both.
    #[inline(always)]
    pub fn intersection(self, other: Self) -> Self {
        Self::new(larger(self.low, other.low), smaller(self.high, other.high))
    }

    #[inline(always)]
    fn hull(self, other: Self) -> Self {
        Self::new(smaller(self.low, other.low), larger(self.high, other.high))
    }

    #[inline(always)]
    fn between(a: f64, b: f64) -> Self {
        Self::new(smaller(a, b), larger(a, b))
    }

    #[inline(always)]
    fn saturated(self) -> Self {
        let limit = |end| smaller(larger(end, -HUGE), HUGE);
        Self::new(limit(self.low), limit(self.high))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::new(larger(larger(self.low, -self.high), 0.0), self.magnitude())
    }

    /// The range of an operation that never decreases.
    #[inline(always)]
    fn increasing(self, op: Unary) -> Self {
        Self::new(op.apply(self.low), op.apply(self.high))
    }

    /// The hull of `op` at the four corners, for an operation monotonic in each operand.
    #[inline(always)]
    fn corners(self, other: Self, op: impl Fn(f64, f64) -> f64) -> Self {
        let along = |a| Self::between(op(a, other.low), op(a, other.high));
        along(self.low).hull(along(self.high)).saturated()
    }

    /// Whether it holds `phase` plus some multiple of `period`.
    fn contains_phase(self, phase: f64, period: f64) -> bool {
        ((self.high - phase) / period).floor() >= ((self.low - phase) / period).ceil()
    }

    /// The range of a sine or a cosine that has a maximum at `crest`.
    fn sinusoid(self, op: Unary, crest: f64) -> Self {
        let ends = Self::between(op.apply(self.low), op.apply(self.high));
        Self::new(
            if self.contains_phase(crest + PI, TAU) {
                -1.0
            } else {
                ends.low
            },
            if self.contains_phase(crest, TAU) {
                1.0
            } else {
                ends.high
            },
        )
    }

    fn divide(self, divisor: Self) -> Self {
        if divisor.low < 0.0 && divisor.high >= 0.0 {
            return Self::EVERYTHING;
        }
        self.corners(divisor, |a, b| a / nonzero(b))
    }

    fn power(self, exponent: Self) -> Self {
        let of = |base: Self| base.corners(exponent, |a, b| larger(a, TINY).powf(b));
        if exponent.low == exponent.high && exponent.low.fract() == 0.0 {
            return self.whole_power(exponent.low);
        }
        if self.low >= 0.0 || !exponent.contains_phase(0.0, 1.0) {
            return of(self);
        }
        let size = of(Self::new(0.0, self.magnitude())).high;
        Self::new(-size, size)
    }

    fn whole_power(self, exponent: f64) -> Self {
        let base = if (exponent / 2.0).fract() == 0.0 {
            self.abs()
        } else {
            self
        };
        if exponent < 0.0 && base.low < 0.0 && base.high >= 0.0 {
            return Self::EVERYTHING;
        }
        Self::between(
            Binary::Pow.apply(base.low, exponent),
            Binary::Pow.apply(base.high, exponent),
        )
        .saturated()
    }

    fn remainder(self, divisor: Self) -> Self {
        let turns = self.divide(divisor).increasing(Unary::Floor);
        let whole = divisor.hull(Self::number(0.0));
        if turns.low == turns.high && turns.magnitude() < 1e15 {
            Self::binary(
                Binary::Sub,
                &self,
                &Self::binary(Binary::Mul, &divisor, &turns),
            )
        } else {
            whole
        }
    }

    /// The range of `atan2(self, x)`, which is a whole turn if the box meets the branch cut.
    fn angle(self, x: Self) -> Self {
        if x.low <= 0.0 && self.low <= 0.0 && self.high >= 0.0 && (self.low < 0.0 || x.high >= 0.0)
        {
            return Self::new(-PI, PI);
        }
        self.corners(x, |y, x| Binary::Atan2.apply(y, x))
    }

    /// The range of a function of space from its value in the middle and its steepest slope.
    fn from_slope_bound(op: Ternary, slope: f64, axes: [Self; 3]) -> Self {
        let [x, y, z] = axes.map(Self::middle);
        Self::around(
            op.apply(x, y, z),
            slope * DVec3::from(axes.map(Self::radius)).length(),
        )
    }
}

impl Arithmetic for Interval {
    #[inline(always)]
    fn number(value: f64) -> Self {
        Self::new(value, value).saturated()
    }

    #[inline(always)]
    fn unary(op: Unary, a: &Self) -> Self {
        match op {
            Unary::Neg => Self::new(-a.high, -a.low),
            Unary::Abs => a.abs(),
            Unary::Square | Unary::Cosh => a.abs().increasing(op).saturated(),
            Unary::Exp | Unary::Sinh => a.increasing(op).saturated(),
            Unary::Sin => a.sinusoid(op, FRAC_PI_2),
            Unary::Cos => a.sinusoid(op, 0.0),
            Unary::Tan if a.contains_phase(FRAC_PI_2, PI) => Self::EVERYTHING,
            Unary::Acos => Self::new(op.apply(a.high), op.apply(a.low)),
            _ => a.increasing(op),
        }
    }

    #[inline(always)]
    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        match op {
            Binary::Add => Self::new(a.low + b.low, a.high + b.high).saturated(),
            Binary::Sub => Self::new(a.low - b.high, a.high - b.low).saturated(),
            Binary::Mul => a.corners(*b, |a, b| a * b),
            Binary::Div => a.divide(*b),
            Binary::Min | Binary::Max => {
                Self::new(op.apply(a.low, b.low), op.apply(a.high, b.high))
            }
            Binary::Pow => a.power(*b),
            Binary::Mod => a.remainder(*b),
            Binary::Atan2 => a.angle(*b),
        }
    }

    fn ternary(op: Ternary, a: &Self, b: &Self, c: &Self) -> Self {
        match op {
            Ternary::Select if a.high < 0.0 => *b,
            Ternary::Select if a.low >= 0.0 => *c,
            Ternary::Select => b.hull(*c),
            Ternary::SmoothMin => Self::new(
                smooth_min(a.low, b.low, c.high),
                smooth_min(a.high, b.high, c.low),
            ),
            Ternary::Noise => Self::from_slope_bound(op, NOISE_SLOPE, [*a, *b, *c])
                .intersection(Self::new(-1.0, 1.0)),
            Ternary::NoiseSlope(_) => Self::around(0.0, NOISE_SLOPE),
            Ternary::Worley => Self::from_slope_bound(op, 1.0, [*a, *b, *c])
                .intersection(Self::new(0.0, WORLEY_REACH)),
        }
    }

    fn outline(outline: &Outline, component: u8, x: &Self, y: &Self) -> Self {
        if component < 2 {
            return Self::new(-1.0, 1.0);
        }
        let middle = outline.distance(DVec2::new(x.middle(), y.middle()));
        Self::around(middle, x.radius().hypot(y.radius())).saturated()
    }
}
