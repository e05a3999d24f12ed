//! Bends the x axis into an arc.
//!
//! The map is to polar coordinates, which are singular at the arc's centre and jump at a seam
//! behind it. So each piece's field is capped at a value that it reaches before either place, which
//! makes it constant there. A shape too near to them gets a plain warp, which rays trace with
//! intervals.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec2;

use super::rewrite::Rewrite;
use super::warp::Warp;
use crate::diagnostic::Diagnostic;
use crate::field::{Expr, Point};
use crate::scene::primitives::{clip_box, inside_circle};
use crate::scene::{Bounds, Combine, Form, Paint, Shape, Surface};

impl Shape {
    /// Curves the x axis towards +y by `rate` radians for each unit of length.
    pub fn bend(&self, rate: f64) -> Result<Self, Box<Diagnostic>> {
        let straight_bounds = self.bounds();
        let size = straight_bounds.at_height(0.0, 0.0).radius();
        // The map divides by the rate, so a rate of zero becomes one too small to see.
        let rate = rate
            .abs()
            .max((1e-5 / size).clamp(1e-15, 1e6))
            .copysign(rate);
        let [x, y, z] = Expr::position();
        let curvature = Expr::number(rate);
        let (across, along) = (&x * &curvature, 1.0 - &y * &curvature);
        let inwards = inside_circle(&x, &y, &curvature);
        let map = [across.atan2(along) / curvature, inwards, z];

        let [inner, outer] = if rate > 0.0 {
            [straight_bounds.max.y, -straight_bounds.min.y]
        } else {
            [-straight_bounds.min.y, straight_bounds.max.y]
        };
        let to_centre = rate.abs().recip() - inner;
        let to_seam = PI / rate.abs() - straight_bounds.max.x.max(-straight_bounds.min.x);
        let margin = (0.4 * to_centre).min(0.95 * to_seam).min(size);
        if !size.is_finite() || margin <= 0.01 * size {
            return self.warped(&Warp::new(map, None, &|bounds| bent(bounds, rate)));
        }
        self.rewritten(&Bend {
            map,
            rate,
            straight_bounds: straight_bounds.grown(0.1 * margin),
            cap: 0.9 * margin,
            least_stretch: (1.0 - rate.abs() * (inner + margin)).min(1.0),
            most_stretch: (1.0 + rate.abs() * outer).max(1.0),
        })
    }
}

struct Bend {
    map: Point,
    rate: f64,
    /// Holds the straight shape. Pieces are cut to it, which bounds the endless ones.
    straight_bounds: Bounds,
    /// The greatest value that a piece's field keeps.
    cap: f64,
    /// The least and the most that a length is multiplied by, where fields are below the cap.
    least_stretch: f64,
    most_stretch: f64,
}

impl Rewrite for Bend {
    fn distributes_over(&self, shape: &Shape) -> bool {
        match shape.form() {
            // A smooth union of capped fields would fill space.
            Form::Boolean(boolean) => {
                boolean.blend == 0.0
                    || (boolean.combine == Combine::Intersection && boolean.blend < 0.5 * self.cap)
            }
            Form::Offset(..) => false,
            _ => true,
        }
    }

    fn apply(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>> {
        piece.fits_in_a_part(1)?;
        let Surface { distance, paint } = piece.surface(&self.map);
        let capped = distance
            .max(clip_box(self.straight_bounds).field(&self.map))
            .min(Expr::number(self.cap));
        let bounds = bent(piece.bounds().intersection(self.straight_bounds), self.rate);
        let far = clip_box(bounds.grown(0.1 * self.cap)).field(&Expr::position());
        let distance = (capped * Expr::number(self.least_stretch)).max(far);
        let trust = piece
            .trust()
            .loosened(2.0 * self.most_stretch / self.least_stretch);
        Ok(Shape::from_surface(
            Surface { distance, paint },
            bounds.grown(0.1 * self.cap),
            trust,
        ))
    }

    fn scale(&self) -> f64 {
        self.least_stretch
    }

    fn paint(&self, paint: &Paint) -> Paint {
        paint.at(|| self.map.clone())
    }
}

/// A box that holds the sector of a ring that `bounds` becomes.
fn bent(bounds: Bounds, rate: f64) -> Bounds {
    if bounds.is_empty() {
        return bounds;
    }
    if !bounds.size().y.is_finite() {
        return Bounds::EVERYTHING.at_height(bounds.min.z, bounds.max.z);
    }
    let ends = [bounds.min.x, bounds.max.x].map(|x| (x * rate).clamp(-PI, PI));
    let (first, last) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    let angles = (-2..=2).map(|quarter| (f64::from(quarter) * FRAC_PI_2).clamp(first, last));
    let corners = angles.flat_map(|angle| {
        [bounds.min.y, bounds.max.y].map(|y| {
            let radius = rate.recip() - y;
            let point = DVec2::new(radius * angle.sin(), rate.recip() - radius * angle.cos());
            Bounds::flat(point, point)
        })
    });
    Bounds::hull_of(corners).at_height(bounds.min.z, bounds.max.z)
}
