//! Domain warps: a shape is deformed by evaluating its field at a mapped position.

use std::array::from_fn;

use glam::DVec3;

use super::rewrite::Rewrite;
use super::slope::clamped;
use crate::diagnostic::Diagnostic;
use crate::field::{Expr, Point, vector};
use crate::scene::{Bounds, Paint, Shape, Trust, primitives};

/// A map from each point of the result to the point of the original that shows there.
pub struct Warp<'a> {
    map: Point,
    /// The most that the map stretches or squeezes a length, if that is known.
    stretch: Option<f64>,
    /// Whether distances near the surface stay as they are.
    isometric: bool,
    /// Bounds of the result, from bounds of the original that are not empty.
    bounds: &'a dyn Fn(Bounds) -> Bounds,
}

impl<'a> Warp<'a> {
    pub fn new(map: Point, stretch: Option<f64>, bounds: &'a dyn Fn(Bounds) -> Bounds) -> Self {
        Self {
            map,
            stretch,
            isometric: false,
            bounds,
        }
    }

    /// A warp that keeps distances near the surface, and so the shape's trust.
    pub fn isometric(map: Point, bounds: &'a dyn Fn(Bounds) -> Bounds) -> Self {
        Self {
            isometric: true,
            ..Self::new(map, Some(1.0), bounds)
        }
    }
}

impl Shape {
    /// Applies the warp to each leaf.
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
            return self.warped(&Warp::new([x, y, z], None, &swept));
        }
        // The shear grows with the radius, so the map clamps the radius to a cylinder that has the
        // shape well inside it. Outside that, the distance to a closer cylinder takes over.
        let limit = 1.15 * reach + f64::MIN_POSITIVE;
        let radius = vector::length(&[x, y]);
        let inward = Expr::number(limit) / radius.max(Expr::number(limit));
        let shear = (rate * limit).abs();
        let map = from_fn(|axis| {
            turned
                .get(axis)
                .map_or_else(|| z.clone(), |along| along * &inward)
        });
        // The greatest singular value of that shear.
        let stretch = 0.5 * (shear + shear.hypot(2.0));
        let twisted = self.warped(&Warp::new(map, Some(stretch), &swept))?;
        Ok(twisted.clipped(primitives::column(1.01 * reach)))
    }

    /// Scales each slice about z by `1 + rate * z`. Nothing is left where that is negative.
    pub fn taper(&self, rate: f64) -> Result<Self, Box<Diagnostic>> {
        // Below this factor the field would shrink too much to step by, so rays use intervals.
        const NARROWEST: f64 = 0.15;
        let factors = |bounds: Bounds| {
            [bounds.min.z, bounds.max.z].map(|z| (1.0 + rate * z.clamp(-1e30, 1e30)).max(1e-9))
        };
        let tapered = |bounds: Bounds| {
            let scaled = |factor: f64| {
                let factors = DVec3::new(factor, factor, 1.0);
                Bounds::new(bounds.min * factors, bounds.max * factors)
            };
            Bounds::hull_of(factors(bounds).map(scaled))
        };
        let ([x, y, z], original) = (Expr::position(), self.bounds());
        let ([a, b], reach) = (factors(original), swept(original).max.x);
        let factor =
            (&z * Expr::number(rate) + 1.0).clamp(Expr::number(a.min(b)), Expr::number(a.max(b)));
        if !original.is_finite() || a.min(b) < NARROWEST {
            let whole = self.warped(&Warp::new([x / &factor, y / factor, z], None, &tapered))?;
            let beyond_tip =
                primitives::half_space(DVec3::Z * -rate.signum(), rate.abs().recip().min(1e30));
            return Ok(Self::intersection(vec![whole, beyond_tip]));
        }
        // As in a twist, the map stops changing well outside the shape, and a clipping box takes
        // over.
        let limit = 1.5 * reach + f64::MIN_POSITIVE;
        let radius = vector::length(&[x.clone(), y.clone()]);
        let divisor = factor.max(radius * Expr::number(limit.recip().min(1e30)));
        let (across, shear) = (a.min(b).recip(), (rate * limit).abs() / a.min(b));
        let stretch = 0.5 * ((across + 1.0).hypot(shear) + (across - 1.0).hypot(shear));
        let map = [x / &divisor, y / divisor, z];
        let warp = Warp::new(map, Some(stretch.max(a.max(b).sqrt())), &tapered);
        Ok(self.warped(&warp)?.boxed(tapered(original)))
    }

    /// Cuts the shape at the origin along each axis, moves the halves `by` apart and fills the gap.
    pub fn elongate(&self, by: DVec3) -> Result<Self, Box<Diagnostic>> {
        let (position, half) = (Expr::position(), by / 2.0);
        let map = vector::subtract(&position, &clamped(Bounds::centred(half)));
        let longer = |bounds: Bounds| Bounds::new(bounds.min - half, bounds.max + half);
        self.warped(&Warp::isometric(map, &longer))
    }
}

impl Rewrite for Warp<'_> {
    fn distributes_over(&self, _: &Shape) -> bool {
        true
    }

    fn apply(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>> {
        piece.fits_in_a_part(1)?;
        let trust = match self.stretch {
            _ if self.isometric => piece.trust(),
            Some(stretch) => piece.trust().loosened(stretch * stretch),
            None => Trust::FORMULA,
        };
        let field = piece.field(&self.map) * Expr::number(self.scale());
        let bounds = Some(piece.bounds()).filter(|bounds| !bounds.is_empty());
        Ok(Shape::from_field(
            field,
            bounds.map_or(Bounds::NOTHING, self.bounds),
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

/// A box that holds this one however it is turned about z.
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
