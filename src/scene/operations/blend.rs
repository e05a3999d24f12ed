//! Smooth and bevelled booleans, and morphs. All of them mix the values of fields, so they first
//! make those like distances.

use crate::diagnostic::Diagnostic;
use crate::field::Expr;
use crate::scene::{Boolean, Combine, Form, Shape, Surface};

impl Shape {
    /// `combine(shapes)` with its joins blended over `radius`, where `combine` is `union`,
    /// `intersection` or `difference`. Fails if a formula is too large to be made a distance.
    pub fn blended(
        combine: fn(Vec<Self>) -> Self,
        shapes: Vec<Self>,
        radius: f64,
    ) -> Result<Self, Box<Diagnostic>> {
        if radius <= 0.0 || shapes.len() < 2 {
            return Ok(combine(shapes));
        }
        let shapes = shapes.iter().map(Self::blendable);
        let hard = combine(shapes.collect::<Result<_, _>>()?);
        Ok(match hard.form() {
            Form::Boolean(boolean) => Self::new(Form::Boolean(Boolean {
                blend: radius,
                ..boolean.clone()
            })),
            _ => hard,
        })
    }

    /// `combine(shapes)` with its joins bevelled, where `combine` is one of the three booleans.
    /// At a right angle, the bevel reaches `size` along each face. The result is one part.
    pub fn chamfered(
        combine: fn(Vec<Self>) -> Self,
        shapes: Vec<Self>,
        size: f64,
    ) -> Result<Self, Box<Diagnostic>> {
        let shapes = shapes.iter().map(Self::blendable);
        let shapes: Vec<Self> = shapes.collect::<Result<_, _>>()?;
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
        let growth = if boolean.combine == Combine::Union {
            size
        } else {
            0.0
        };
        let bounds = Self::new(Form::Offset(growth, hard.clone())).bounds();
        Ok(
            Self::from_surface(surface, bounds, hard.trust().loosened(1.5))
                .marked_flat(hard.is_flat()),
        )
    }

    /// This shape where `amount` is 0, and `other` where it is 1.
    pub fn morph(&self, other: &Self, amount: f64) -> Result<Self, Box<Diagnostic>> {
        let (a, b, position) = (self.blendable()?, other.blendable()?, Expr::position());
        let both = Self::union(vec![a.clone(), b.clone()]);
        both.fits_in_a_part(1)?;
        let surface = a
            .surface(&position)
            .mix(&b.surface(&position), &Expr::number(amount));
        let shape = Self::from_surface(surface, both.bounds(), both.trust().loosened(2.0));
        Ok(shape.marked_flat(both.is_flat()))
    }
}
