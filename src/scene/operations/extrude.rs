//! From flat shapes to solids.

use std::f64::consts::TAU;

use glam::DVec3;

use super::depth::least_depth;
use super::rewrite::{Rewrite, is_plain_union};
use super::warp::Warp;
use crate::diagnostic::{Diagnostic, limits};
use crate::field::Expr;
use crate::field::vector::{corner, length};
use crate::scene::primitives::{flat, slab};
use crate::scene::{Bounds, Leaf, Shape, Surface};

impl Shape {
    /// A prism centred on z = 0, with the edges of its two ends rounded. A radius is clamped to
    /// what the height and the outline have room for, since a larger one would eat into the height.
    pub fn extrude(&self, height: f64, round: Option<f64>) -> Result<Self, Box<Diagnostic>> {
        let round = match round {
            Some(round) => Some(least_depth(&self.blendable()?, round.min(height / 2.0))),
            None => None,
        };
        Ok(self
            .rewritten(&Extrusion { height, round })?
            .marked_flat(false))
    }

    /// A prism made by intersecting with a slab. It needs no new formula, so it cannot fail.
    pub fn plate(&self, height: f64) -> Self {
        Self::intersection(vec![self.clone(), slab(height)]).marked_flat(false)
    }

    /// Makes thin plates of the flat shapes, so that they can be seen. Later ones lie on top. If
    /// all are flat and fill the plane, it gives the box to show of them.
    pub fn make_plates(shapes: &mut [Self]) -> Option<Bounds> {
        // As a share of the radius of all the flat shapes together.
        const THICKNESS: f64 = 0.02;
        let flat = shapes.iter().filter(|shape| shape.is_flat());
        let boxes = flat
            .flat_map(Self::boxes)
            .map(|bounds| bounds.at_height(0.0, 0.0));
        let boxes: Vec<Bounds> = boxes.collect();
        let bounded = Bounds::hull_of(boxes.iter().copied().filter(|it| it.is_finite()));
        let extent = Bounds::hull_of(boxes).size();
        let fills_plane = bounded.is_empty()
            && extent.truncate().min_element() == f64::INFINITY
            && shapes.iter().all(Self::is_flat);
        let width = fills_plane.then(|| {
            let pattern = Self::union(shapes.to_vec()).pattern_width();
            pattern.unwrap_or(Bounds::NOTHING.or_nearby().size().x)
        });
        let size = width.map_or(bounded.radius(), |width| width / 2.0);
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
        width.map(|width| Bounds::centred(DVec3::new(width / 2.0, width / 2.0, thinnest)))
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
        let leaf = Leaf {
            extruded: true,
            ..Leaf::of_field(distance, piece.trust())
        };
        let prism = leaf.within(bounds);
        Ok(if paint.is_unset() {
            prism
        } else {
            prism.painted(paint)
        })
    }
}
