//! Bending space.

use std::array::from_fn;

use glam::DVec3;

use super::rewrite::Rewrite;
use super::{Bounds, Paint, Shape, Trust, primitives};
use crate::diagnostic::Diagnostic;
use crate::field::{Expr, Point, vector};

/// A map from each point of the result to the point of the original that shows there.
pub struct Warp<'a> {
    pub map: Point,
    /// The most that the map stretches or squeezes a length, if that is known.
    pub stretch: Option<f64>,
    /// Bounds of the result, from bounds of the original.
    pub bounds: &'a dyn Fn(Bounds) -> Bounds,
}

impl Shape {
    pub fn warped(&self, warp: &Warp) -> Result<Self, Box<Diagnostic>> {
        self.rewritten(warp)
    }

    /// Turns each slice about z by `rate * z`.
    pub fn twist(&self, rate: f64) -> Result<Self, Box<Diagnostic>> {
        let [x, y, z] = Expr::position();
        let reach = Bounds::hull_of(self.boxes().into_iter().map(swept))
            .max
            .x
            .max(0.0);
        let angle = &z * Expr::number(rate);
        let (sin, cos) = (angle.sin(), angle.cos());
        let turned = [&x * &cos + &y * &sin, &y * &cos - &x * &sin];
        if !reach.is_finite() {
            let [x, y] = turned;
            return self.warped(&Warp {
                map: [x, y, z],
                stretch: None,
                bounds: &swept,
            });
        }
        // The shear grows with the radius, so the map holds still outside a cylinder that has the
        // shape well inside it. There, the distance to the shape's own cylinder takes over.
        let limit = 1.15 * reach + f64::MIN_POSITIVE;
        let radius = vector::length(&[x, y]);
        let inward = Expr::number(limit) / radius.max(Expr::number(limit));
        let shear = (rate * limit).abs();
        let map = from_fn(|axis| {
            turned
                .get(axis)
                .map_or_else(|| z.clone(), |along| along * &inward)
        });
        let twisted = self.warped(&Warp {
            map,
            stretch: Some(0.5 * (shear + shear.hypot(2.0))),
            bounds: &swept,
        })?;
        Ok(twisted.clipped(primitives::column(1.01 * reach)))
    }
}

impl Rewrite for Warp<'_> {
    fn enters(&self, _: &Shape) -> bool {
        true
    }

    fn piece(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>> {
        piece.fits_in_a_part(1)?;
        let trust = match self.stretch {
            Some(stretch) => piece.trust().loosened(stretch * stretch),
            None => Trust::FORMULA,
        };
        let field = piece.field(&self.map) * Expr::number(self.scale());
        Ok(Shape::from_field(
            field,
            (self.bounds)(piece.bounds()),
            trust,
        ))
    }

    fn scale(&self) -> f64 {
        self.stretch.map_or(1.0, f64::recip)
    }

    fn paint(&self, paint: &Paint) -> Paint {
        paint.at(|| self.map.clone())
    }
}

/// Holds the box however it is turned about z.
fn swept(bounds: Bounds) -> Bounds {
    if bounds.is_empty() {
        return bounds;
    }
    let reach = bounds.min.abs().max(bounds.max.abs()).truncate().length();
    Bounds::new(
        DVec3::new(-reach, -reach, bounds.min.z),
        DVec3::new(reach, reach, bounds.max.z),
    )
}
