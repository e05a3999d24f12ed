//! Applies a modifier piece by piece, so that a large shape stays many small parts.

use crate::diagnostic::{Diagnostic, limits};
use crate::field::Expr;
use crate::host::stack::deep;
use crate::scene::{Boolean, Bounds, Combine, Form, Paint, Shape, Surface, Trust};

/// A change to shapes that can be made to each operand of some booleans in place of the whole.
pub trait Rewrite {
    /// Whether to change each child of `shape`, which is not a leaf, rather than all of it as one
    /// piece.
    fn distributes_over(&self, shape: &Shape) -> bool;

    /// Changes a subtree as a whole.
    fn apply(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>>;

    /// Whether `shape` needs no change.
    fn skips(&self, _shape: &Shape) -> bool {
        false
    }

    /// What the change multiplies fields by. Blends and offsets above the pieces scale with it.
    fn scale(&self) -> f64 {
        1.0
    }

    /// What becomes of a paint above the pieces.
    fn paint(&self, paint: &Paint) -> Paint {
        paint.clone()
    }
}

/// Whether its root is a hard union or a paint.
pub fn is_plain_union(shape: &Shape) -> bool {
    match shape.form() {
        Form::Boolean(boolean) => boolean.combine == Combine::Union && boolean.blend == 0.0,
        form => matches!(form, Form::Painted(..)),
    }
}

/// The size of what one rewrite has made so far, to check against the limits.
#[derive(Default)]
struct OutputSize {
    parts: usize,
    operations: usize,
}

impl OutputSize {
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

    /// Applies `rewrite`. A flat shape stays flat, and a solid one solid.
    pub(super) fn rewritten(&self, rewrite: &impl Rewrite) -> Result<Self, Box<Diagnostic>> {
        let rewritten = self.rewritten_within(rewrite, &mut OutputSize::default())?;
        Ok(match self.summary().flat {
            Some(flat) => rewritten.marked_flat(flat),
            None => rewritten,
        })
    }

    fn rewritten_within(
        &self,
        rewrite: &impl Rewrite,
        size: &mut OutputSize,
    ) -> Result<Self, Box<Diagnostic>> {
        if rewrite.skips(self) {
            return Ok(self.clone());
        }
        let root = self.with_placement_lowered();
        let mut inner = |child: &Self| deep(|| child.rewritten_within(rewrite, size));
        let descends = !matches!(root.form(), Form::Leaf(_) | Form::Placed(..))
            && rewrite.distributes_over(&root);
        let rewritten = match root.form() {
            Form::Boolean(boolean) if descends => boolean.with(
                boolean
                    .operands
                    .iter()
                    .map(inner)
                    .collect::<Result<_, _>>()?,
                rewrite.scale(),
            ),
            Form::Complement(child) if descends => inner(child)?.complement(),
            Form::Offset(by, child) if descends => {
                Self::new(Form::Offset(by * rewrite.scale(), inner(child)?))
            }
            Form::Painted(paint, child) if descends => inner(child)?.painted(rewrite.paint(paint)),
            _ => {
                let piece = rewrite.apply(self)?;
                size.add(&piece)?;
                return Ok(piece.with_origin_of(self.unplaced_original()));
            }
        };
        Ok(rewritten.with_origin_of(self))
    }

    /// The same solid, with a placement at its root moved one level down unless a leaf is there. A
    /// drawing has no field to change, so it gives an empty union.
    fn with_placement_lowered(&self) -> Self {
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
    fn unplaced_original(&self) -> &Self {
        match self.form() {
            Form::Placed(_, child) if child.origin().is_some() => child,
            _ => self,
        }
    }
}
