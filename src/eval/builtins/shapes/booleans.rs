//! Constructive solid geometry: hard, smooth and chamfered booleans, and engraving.

use super::costs::{pay_for_distance, pay_for_distance_bounds, rebuild};
use crate::diagnostic::limits;
use crate::eval::builtins::types::{Fraction, Size};
use crate::eval::call::{Call, Flattened, Named, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::operators::{check_same_dimension, no_inside};
use crate::scene::Shape;

builtins! { "Combining", call;
    /// All that lies in any of the shapes, like `a | b`. Lists stand for their shapes. `smooth`
    /// blends surfaces that come within that distance of each other, and their colours. `chamfer`
    /// bevels the joins instead.
    #[example = "union(sphere(1), box(1).translate(1, 0, 0), smooth: 0.3)"]
    union(shapes: Flattened<Shape>, smooth: Size = 0.0, chamfer: Named<Size>)
        => combine(call, Shape::union, shapes, smooth, chamfer);

    /// What lies in all of the shapes, like `a & b`.
    #[example = "intersection(box(1.5), sphere(1), chamfer: 0.1)"]
    intersection(shapes: Flattened<Shape>, smooth: Size = 0.0, chamfer: Named<Size>)
        => combine(call, Shape::intersection, shapes, smooth, chamfer);

    /// The first shape without the others, like `a - b`. A cut face has the cutter's colour if the
    /// cutter has one, and else the body's.
    #[example = "difference(box(1.5), sphere(1).color(\"gold\"), smooth: 0.1)"]
    difference(shapes: Flattened<Shape>, smooth: Size = 0.0, chamfer: Named<Size>)
        => combine(call, Shape::difference, shapes, smooth, chamfer);

    /// All that lies outside the shape.
    #[example = "box(1.5) & complement(sphere(1))"]
    complement(shape: Shape) => shape.complement();

    /// What lies in one of two shapes, but not in both.
    #[example = "xor(circle(1), rect(1.6).translate(1, 0))"]
    xor(a: Shape, b: Shape) => {
        check_same_dimension([&a, &b])?;
        call.budget().build_shape(4)?;
        a.xor(&b)
    };

    /// A shape between two others: `a` where `t` is 0, and `b` where it is 1.
    #[example = "morph(box(1.5).color(\"gold\"), torus(1, 0.3).color(\"teal\"), 0.4)"]
    morph(a: Shape, b: Shape, t: Fraction) => {
        check_same_dimension([&a, &b])?;
        let both = Shape::union(vec![a.clone(), b.clone()]);
        pay_for_distance_bounds(call, [&a, &b])?;
        rebuild(call, &both, || a.morph(&b, t))
    };

    /// Cuts a pattern into a surface, to an even depth. A flat pattern is stamped from above, onto
    /// the upper half of the shape.
    #[example = "sphere(1).engrave(star(5, 0.7, 0.3).color(\"gold\"), 0.06)"]
    engrave(shape: Shape, pattern: Shape, depth: Size) => {
        pay_for_engraving(call, &shape, &pattern)?;
        shape.engrave(&pattern, depth)
    };

    /// Raises a pattern on a surface, to an even height. A flat pattern is stamped from above.
    #[example = "sphere(1).emboss(star(5, 0.7, 0.3).color(\"gold\"), 0.06)"]
    emboss(shape: Shape, pattern: Shape, height: Size) => {
        pay_for_engraving(call, &shape, &pattern)?;
        shape.emboss(&pattern, height)
    };

    /// Cuts a channel where the surface of `along` crosses that of the shape.
    #[example = "sphere(1).groove(plane((0, 1, 2)), 0.15, 0.1)"]
    groove(shape: Shape, along: Shape, width: Size, depth: Size) => {
        pay_for_engraving(call, &shape, &along)?;
        pay_for_distance(call, &along)?;
        shape.engrave(&along.shell(width)?, depth)
    };
}

/// Joins shapes by `join`, with a blend or a chamfer if one is asked for.
pub fn combine(
    call: &mut Call,
    join: fn(Vec<Shape>) -> Shape,
    shapes: Vec<Shape>,
    smooth: f64,
    chamfer: Option<f64>,
) -> Result<Shape> {
    check_same_dimension(&shapes)?;
    limits::PARTS.check(shapes.iter().map(|shape| shape.size() as usize).sum())?;
    call.budget().build_shape(shapes.len() / 8)?;
    if smooth > 0.0 || chamfer.is_some() {
        if shapes.iter().any(Shape::has_drawings) {
            return no_inside(if smooth > 0.0 { "smooth" } else { "chamfer" });
        }
        pay_for_distance_bounds(call, &shapes)?;
    }
    match chamfer {
        Some(_) if smooth > 0.0 => fail(
            "a join cannot be both smooth and chamfered",
            "leave one out",
        ),
        Some(size) => rebuild(call, &Shape::union(shapes.clone()), || {
            Shape::chamfered(join, shapes, size)
        }),
        None => Shape::blended(join, shapes, smooth),
    }
}

fn pay_for_engraving(call: &mut Call, shape: &Shape, pattern: &Shape) -> Result<()> {
    if !pattern.is_flat() {
        check_same_dimension([shape, pattern])?;
    }
    call.budget().build_shape(8)?;
    call.budget()
        .spend(shape.operations().saturating_add(pattern.operations()) as usize)?;
    pay_for_distance(call, shape)
}
