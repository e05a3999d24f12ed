//! Offsets, and warps of space that are not affine.

use super::costs::{pay_for_distance, pay_for_distance_bounds, rebuild};
use crate::eval::builtins::types::{Callable, Number, Size, SolidShape, Spacing};
use crate::eval::call::{Call, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Value, operators};
use crate::field::Expr;
use crate::scene::Shape;

/// The price in steps of searching for a bound on the slope of a formula that has no plain one.
const SLOPE_STEPS: usize = 200_000;

builtins! { "Modifiers", call;
    /// Moves the surface outwards by `d`, which rounds its edges, or inwards if `d` is negative.
    #[example = "box(1).offset(0.2)"]
    offset(shape: Shape, d: Number) => {
        pay_for_distance(call, &shape)?;
        shape.offset(d)
    };

    /// Leaves only a wall, half inside the surface and half outside.
    #[example = "sphere(1).shell(0.1) & plane((0, 0, 1), 0)"]
    shell(shape: Shape, thickness: Size) => {
        pay_for_distance(call, &shape)?;
        call.budget().build_shape(3)?;
        shape.shell(thickness)
    };

    /// Turns each slice about z by `rate * z`.
    #[example = "box(1, 1, 3).twist(30deg)"]
    twist(shape: SolidShape, rate: Number) => rebuild(call, &shape, || shape.twist(rate));

    /// Scales each slice about z by `1 + rate * z`, and ends the shape where that reaches 0.
    #[example = "box(1, 1, 2).taper(-0.4)"]
    taper(shape: SolidShape, rate: Number) => rebuild(call, &shape, || shape.taper(rate));

    /// Curves the x axis towards +y, by the angle `rate` for each unit of its length: into a circle
    /// of radius `1 / rate`. What reaches beyond the whole circle, or past its centre, is lost.
    #[example = "box(4, 0.3, 1).bend(45deg)"]
    bend(shape: Shape, rate: Number) => rebuild(call, &shape, || shape.bend(rate));

    /// Cuts a shape through the origin, moves the halves apart by these lengths, and fills the gap.
    #[example = "torus(0.5, 0.15).elongate((1, 0.5, 0))"]
    elongate(shape: Shape, by: Spacing) => rebuild(call, &shape, || shape.elongate(by));

    /// Moves the surface outwards by a formula of position, or inwards where that is negative.
    #[example = "sphere(1).displace(0.1 * noise(3 * p))"]
    displace(shape: Shape, amount: Expr) => {
        pay_for_distance_bounds(call, [&shape])?;
        pay_for_formulas(call, &shape, std::slice::from_ref(&amount))?;
        rebuild(call, &shape, || kept_flat(&shape, shape.displace(&amount)?))
    };

    /// Bends space by a function: each point `q` shows what the shape has at `function(q)`. The
    /// result is cut to `within`, which also saves a search for where it lies.
    #[example = "box(3, 1, 0.2).warp(fn(q) => q + (0, 0, 0.2 * sin(3 * q.x)))"]
    warp(shape: Shape, function: Callable, within: Option<Shape>) => {
        operators::check_same_dimension([&shape].into_iter().chain(&within))?;
        let map = point_map(call, &function, shape.is_flat())?;
        pay_for_formulas(call, &shape, &map)?;
        call.budget()
            .spend(within.as_ref().map_or(0, Shape::operations) as usize)?;
        if !Shape::warp_is_bounded(&map)
            && !within
                .as_ref()
                .is_some_and(|within| within.bounds().is_finite())
        {
            call.budget().search_bounds()?;
        }
        rebuild(call, &shape, || {
            kept_flat(&shape, shape.warp(&map, within.as_ref())?)
        })
    };
}

/// Pays for bounding the slope of formulas, and for a copy of them in each part.
fn pay_for_formulas(call: &mut Call, shape: &Shape, formulas: &[Expr]) -> Result<()> {
    let size = call.budget().finish_formula(formulas)?;
    let bounded = formulas
        .iter()
        .all(|formula| formula.slope_bounds().most.is_finite());
    call.budget()
        .spend(if bounded { 0 } else { SLOPE_STEPS + 200 * size })?;
    call.budget()
        .spend(size.saturating_mul(8 * shape.size() as usize))
}

/// A formula may mention z, which is 0 throughout a flat shape.
fn kept_flat(original: &Shape, changed: Shape) -> Result<Shape> {
    if original.is_flat() {
        changed.slice(0.0)
    } else {
        Ok(changed)
    }
}

/// What a user's function makes of the position, which has 2 components for a flat shape.
fn point_map(call: &mut Call, function: &Value, flat: bool) -> Result<[Expr; 3]> {
    let (mut map, width) = (Expr::position(), if flat { 2 } else { 3 });
    let position = Value::Vector(map[..width].iter().cloned().map(Value::Formula).collect());
    match call.apply(function, &[position])? {
        Value::Vector(parts) if parts.len() == width => {
            for (axis, part) in map.iter_mut().zip(parts.iter().filter_map(Value::as_expr)) {
                *axis = part;
            }
            Ok(map)
        }
        other => fail(
            format!(
                "the function must give a vector of {width}, not {}",
                other.kind()
            ),
            "it takes a point and gives a point",
        ),
    }
}
