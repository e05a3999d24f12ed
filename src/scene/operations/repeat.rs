//! Copies on a grid, by domain repetition: one part folds space, and evaluates only the copies that
//! may be nearest to a point.

use std::array::from_fn;

use glam::{DVec3, U64Vec3};

use super::rewrite::{Rewrite, is_plain_union};
use crate::diagnostic::{Diagnostic, limits};
use crate::field::Expr;
use crate::scene::{Bounds, Combine, Form, Shape, TransformClass, Trust};

/// A counted grid is laid out as separate parts if folding space would cost more than this.
const FOLDED_OPERATIONS: u64 = 600;
/// A grid that would make more separate parts than this is folded whatever it costs.
const LAID_OUT_PARTS: u64 = 20_000;

impl Shape {
    /// Copies centred on the origin: endless with no `count`, and none along an axis of spacing
    /// zero. Counts are at least 1. Copies may overlap.
    pub fn repeat(&self, spacing: DVec3, count: Option<[u32; 3]>) -> Result<Self, Box<Diagnostic>> {
        let spacing = spacing.abs();
        let count = count.map(|count| {
            from_fn(|axis| {
                if spacing[axis] > 0.0 {
                    u64::from(count[axis])
                } else {
                    1
                }
            })
            .into()
        });
        self.rewritten(&Repetition { spacing, count })
    }

    /// Each cell of a counted grid that is centred on the origin: its index, and its middle.
    pub fn grid_cells(spacing: DVec3, count: [u32; 3]) -> impl Iterator<Item = (DVec3, DVec3)> {
        let count = U64Vec3::from(count.map(u64::from));
        let middle = 0.5 * (count.as_dvec3() - 1.0);
        cells(count).map(move |cell| (cell.as_dvec3(), (cell.as_dvec3() - middle) * spacing))
    }

    /// Whether it is a symmetric leaf that has not been turned. The copy in a point's own cell is
    /// then the nearest.
    fn is_symmetric(&self) -> bool {
        let mut shape = self;
        loop {
            shape = match shape.form() {
                Form::Leaf(leaf) => return leaf.symmetric,
                Form::Placed(placement, child)
                    if placement.class <= TransformClass::UniformScale =>
                {
                    child
                }
                Form::Offset(_, child) | Form::Painted(_, child) => child,
                _ => return false,
            };
        }
    }
}

struct Repetition {
    spacing: DVec3,
    count: Option<U64Vec3>,
}

impl Rewrite for Repetition {
    fn distributes_over(&self, shape: &Shape) -> bool {
        match shape.form() {
            Form::Painted(paint, _) => paint.as_constant().is_some(),
            Form::Offset(..) => true,
            _ => is_plain_union(shape),
        }
    }

    fn apply(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>> {
        let bounds = piece.bounds();
        let candidates = U64Vec3::from(from_fn(|axis| self.candidates(piece, bounds, axis)));
        let overlap = saturating_product(candidates);
        if let Some(count) = self.count
            && (overlap.saturating_mul(piece.operations()) > FOLDED_OPERATIONS
                || !piece.trust().lipschitz)
            && saturating_product(count).saturating_mul(piece.size()) <= LAID_OUT_PARTS
        {
            let place =
                |cell: U64Vec3| piece.translate(cell.as_dvec3() * self.spacing - self.half_span());
            return Ok(Shape::union(cells(count).map(place).collect()));
        }
        limits::OVERLAP.check(overlap as usize)?;
        piece.fits_in_a_part(overlap)?;
        Ok(self.folded(piece, bounds, candidates))
    }
}

impl Repetition {
    /// How many neighbouring copies along an axis might be the nearest to a point.
    fn candidates(&self, piece: &Shape, bounds: Bounds, axis: usize) -> u64 {
        if self.spacing[axis] == 0.0 || piece.is_symmetric() {
            return 1;
        }
        let cells = bounds.size()[axis] / self.spacing[axis];
        let needed = if cells.is_finite() {
            (cells.ceil() as u64).saturating_add(1).max(2)
        } else {
            2
        };
        self.count
            .map_or(needed, |count| needed.min(count[axis].max(2)))
    }

    /// From the centre of the grid to its last copy.
    fn half_span(&self) -> DVec3 {
        self.count.map_or(DVec3::ZERO, |count| {
            0.5 * (count.as_dvec3() - 1.0) * self.spacing
        })
    }

    /// One part, which evaluates the candidates around a point.
    fn folded(&self, piece: &Shape, bounds: Bounds, candidates: U64Vec3) -> Shape {
        let position = Expr::position();
        let locals: [Vec<Expr>; 3] =
            from_fn(|axis| self.locals(&position[axis], bounds, axis, candidates[axis]));
        let copies = cells(candidates)
            .map(|cell| piece.surface(&from_fn(|axis| locals[axis][cell[axis] as usize].clone())));
        let surface = copies
            .reduce(|a, b| a.join(Combine::Union, &b, 0.0))
            .expect("there is a candidate");
        let repeats = self.spacing.cmpgt(DVec3::ZERO);
        let span = if self.count.is_some() {
            self.half_span()
        } else {
            DVec3::select(repeats, DVec3::INFINITY, DVec3::ZERO)
        };
        let whole = if bounds.is_empty() {
            bounds
        } else {
            Bounds::new(bounds.min - span, bounds.max + span)
        };
        // If a piece is endless along an axis that repeats, the nearest copy may be none of the
        // candidates, and the field may jump.
        let seamless =
            piece.is_symmetric() || DVec3::select(repeats, bounds.size(), DVec3::ZERO).is_finite();
        let trust = Trust {
            lipschitz: piece.trust().lipschitz && seamless,
            ..piece.trust()
        };
        Shape::from_surface(surface, whole, trust)
    }

    /// A coordinate in the frame of each candidate copy.
    fn locals(&self, coordinate: &Expr, bounds: Bounds, axis: usize, candidates: u64) -> Vec<Expr> {
        let spacing = self.spacing[axis];
        if spacing == 0.0 {
            return vec![coordinate.clone()];
        }
        let centre = Some(bounds.centre()[axis])
            .filter(|centre| centre.is_finite())
            .unwrap_or(0.0);
        let from_first = coordinate + Expr::number(self.half_span()[axis]);
        let start = 1.0 - 0.5 * candidates as f64 - centre / spacing;
        let mut first = (&from_first * Expr::number(spacing.recip()) + Expr::number(start)).floor();
        let last = self.count.map(|count| count[axis] - 1);
        if let Some(last) = last {
            first = first.clamp(
                0.0,
                Expr::number((last + 1).saturating_sub(candidates) as f64),
            );
        }
        let (spacing, last) = (
            Expr::number(spacing),
            last.map(|last| Expr::number(last as f64)),
        );
        let local = |step: u64| {
            let index = &first + step as f64;
            let index = last
                .as_ref()
                .filter(|_| step > 0)
                .map_or(index.clone(), |last| index.min(last));
            &from_first - index * &spacing
        };
        (0..candidates).map(local).collect()
    }
}

fn saturating_product(counts: U64Vec3) -> u64 {
    counts.x.saturating_mul(counts.y).saturating_mul(counts.z)
}

fn cells(count: U64Vec3) -> impl Iterator<Item = U64Vec3> {
    (0..count.element_product())
        .map(move |index| U64Vec3::new(index, index / count.x, index / (count.x * count.y)) % count)
}
