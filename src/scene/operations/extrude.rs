//! From flat shapes to solids, and back.

use std::f64::consts::TAU;

use glam::DVec3;

use super::rewrite::{Rewrite, is_plain_union};
use super::slope::{clamped, grid};
use super::warp::Warp;
use crate::diagnostic::{Diagnostic, limits};
use crate::field::Expr;
use crate::field::vector::{corner, length, subtract};
use crate::scene::primitives::{flat, slab};
use crate::scene::{Bounds, Shape, Surface, Trust};

impl Shape {
    /// A prism centred on z = 0, with the edges of its two ends rounded.
    pub fn extrude(&self, height: f64, round: Option<f64>) -> Result<Self, Box<Diagnostic>> {
        let round = round.map(|round| round.min(height / 2.0));
        Ok(self
            .rewritten(&Extrusion { height, round })?
            .marked_flat(false))
    }

    /// A prism made by intersecting with a slab. It needs no new formula, so it cannot fail.
    pub fn plate(&self, height: f64) -> Self {
        Self::intersection(vec![self.clone(), slab(height)]).marked_flat(false)
    }

    /// Makes thin plates of the flat shapes, so that they can be seen. Later ones lie on top.
    pub fn make_plates(shapes: &mut [Self]) {
        // As a share of the radius of all the flat shapes together.
        const THICKNESS: f64 = 0.02;
        let flat = shapes.iter().filter(|shape| shape.is_flat());
        let boxes = flat
            .flat_map(Self::boxes)
            .map(|bounds| bounds.at_height(0.0, 0.0));
        let size = Bounds::hull_of(boxes.filter(|bounds| bounds.is_finite())).radius();
        let (thinnest, count) = (
            THICKNESS * if size.is_normal() { size } else { 1.0 },
            shapes.len() as f64,
        );
        for (index, shape) in shapes
            .iter_mut()
            .enumerate()
            .filter(|(_, shape)| shape.is_flat())
        {
            *shape = shape.plate(thinnest * (1.0 + index as f64 / count));
        }
    }

    /// Spins the half with positive x about its y axis, which becomes z.
    pub fn revolve(&self, angle: Option<f64>) -> Result<Self, Box<Diagnostic>> {
        let [x, y, z] = Expr::position();
        let spun = |bounds: Bounds| {
            let reach = bounds.max.x.max(0.0);
            Bounds::new(
                DVec3::new(-reach, -reach, bounds.min.y),
                DVec3::new(reach, reach, bounds.max.y),
            )
        };
        // A profile that ends at x = 0 has a field of zero there, which would be a pinhole.
        let reach = self.bounds().max.x;
        let core = if reach.is_finite() { 1e-4 * reach } else { 0.0 };
        let radius = length(&[x, y]).max(Expr::number(core));
        let whole = self.warped(&Warp::isometric([radius, z, 0.0.into()], &spun))?;
        let shape = match angle {
            Some(angle) if angle.abs() < TAU => {
                let reach = (2.0 * whole.bounds().max.x).clamp(0.0, limits::MAGNITUDE.max as f64);
                Self::intersection(vec![whole, flat::pie(reach, angle)])
            }
            _ => whole,
        };
        Ok(shape.marked_flat(false))
    }

    /// Changes evenly from this shape at the bottom into `top`.
    pub fn loft(&self, top: &Self, height: f64) -> Result<Self, Box<Diagnostic>> {
        let both = Self::union(vec![self.clone(), top.clone()]);
        both.fits_in_a_part(1)?;
        let (outline, height) = (both.bounds(), height.max(1e-12));
        let region = outline.grown(0.1 * outline.at_height(0.0, 0.0).radius());
        let (position, inner) = (Expr::position(), clamped(region));
        let share = (&position[2] * Expr::number(height.recip()) + 0.5).clamp(0.0, 1.0);
        let blend = self.surface(&inner).mix(&top.surface(&inner), &share);
        // The field's slope along z is the gap between the two fields over the height. A grid of
        // samples bounds that gap.
        let cells = grid(region.at_height(0.0, 0.0), [32, 32, 1]);
        let gap = |cell: Bounds| {
            (self.distance(cell.centre()) - top.distance(cell.centre())).abs() + 2.0 * cell.radius()
        };
        let (slope, trust) = if both.trust().lipschitz && region.at_height(0.0, 0.0).is_finite() {
            let slope = (cells.map(gap).fold(0.0, f64::max) / height).hypot(1.0);
            (slope, both.trust().loosened(slope))
        } else {
            (1.0, Trust::FORMULA)
        };
        // Outside the region, the distance to it is added at right angles. Each term changes only
        // along axes on which the others are constant, which keeps the slope at most 1.
        let [out_x, out_y, _] = subtract(&position, &inner);
        let side = blend.distance * Expr::number(slope.recip());
        let body = corner([side, position[2].abs() - Expr::number(height / 2.0)]);
        let outside = length(&[body.max(0.0), out_x, out_y]);
        let surface = Surface {
            distance: (-&body).select(outside, body),
            ..blend
        };
        Ok(Self::from_surface(
            surface,
            outline.at_height(-height / 2.0, height / 2.0),
            trust,
        ))
    }

    /// The cross-section at a height.
    pub fn slice(&self, height: f64) -> Result<Self, Box<Diagnostic>> {
        let [x, y, _] = Expr::position();
        let upright = |bounds: Bounds| bounds.at_height(f64::NEG_INFINITY, f64::INFINITY);
        let warp = Warp::new([x, y, Expr::number(height)], Some(1.0), &upright);
        Ok(self.warped(&warp)?.marked_flat(true))
    }
}

struct Extrusion {
    height: f64,
    round: Option<f64>,
}

impl Rewrite for Extrusion {
    fn distributes_over(&self, shape: &Shape) -> bool {
        // Pieces that were rounded one by one would have grooves between them.
        self.round.is_none() && is_plain_union(shape)
    }

    fn apply(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>> {
        let (half, round) = (self.height / 2.0, self.round.unwrap_or(0.0));
        if piece.size() > 1 || !piece.trust().lipschitz {
            let both = vec![piece.clone(), slab(self.height)];
            return Shape::blended(Shape::intersection, both, round);
        }
        let position = Expr::position();
        let Surface { distance, paint } = piece.surface(&position);
        let cap = position[2].abs() - Expr::number(half - round);
        let round = Expr::number(round);
        let distance = corner([distance + &round, cap]) - round;
        let bounds = piece.bounds().at_height(-half, half);
        Ok(Shape::from_surface(
            Surface { distance, paint },
            bounds,
            piece.trust(),
        ))
    }
}
