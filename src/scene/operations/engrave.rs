//! Reliefs: a pattern cut into a surface, or raised from it.

use glam::DVec3;

use crate::diagnostic::Diagnostic;
use crate::scene::{Form, Paint, Shape, primitives};

impl Shape {
    /// Cuts `pattern` out, down to `depth` below the surface.
    pub fn engrave(&self, pattern: &Self, depth: f64) -> Result<Self, Box<Diagnostic>> {
        let cut = Self::difference(vec![self.clone(), self.stamp(pattern)]);
        let floor = self.offset(-depth)?.painted_like(pattern);
        Ok(Self::union(vec![cut, floor]))
    }

    /// Adds what there is of `pattern` up to `height` above the surface.
    pub fn emboss(&self, pattern: &Self, height: f64) -> Result<Self, Box<Diagnostic>> {
        let raised = Self::intersection(vec![self.offset(height)?, self.stamp(pattern)]);
        // Only a layer at the surface is kept. If it went deeper, its paint would show on later
        // cuts.
        let skin = raised.clipped(self.offset(-height)?.complement());
        Ok(Self::union(vec![self.clone(), skin.painted_like(pattern)]))
    }

    /// The pattern as a solid. A flat one reaches from above down to the middle of this shape, so
    /// that it does not mark the underside too.
    fn stamp(&self, pattern: &Self) -> Self {
        if !pattern.is_flat() || self.is_flat() {
            return pattern.clone();
        }
        let bounds = self.bounds();
        let middle = Some(bounds.centre().z)
            .filter(|z| z.is_finite())
            .unwrap_or(-1e30);
        pattern
            .clipped(primitives::plane(DVec3::NEG_Z, -middle))
            .marked_flat(false)
    }

    /// This shape with the constant paint that covers all of `other`, if there is one.
    fn painted_like(self, other: &Self) -> Self {
        let (mut shape, mut found) = (other, Paint::default());
        loop {
            shape = match shape.form() {
                Form::Painted(paint, child) if paint.as_constant().is_some() => {
                    found = found.over(paint);
                    child
                }
                Form::Placed(_, child) | Form::Offset(_, child) => child,
                _ if found.is_unset() => return self,
                _ => return self.painted(found),
            };
        }
    }
}
