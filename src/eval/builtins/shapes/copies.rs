//! Copies of a shape on a grid, around an axis, or in a mirror.

use std::f64::consts::TAU;

use glam::DVec3;

use super::booleans::combine;
use super::costs::rebuild;
use super::transforms::{check_placement, pivoted};
use crate::eval::builtins::types::{
    Callable, Count, Counts, Direction2Or3, Size, Spacing, Vec2Or3,
};
use crate::eval::call::{Call, Named, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::Value;
use crate::scene::Shape;

builtins! { "Copies", call;
    /// Copies on a grid that is centred on the origin, and endless with no `count`. A spacing of 0
    /// leaves an axis alone. Copies may reach into each other's cells. In place of the shape, a
    /// function may make one from each cell's index, a vector that counts from `(0, 0, 0)`.
    #[example = "sphere(0.4).repeat((1, 1, 0), count: (4, 3, 1))\n\
        repeat(fn(i) => box(0.2 + i.x / 5), 1, count: (4, 1, 1)).translate(0, 0, 1)"]
    repeat(shape: Shape, spacing: Spacing, count: Option<Counts>) => {
        let spacing = if shape.is_flat() { spacing.with_z(0.0) } else { spacing };
        rebuild(call, &shape, || shape.repeat(spacing, count))
    },
    (function: Callable, spacing: Spacing, count: Counts) => {
        let count = std::array::from_fn(|axis| if spacing[axis] > 0.0 { count[axis] } else { 1 });
        call.pay_for_copies(
            count
                .iter()
                .fold(1, |all, &along| usize::saturating_mul(all, along as usize)),
            1,
        )?;
        let copy = |(index, middle): (DVec3, DVec3)| {
            check_placement(
                make_copy(call, &function, Value::numbers(&index.to_array()))?.translate(middle),
            )
        };
        let copies = Shape::grid_cells(spacing, count)
            .map(copy)
            .collect::<Result<_>>()?;
        combine(call, Shape::union, copies, 0.0, None)
    };

    /// Copies turned evenly about the z axis, which `smooth` blends. In place of the shape, a
    /// function may make one from each copy's index.
    #[example = "capsule((0.5, 0, 0), (1.5, 0, 0.5), 0.2).radial(7)"]
    radial(shape: Shape, count: Count, smooth: Size = 0.0) => {
        call.pay_for_copies(count as usize, shape.size())?;
        around(call, count, smooth, |_, _| Ok(shape.clone()))
    },
    (function: Callable, count: Count, smooth: Size = 0.0) => {
        call.pay_for_copies(count as usize, 1)?;
        around(call, count, smooth, |call, index| make_copy(call, &function, Value::Number(index)))
    };

    /// A shape and its mirror image, which `smooth` blends. With no `normal`, x changes sign.
    #[example = "capsule((0, 0, 0), (1, 0, 1), 0.2).symmetric(smooth: 0.2)"]
    symmetric(shape: Shape, normal: Option<Direction2Or3>, about: Named<Vec2Or3>,
        smooth: Size = 0.0) => {
        let image = pivoted(&shape, about, |shape| {
            shape.mirror(normal.unwrap_or(DVec3::X))
        })?;
        combine(call, Shape::union, vec![shape, image], smooth, None)
    };
}

/// The union of `count` copies turned evenly about z. `make` gives each from its index.
fn around(
    call: &mut Call,
    count: u32,
    smooth: f64,
    make: impl Fn(&mut Call, f64) -> Result<Shape>,
) -> Result<Shape> {
    let step = TAU / f64::from(count);
    let copy = |index: f64| Ok(make(call, index)?.rotate(DVec3::Z, index * step));
    let copies = (0..count).map(f64::from).map(copy).collect::<Result<_>>()?;
    combine(call, Shape::union, copies, smooth, None)
}

fn make_copy(call: &mut Call, function: &Value, index: Value) -> Result<Shape> {
    match call.apply(function, &[index])? {
        Value::Shape(shape) => Ok(shape),
        other => fail(
            format!("the function must give a shape, not {}", other.kind()),
            "`union()` is an empty shape",
        ),
    }
}
