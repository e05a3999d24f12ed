use super::call::Call;
use super::modifiers::measured;
use super::types::{Flat, Size};
use crate::diagnostic::limits;
use crate::eval::Result;
use crate::scene::Shape;

builtins! { "Booleans", call;
    /// All that lies in any of the shapes, like `a | b`. Lists stand for their shapes. `smooth`
    /// blends surfaces that come within that distance of each other.
    #[example = "union(sphere(1), box(1).translate(1, 0, 0), smooth: 0.3)"]
    union(shapes: Flat<Shape>, smooth: Size = 0.0) => combine(call, Shape::union, shapes, smooth);

    /// What lies in all of the shapes, like `a & b`.
    #[example = "intersection(box(1.5), sphere(1), smooth: 0.1)"]
    intersection(shapes: Flat<Shape>, smooth: Size = 0.0)
        => combine(call, Shape::intersection, shapes, smooth);

    /// The first shape without the others, like `a - b`.
    #[example = "difference(box(1.5), sphere(1), smooth: 0.1)"]
    difference(shapes: Flat<Shape>, smooth: Size = 0.0)
        => combine(call, Shape::difference, shapes, smooth);

    /// All that lies outside the shape.
    #[example = "box(1.5) & complement(sphere(1))"]
    complement(shape: Shape) => shape.complement();
}

fn combine(
    call: &mut Call,
    join: fn(Vec<Shape>) -> Shape,
    shapes: Vec<Shape>,
    smooth: f64,
) -> Result<Shape> {
    limits::PARTS.check(shapes.iter().map(|shape| shape.size() as usize).sum())?;
    call.budget().build_shape(shapes.len() / 8)?;
    if smooth > 0.0 {
        let mut formulas = shapes.iter().filter(|shape| !shape.trust().lipschitz);
        formulas.try_for_each(|shape| measured(call, shape))?;
    }
    Shape::blended(join, shapes, smooth)
}
