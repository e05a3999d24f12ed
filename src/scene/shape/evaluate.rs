//! The field of a whole tree. To evaluate a large one at many points, use `parts` and prune it.

use glam::DVec3;

use super::{Combine, Form, Shape};
use crate::field::{Arithmetic, Binary, Expr, Point, Unary};
use crate::host::stack::deep;

impl Shape {
    /// The field's value at one point.
    pub fn distance(&self, point: DVec3) -> f64 {
        self.evaluate(&point.to_array())
    }

    /// The field as an expression, of [`Self::operations`] operations.
    pub fn field(&self, point: &Point) -> Expr {
        self.evaluate(point)
    }

    /// The field, from the whole tree with no pruning.
    pub fn evaluate<T: Arithmetic>(&self, point: &[T; 3]) -> T {
        deep(|| match self.form() {
            Form::Leaf(leaf) => leaf.formula.value(point),
            Form::Drawing(_) => T::literal(Combine::Union.neutral()),
            Form::Boolean(boolean) => {
                let values = boolean
                    .operands
                    .iter()
                    .map(|operand| operand.evaluate(point));
                values
                    .reduce(|a, b| boolean.join(&a, &b))
                    .unwrap_or_else(|| T::literal(boolean.combine.neutral()))
            }
            Form::Complement(child) => T::unary(Unary::Neg, &child.evaluate(point)),
            Form::Placed(placement, child) => {
                placement.world_distance(child.evaluate(&placement.local_point(point)))
            }
            Form::Offset(distance, child) => {
                T::binary(Binary::Sub, &child.evaluate(point), &T::number(*distance))
            }
            Form::Painted(_, child) => child.evaluate(point),
        })
    }
}
