//! Union and intersection as operations on the values of fields.

use crate::field::{Arithmetic, Binary, Ternary, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combine {
    Union,
    Intersection,
}

impl Combine {
    /// The other one, which is what a complement turns this into.
    pub fn dual(self) -> Self {
        match self {
            Self::Union => Self::Intersection,
            Self::Intersection => Self::Union,
        }
    }

    /// The field of no operands at all.
    pub fn neutral(self) -> f64 {
        1e30 * self.sign()
    }

    /// 1 for a union and -1 for an intersection. With its values times this, either is a minimum.
    pub fn sign(self) -> f64 {
        match self {
            Self::Union => 1.0,
            Self::Intersection => -1.0,
        }
    }

    /// The field of two operands together, smoothed over the radius `blend` if that is not zero.
    pub fn join<T: Arithmetic>(self, a: &T, b: &T, blend: f64) -> T {
        let negated = |value: &T| T::unary(Unary::Neg, value);
        let smooth = |a: &T, b: &T| T::ternary(Ternary::SmoothMin, a, b, &T::number(blend));
        match (self, blend > 0.0) {
            (Self::Union, false) => T::binary(Binary::Min, a, b),
            (Self::Union, true) => smooth(a, b),
            (Self::Intersection, false) => T::binary(Binary::Max, a, b),
            (Self::Intersection, true) => negated(&smooth(&negated(a), &negated(b))),
        }
    }

    /// How much `b` counts in [`Self::join`], from 0 to 1, which is also its share of the paint.
    /// The shaders have a counterpart of the same name.
    pub fn second_share<T: Arithmetic>(self, a: &T, b: &T, blend: f64) -> T {
        let with = |op, value: T, literal| T::binary(op, &value, &T::literal(literal));
        let advantage = with(Binary::Mul, T::binary(Binary::Sub, a, b), self.sign());
        if blend > 0.0 {
            let ratio = T::binary(Binary::Div, &advantage, &T::number(2.0 * blend));
            let share = with(Binary::Add, ratio, 0.5);
            with(Binary::Min, with(Binary::Max, share, 0.0), 1.0)
        } else {
            let test = T::unary(Unary::Neg, &advantage);
            T::ternary(Ternary::Select, &test, &T::literal(1.0), &T::literal(0.0))
        }
    }
}
