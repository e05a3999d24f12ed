//! One leaf with all that the tree above it does to it.

use crate::diagnostic::Span;
use crate::field::{Arithmetic, Binary};
use crate::scene::{Form, Leaf, Placement, Shape};

/// A leaf in the world. Its field is `sign * placement.scale * leaf(local point) - offset`.
#[derive(Debug)]
pub struct Part {
    pub(super) shape: Shape,
    pub placement: Placement,
    pub negated: bool,
    pub offset: f64,
    /// An index into [`super::Parts::paints`].
    pub paint: u32,
    /// Whether it takes the paint of the shape that it cuts.
    pub borrows_paint: bool,
    /// The innermost call of the script that made it.
    pub origin: Option<Span>,
}

impl Part {
    pub fn leaf(&self) -> &Leaf {
        match self.shape.form() {
            Form::Leaf(leaf) => leaf,
            _ => unreachable!("only leaves become parts"),
        }
    }

    /// What the leaf's field is multiplied by.
    pub fn factor(&self) -> f64 {
        if self.negated {
            -self.placement.scale
        } else {
            self.placement.scale
        }
    }

    /// Its field at a point of the world. `registers` is scratch space.
    #[inline]
    pub fn evaluate<T: Arithmetic>(&self, point: &[T; 3], registers: &mut Vec<T>) -> T {
        let local = self
            .leaf()
            .formula
            .value_in(&self.placement.local_point(point), registers);
        T::binary(
            Binary::Sub,
            &T::binary(Binary::Mul, &local, &T::number(self.factor())),
            &T::number(self.offset),
        )
    }
}
