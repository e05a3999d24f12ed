//! Offsets and shells, and turning a field into a distance for them.

use super::rewrite::Rewrite;
use crate::diagnostic::Diagnostic;
use crate::field::{Expr, vector};
use crate::scene::{Bounds, Form, Shape, Surface, Trust};

impl Shape {
    /// Moves the surface outwards, or inwards if `distance` is negative.
    pub fn offset(&self, distance: f64) -> Result<Self, Box<Diagnostic>> {
        Ok(Self::new(Form::Offset(
            distance,
            self.normalised(|trust| trust.metric)?,
        )))
    }

    /// A wall on the surface, half inside it and half outside.
    pub fn shell(&self, thickness: f64) -> Result<Self, Box<Diagnostic>> {
        let metric = self.normalised(|trust| trust.metric)?;
        Ok(metric
            .offset(thickness / 2.0)?
            .clipped(metric.offset(-thickness / 2.0)?.complement()))
    }

    /// The same solid, with a field that grows enough like a distance to be blended.
    pub(super) fn blendable(&self) -> Result<Self, Box<Diagnostic>> {
        self.normalised(|trust| trust.metric || trust.lipschitz)
    }

    /// The same solid, with the field of each piece that is not `good_enough` divided by its slope.
    /// That is the distance to first order.
    pub fn normalised(&self, good_enough: fn(Trust) -> bool) -> Result<Self, Box<Diagnostic>> {
        self.rewritten(&Normalise { good_enough })
    }
}

struct Normalise {
    good_enough: fn(Trust) -> bool,
}

impl Rewrite for Normalise {
    fn skips(&self, shape: &Shape) -> bool {
        (self.good_enough)(shape.trust())
    }

    fn distributes_over(&self, shape: &Shape) -> bool {
        // Going into a stretched blend or offset alters it a little, so those of up to so many
        // operations stay whole.
        const LARGE: u64 = 600;
        match shape.form() {
            Form::Boolean(boolean) if boolean.blend == 0.0 => true,
            Form::Boolean(_) | Form::Offset(..) => shape.operations() > LARGE,
            _ => true,
        }
    }

    fn apply(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>> {
        // About how many times larger a field is with its gradient.
        const GROWTH: u64 = 4;
        piece.fits_in_a_part(GROWTH)?;
        let Surface { distance, paint } = piece.surface(&Expr::position());
        let (trust, slope) = (piece.trust(), vector::length(&distance.gradient()));
        // Known limits on the slope keep its intervals tight at creases.
        let flattest = Expr::number((0.5 / trust.slack).max(1e-18));
        let slope = if trust.lipschitz {
            slope.clamp(flattest, 1.0)
        } else {
            slope.max(flattest)
        };
        let (bounds, slack) = if trust.lipschitz {
            (piece.bounds(), trust.slack)
        } else {
            (Bounds::EVERYTHING, 1.0)
        };
        let trust = Trust {
            lipschitz: false,
            metric: true,
            slack,
        };
        let normalised = Shape::from_surface(
            Surface {
                distance: distance / slope,
                paint,
            },
            bounds,
            trust,
        );
        Ok(if piece.trust().lipschitz {
            normalised
        } else {
            normalised.boxed(piece.bounds())
        })
    }
}
