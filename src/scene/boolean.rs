//! Unions, intersections and differences.

use super::{Form, Shape};
use crate::diagnostic::Diagnostic;
use crate::field::{Arithmetic, Binary, Ternary, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combine {
    Union,
    Intersection,
}

/// Operands folded from left to right.
#[derive(Clone, Debug)]
pub struct Boolean {
    pub combine: Combine,
    pub operands: Vec<Shape>,
    /// The radius of the blend; zero for a hard edge.
    pub blend: f64,
    /// From this operand on, one with no paint takes the paint of the shape that it cuts.
    pub(super) borrowers_from: usize,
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

    /// The factor that turns this into a union.
    pub fn sign(self) -> f64 {
        match self {
            Self::Union => 1.0,
            Self::Intersection => -1.0,
        }
    }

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
}

impl Boolean {
    pub(super) fn hard(combine: Combine, operands: Vec<Shape>) -> Self {
        Self {
            combine,
            operands,
            blend: 0.0,
            borrowers_from: usize::MAX,
        }
    }

    pub(super) fn join<T: Arithmetic>(&self, a: &T, b: &T) -> T {
        self.combine.join(a, b, self.blend)
    }

    /// Says of each operand whether it takes its paint from the others.
    pub(super) fn borrowers(&self) -> impl Iterator<Item = bool> {
        let lent = self.borrowers_from != usize::MAX
            && self
                .operands
                .iter()
                .any(|operand| operand.summary().painted);
        let operands = self.operands.iter().enumerate();
        operands.map(move |(index, operand)| {
            lent && index >= self.borrowers_from && !operand.summary().painted
        })
    }

    /// The same operation on other operands, whose fields are `scale` times as large.
    pub(super) fn with(&self, operands: Vec<Shape>, scale: f64) -> Shape {
        Shape::new(Form::Boolean(Self {
            operands,
            blend: self.blend * scale,
            ..*self
        }))
    }
}

impl Shape {
    pub fn union(shapes: Vec<Self>) -> Self {
        Self::combined(Boolean::hard(Combine::Union, shapes))
    }

    pub fn intersection(shapes: Vec<Self>) -> Self {
        Self::combined(Boolean {
            borrowers_from: 0,
            ..Boolean::hard(Combine::Intersection, shapes)
        })
    }

    /// The first shape without the others. With no shape at all, nothing.
    pub fn difference(mut shapes: Vec<Self>) -> Self {
        if shapes.is_empty() {
            return Self::union(shapes);
        }
        for cutter in &mut shapes[1..] {
            *cutter = cutter.complement();
        }
        Self::combined(Boolean {
            borrowers_from: 1,
            ..Boolean::hard(Combine::Intersection, shapes)
        })
    }

    /// `combine(shapes)` with its joins blended over `radius`, where `combine` is one of the three
    /// booleans above. Fails if a formula is too large to be turned into a distance.
    pub fn blended(
        combine: fn(Vec<Self>) -> Self,
        shapes: Vec<Self>,
        radius: f64,
    ) -> Result<Self, Box<Diagnostic>> {
        if radius <= 0.0 || shapes.len() < 2 {
            return Ok(combine(shapes));
        }
        let shapes = shapes.iter().map(Self::blendable);
        let hard = combine(shapes.collect::<Result<_, _>>()?);
        Ok(match hard.form() {
            Form::Boolean(boolean) => Self::new(Form::Boolean(Boolean {
                blend: radius,
                ..boolean.clone()
            })),
            _ => hard,
        })
    }

    /// The part of this shape inside `limit`, which is not meant to show and so borrows no paint.
    pub(super) fn clipped(&self, limit: Self) -> Self {
        Self::combined(Boolean::hard(
            Combine::Intersection,
            vec![self.clone(), limit],
        ))
    }

    pub(super) fn combined(mut boolean: Boolean) -> Self {
        match boolean.operands.len() {
            1 => boolean.operands.remove(0),
            _ => Self::new(Form::Boolean(boolean)),
        }
    }
}
