//! Ways to combine shapes beyond the three booleans.

use glam::DVec3;

use super::{Combine, Form, Paint, Shape, Surface, primitives};
use crate::diagnostic::Diagnostic;
use crate::field::Expr;

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

impl Shape {
    /// `combine(shapes)` with its joins bevelled, where `combine` is one of the three booleans.
    /// At a right angle, the bevel reaches `size` along each face. The result is one part.
    pub fn chamfered(combine: fn(Vec<Self>) -> Self, shapes: Vec<Self>, size: f64) -> Result<Self> {
        let shapes = shapes.iter().map(Self::blendable);
        let shapes: Vec<Self> = shapes.collect::<Result<_>>()?;
        let joins = shapes.len() > 1;
        let hard = combine(shapes);
        let (Form::Boolean(boolean), true) = (hard.form(), joins) else {
            return Ok(hard);
        };
        hard.fits_in_a_part(2)?;
        let (position, sign) = (Expr::position(), boolean.combine.sign());
        let fields = boolean
            .operands
            .iter()
            .map(|operand| operand.field(&position) * sign);
        let bevel = Expr::number(size);
        let joined = fields.reduce(|a, b| a.min(&b).min((a + b - &bevel) * 0.5));
        let surface = Surface {
            distance: joined.expect("there are operands") * sign,
            paint: hard.surface(&position).paint,
        };
        let swell = if boolean.combine == Combine::Union {
            size
        } else {
            0.0
        };
        let bounds = Self::new(Form::Offset(swell, hard.clone())).bounds();
        Ok(
            Self::from_surface(surface, bounds, hard.trust().loosened(1.5))
                .marked_flat(hard.is_flat()),
        )
    }

    /// What lies in one of the two, but not in both.
    pub fn xor(&self, other: &Self) -> Self {
        let without = |a: &Self, b: &Self| Self::difference(vec![a.clone(), b.clone()]);
        Self::union(vec![without(self, other), without(other, self)])
    }

    /// This shape where `amount` is 0, and `other` where it is 1.
    pub fn morph(&self, other: &Self, amount: f64) -> Result<Self> {
        let (a, b, position) = (self.blendable()?, other.blendable()?, Expr::position());
        let both = Self::union(vec![a.clone(), b.clone()]);
        both.fits_in_a_part(1)?;
        let surface = a
            .surface(&position)
            .mix(&b.surface(&position), &Expr::number(amount));
        let shape = Self::from_surface(surface, both.bounds(), both.trust().loosened(2.0));
        Ok(shape.marked_flat(both.is_flat()))
    }

    /// Cuts `pattern` out, down to `depth` below the surface.
    pub fn engrave(&self, pattern: &Self, depth: f64) -> Result<Self> {
        let cut = Self::difference(vec![self.clone(), self.stamp(pattern)]);
        let floor = self.offset(-depth)?.painted_like(pattern);
        Ok(Self::union(vec![cut, floor]))
    }

    /// Adds what there is of `pattern` up to `height` above the surface.
    pub fn emboss(&self, pattern: &Self, height: f64) -> Result<Self> {
        let raised = Self::intersection(vec![self.offset(height)?, self.stamp(pattern)]);
        // Were it to reach as deep as the body, its paint would show on later cuts.
        let skin = raised.clipped(self.offset(-height)?.complement());
        Ok(Self::union(vec![self.clone(), skin.painted_like(pattern)]))
    }

    /// A flat pattern reaches down to the middle of a solid.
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

    /// With the paint that all of `other` has, if it has one.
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
