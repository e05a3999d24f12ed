//! Makes unions, intersections and differences with hard edges.

use super::{Boolean, Combine, Form, Shape};
use crate::field::Arithmetic;

impl Boolean {
    pub(in crate::scene) fn join<T: Arithmetic>(&self, a: &T, b: &T) -> T {
        self.combine.join(a, b, self.blend)
    }

    /// Says of each operand whether it takes its paint from the others.
    pub(in crate::scene) fn borrowers(&self) -> impl Iterator<Item = bool> {
        let has_lender = self.borrowers_from != usize::MAX
            && self
                .operands
                .iter()
                .any(|operand| operand.summary().painted);
        let operands = self.operands.iter().enumerate();
        operands.map(move |(index, operand)| {
            has_lender && index >= self.borrowers_from && !operand.summary().painted
        })
    }

    /// The same operation on other operands, whose fields are `scale` times as large.
    pub(in crate::scene) fn with(&self, operands: Vec<Shape>, scale: f64) -> Shape {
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

    /// What lies in one of the two, but not in both.
    pub fn xor(&self, other: &Self) -> Self {
        let without = |a: &Self, b: &Self| Self::difference(vec![a.clone(), b.clone()]);
        Self::union(vec![without(self, other), without(other, self)])
    }

    /// The part of this shape inside `limit`, which is not meant to show and so borrows no paint.
    pub(in crate::scene) fn clipped(&self, limit: Self) -> Self {
        Self::combined(Boolean::hard(
            Combine::Intersection,
            vec![self.clone(), limit],
        ))
    }

    /// The node for a boolean, or its operand if it has only one.
    pub(in crate::scene) fn combined(mut boolean: Boolean) -> Self {
        match boolean.operands.len() {
            1 => boolean.operands.remove(0),
            _ => Self::new(Form::Boolean(boolean)),
        }
    }
}
