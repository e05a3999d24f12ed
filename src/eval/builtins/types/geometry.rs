//! Counts, points, paths and matrices as arguments. None may depend on position.

use glam::{DAffine3, DMat3, DVec2, DVec3, DVec4};

use super::general::{bounded, count, direction, size};
use crate::diagnostic::limits;
use crate::eval::budget::cost;
use crate::eval::call::{ArgumentSite, ArgumentType, Call, types};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Numeral, Value, whole};

/// A whole number from 1.
pub struct Count;
/// A number from 0 to 1. One that strays by a rounding error is clamped.
pub struct Fraction;
pub struct Positive;
pub struct Vec2;
pub struct Sizes2;
/// A point. With 2 components it lies in the xy plane.
pub struct Vec2Or3;
/// The same, but not zero.
pub struct Direction2Or3;
/// A length for each axis, or one for all. A missing z is 0.
pub struct Spacing;
/// A [`Count`] for each axis, or one for all. A missing z is 1.
pub struct Counts;
/// A list of at least two [`Vec2`].
pub struct Points2;
/// A list of at least two [`Vec2Or3`].
pub struct Path;
/// An invertible affine transform, given by its rows.
pub struct Matrix;

types! { value, argument, call;
    Count -> u32, "a number", Value::Number(number) => match *number {
        near if let Some(count @ 1.0..) = whole(near) => bounded(count)? as u32,
        other => call.refuse("be whole and at least 1", Numeral(other), "`round(n)` is whole")?,
    };
    Fraction -> f64, "a number", Value::Number(number) => match *number {
        near if (-1e-9..1.0 + 1e-9).contains(&near) => near.clamp(0.0, 1.0),
        other => call.refuse("lie between 0 and 1", Numeral(other), "`clamp(n, 0, 1)` does")?,
    };
    Positive -> f64, "a number", Value::Number(number) => match *number {
        enough if enough * limits::MAGNITUDE.max as f64 >= 1.0 => bounded(enough)?,
        other => call.refuse("be more than 0", Numeral(other), "`max(n, 0.001)` is")?,
    };

    Vec2 -> DVec2, "a vector of 2", _ if width(value) == 2
        => padded(value, 0.0, bounded)?.truncate();
    Sizes2 -> DVec2, "a number or a vector of 2", _ if matches!(width(value), 1 | 2)
        => padded(value, 0.0, |n| size(n, call))?.truncate();
    Vec2Or3 -> DVec3, "a vector of 2 or 3", _ if matches!(width(value), 2 | 3)
        => padded(value, 0.0, bounded)?;
    Direction2Or3 -> DVec3, "a vector of 2 or 3", _ if matches!(width(value), 2 | 3)
        => direction(padded(value, 0.0, Ok)?, call)?;
    Spacing -> DVec3, "a number or a vector", _ if matches!(width(value), 1..=3)
        => padded(value, 0.0, |n| size(n, call))?;
    Counts -> [u32; 3], "a number or a vector", _ if matches!(width(value), 1..=3)
        => padded(value, 1.0, |n| count(n, call))?.as_uvec3().to_array();

    Points2 -> Vec<DVec2>, "a list of points", Value::List(list)
        => points::<Vec2>(&list.items, argument, call)?;
    Path -> Vec<DVec3>, "a list of points", Value::List(list)
        => points::<Vec2Or3>(&list.items, argument, call)?;
    Matrix -> DAffine3, "a list of rows", Value::List(list) => matrix(&list.items, call)?;
}

/// How many plain numbers a number or a vector has; zero for any other value.
pub fn width(value: &Value) -> usize {
    match value {
        Value::Number(_) => 1,
        Value::Vector(parts) if parts.iter().all(|part| part.as_number().is_some()) => parts.len(),
        _ => 0,
    }
}

/// A vector's components with `rest` after them, or a number in every place.
pub fn components(value: &Value, rest: f64) -> DVec4 {
    let component = |axis: f64| value.as_number().or_else(|| value.item(axis)?.as_number());
    DVec4::from([0.0, 1.0, 2.0, 3.0].map(|axis| component(axis).unwrap_or(rest)))
}

fn padded(value: &Value, rest: f64, check: impl Fn(f64) -> Result<f64>) -> Result<DVec3> {
    let DVec4 { x, y, z, .. } = components(value, rest);
    Ok(DVec3::new(check(x)?, check(y)?, check(z)?))
}

fn points<T: ArgumentType>(
    items: &[Value],
    argument: &ArgumentSite,
    call: &mut Call,
) -> Result<Vec<T::Out>> {
    if items.len() < 2 {
        return call.refuse(
            "have at least 2 points",
            items.len(),
            "write `[(0, 0), (1, 0), …]`",
        );
    }
    call.budget().spend(cost::ALLOCATION * items.len())?;
    let point = |item: &Value| {
        T::cast(item, argument, call).unwrap_or_else(|| {
            call.refuse(
                "hold only points",
                item.kind(),
                &format!("each is {}", T::EXPECTS),
            )
        })
    };
    items.iter().map(point).collect()
}

fn matrix(rows: &[Value], call: &Call) -> Result<DAffine3> {
    let hint = "each row is a vector of 3, or of 4 with a translation last";
    let [x, y, z] = rows else {
        return call.refuse("have 3 rows", rows.len(), hint);
    };
    if let Some(row) = rows.iter().find(|row| width(row) < 3) {
        return call.refuse("hold only rows", row.kind(), hint);
    }
    let [x, y, z] = [x, y, z].map(|row| components(row, 0.0));
    bounded(x.abs().max(y.abs()).max(z.abs()).max_element())?;
    let linear = DMat3::from_cols(x.truncate(), y.truncate(), z.truncate());
    // The determinant is compared with the most that rows of these lengths could give.
    let volume: f64 = (0..3).map(|row| linear.col(row).length()).product();
    if linear.determinant().abs() <= (1e-9 * volume).max(1e-30) {
        return fail(
            "this matrix flattens the shape to nothing",
            "its determinant must not be 0",
        );
    }
    Ok(DAffine3::from_mat3_translation(
        linear.transpose(),
        DVec3::new(x.w, y.w, z.w),
    ))
}
