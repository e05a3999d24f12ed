//! Applying a modifier piece by piece, so that a large shape stays many small parts.

use super::{Boolean, Bounds, Form, Paint, Shape, Surface, Trust};
use crate::diagnostic::Diagnostic;
use crate::field::Expr;
use crate::stack::deep;

/// The most operations in one part, which becomes one function of the shader.
pub const MAX_PART_OPERATIONS: u64 = 200_000;

/// A change to shapes that can be made to each operand of some booleans in place of the whole.
pub trait Rewrite {
    /// Whether to go into `shape`, which is not a leaf, rather than change it as one piece.
    fn enters(&self, shape: &Shape) -> bool;

    fn piece(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>>;

    /// Whether `shape` needs no change.
    fn spares(&self, _shape: &Shape) -> bool {
        false
    }

    /// What the change multiplies fields by.
    fn scale(&self) -> f64 {
        1.0
    }

    fn paint(&self, paint: &Paint) -> Paint {
        paint.clone()
    }
}

impl Shape {
    /// One part, from a field and its paint.
    pub fn from_surface(surface: Surface, bounds: Bounds, trust: Trust) -> Self {
        let shape = Self::from_field(surface.distance, bounds, trust);
        if surface.paint.is_unset() {
            shape
        } else {
            shape.painted(surface.paint)
        }
    }

    /// Fails unless so many copies of this shape fit in one part.
    pub fn fits_in_a_part(&self, copies: u64) -> Result<(), Box<Diagnostic>> {
        if self.operations().saturating_mul(copies) <= MAX_PART_OPERATIONS {
            return Ok(());
        }
        Err(Diagnostic::error(format!(
            "this shape passes the formula size limit of {MAX_PART_OPERATIONS} operations"
        ))
        .hint("apply this to a simpler shape, or to its pieces before they are joined")
        .into())
    }

    pub(super) fn rewritten(&self, rewrite: &impl Rewrite) -> Result<Self, Box<Diagnostic>> {
        if rewrite.spares(self) {
            return Ok(self.clone());
        }
        let opened = self.opened();
        let inner = |child: &Self| deep(|| child.rewritten(rewrite));
        let enters =
            !matches!(opened.form(), Form::Leaf(_) | Form::Placed(..)) && rewrite.enters(&opened);
        let rewritten = match opened.form() {
            Form::Boolean(boolean) if enters => boolean.with(
                boolean
                    .operands
                    .iter()
                    .map(inner)
                    .collect::<Result<_, _>>()?,
                rewrite.scale(),
            ),
            Form::Complement(child) if enters => inner(child)?.complement(),
            Form::Offset(by, child) if enters => {
                Self::new(Form::Offset(by * rewrite.scale(), inner(child)?))
            }
            Form::Painted(paint, child) if enters => inner(child)?.painted(rewrite.paint(paint)),
            _ => return Ok(rewrite.piece(self)?.standing_for(self.innermost())),
        };
        Ok(rewritten.standing_for(self))
    }

    /// The same shape, with a placement at its root moved one level down unless a leaf is there.
    fn opened(&self) -> Self {
        let Form::Placed(placement, child) = self.form() else {
            return self.clone();
        };
        let place = |shape: &Self| shape.placed(placement);
        match child.form() {
            Form::Leaf(_) | Form::Placed(..) => self.clone(),
            Form::Boolean(boolean) => Boolean::with(
                boolean,
                boolean.operands.iter().map(place).collect(),
                placement.scale,
            ),
            Form::Complement(inner) => place(inner).complement(),
            Form::Offset(by, inner) => Self::new(Form::Offset(by * placement.scale, place(inner))),
            Form::Painted(paint, inner) => {
                place(inner).painted(paint.at(|| placement.local_point(&Expr::position())))
            }
        }
    }

    /// The shape under any placement, if the script made it.
    fn innermost(&self) -> &Self {
        match self.form() {
            Form::Placed(_, child) if child.origin().is_some() => child,
            _ => self,
        }
    }
}
