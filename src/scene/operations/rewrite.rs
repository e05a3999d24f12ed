//! Applying a modifier piece by piece, so that a large shape stays many small parts.

use crate::diagnostic::{Diagnostic, limits};
use crate::field::Expr;
use crate::host::stack::deep;
use crate::scene::{Boolean, Bounds, Combine, Form, Paint, Shape, Surface, Trust};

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

/// Whether it is a hard union, or a paint.
pub fn is_plain_union(shape: &Shape) -> bool {
    match shape.form() {
        Form::Boolean(boolean) => boolean.combine == Combine::Union && boolean.blend == 0.0,
        form => matches!(form, Form::Painted(..)),
    }
}

/// What one rewrite has made so far.
#[derive(Default)]
struct Made {
    parts: usize,
    operations: usize,
}

impl Made {
    fn add(&mut self, piece: &Shape) -> Result<(), Box<Diagnostic>> {
        self.parts += piece.size() as usize;
        // Where a piece has many parts, they are copies that share their formulas.
        self.operations += (piece.operations() / piece.size()) as usize;
        limits::PARTS.check(self.parts)?;
        limits::REBUILT.check(self.operations)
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
        // Loops and outlines are few operations to write down, but many to run.
        let size = self.operations().max(self.cost() / 2);
        limits::PART_SIZE.check(size.saturating_mul(copies) as usize)
    }

    pub(super) fn rewritten(&self, rewrite: &impl Rewrite) -> Result<Self, Box<Diagnostic>> {
        let rewritten = self.rewritten_within(rewrite, &mut Made::default())?;
        Ok(match self.summary().flat {
            Some(flat) => rewritten.marked_flat(flat),
            None => rewritten,
        })
    }

    fn rewritten_within(
        &self,
        rewrite: &impl Rewrite,
        made: &mut Made,
    ) -> Result<Self, Box<Diagnostic>> {
        if rewrite.spares(self) {
            return Ok(self.clone());
        }
        let opened = self.opened();
        let mut inner = |child: &Self| deep(|| child.rewritten_within(rewrite, made));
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
            _ => {
                let piece = rewrite.piece(self)?;
                made.add(&piece)?;
                return Ok(piece.standing_for(self.innermost()));
            }
        };
        Ok(rewritten.standing_for(self))
    }

    /// The same shape, with a placement at its root moved one level down unless a leaf is there.
    fn opened(&self) -> Self {
        let (placement, child) = match self.form() {
            Form::Placed(placement, child) => (placement, child),
            Form::Drawing(_) => return Self::union(Vec::new()),
            _ => return self.clone(),
        };
        let place = |shape: &Self| shape.placed(placement);
        match child.form() {
            Form::Leaf(_) | Form::Placed(..) => self.clone(),
            Form::Drawing(_) => Self::union(Vec::new()),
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
