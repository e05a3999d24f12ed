//! A shape's field together with its paint, and the rule by which booleans join paints.

use super::{Combine, Form, Shape};
use crate::field::{Expr, Point};
use crate::host::stack::deep;
use crate::scene::Paint;

/// Whose paint the join of two operands takes. The shaders' `join_surface` follows the same rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaintSource {
    First,
    Second,
    /// Each paints the surface that it forms, and they mix across a blend.
    Both,
}

impl PaintSource {
    /// An unpainted cutter borrows the paint of the shape that it cuts. So where only one operand
    /// borrows, the other paints the whole join.
    pub fn of_join(first_borrows: bool, second_borrows: bool) -> Self {
        match (first_borrows, second_borrows) {
            (true, false) => Self::Second,
            (false, true) => Self::First,
            _ => Self::Both,
        }
    }
}

/// A field and its paint, as expressions.
#[derive(Clone, Debug)]
pub struct Surface {
    pub distance: Expr,
    pub paint: Paint,
}

impl Surface {
    /// This surface where `amount` is 0, and `other` where it is 1.
    pub fn mix(&self, other: &Self, amount: &Expr) -> Self {
        Self {
            distance: self.distance.mix(&other.distance, amount),
            paint: self.paint.mix(&other.paint, amount),
        }
    }

    /// The union or intersection of two surfaces, whose paints blend as their shapes do.
    pub fn join(&self, combine: Combine, other: &Self, blend: f64) -> Self {
        let share = combine.second_share(&self.distance, &other.distance, blend);
        Self {
            distance: combine.join(&self.distance, &other.distance, blend),
            paint: self.paint.mix(&other.paint, &share),
        }
    }
}

impl Shape {
    /// The channels that `paint` sets replace those of the whole shape. Paint that depends on
    /// position moves with the shape afterwards.
    pub fn painted(&self, paint: Paint) -> Self {
        Self::new(Form::Painted(Box::new(paint), self.clone()))
    }

    /// The field and the paint at `point`, from the whole tree.
    pub fn surface(&self, point: &Point) -> Surface {
        if !self.summary().painted {
            return Surface {
                distance: self.field(point),
                paint: Paint::default(),
            };
        }
        let altered = |inner: Surface, alter: &dyn Fn(Expr) -> Expr| Surface {
            distance: alter(inner.distance),
            ..inner
        };
        deep(|| match self.form() {
            Form::Leaf(_) | Form::Drawing(_) => unreachable!("only a node above it has paint"),
            Form::Boolean(boolean) => {
                let operands = boolean
                    .operands
                    .iter()
                    .map(|operand| operand.surface(point))
                    .zip(boolean.borrowers());
                let joined = operands.reduce(|(a, a_borrows), (b, b_borrows)| {
                    let joined = a.join(boolean.combine, &b, boolean.blend);
                    let paint = match PaintSource::of_join(a_borrows, b_borrows) {
                        PaintSource::First => a.paint,
                        PaintSource::Second => b.paint,
                        PaintSource::Both => joined.paint,
                    };
                    (
                        Surface {
                            distance: joined.distance,
                            paint,
                        },
                        a_borrows && b_borrows,
                    )
                });
                joined.expect("a painted boolean has operands").0
            }
            Form::Complement(child) => altered(child.surface(point), &|distance| -distance),
            Form::Placed(placement, child) => {
                altered(child.surface(&placement.local_point(point)), &|distance| {
                    placement.world_distance(distance)
                })
            }
            Form::Offset(by, child) => altered(child.surface(point), &|distance| {
                distance - Expr::number(*by)
            }),
            Form::Painted(paint, child) => {
                let inner = child.surface(point);
                Surface {
                    paint: paint.at(|| point.clone()).over(&inner.paint),
                    ..inner
                }
            }
        })
    }
}
