//! Numbers, vectors, colours and other arguments that all kinds of built-in take.

use std::rc::Rc;

use glam::DVec3;

use crate::diagnostic::{Diagnostic, limits};
use crate::eval::budget::cost;
use crate::eval::call::{ArgumentSite, ArgumentType, Call, types};
use crate::eval::color;
use crate::eval::error::Result;
use crate::eval::value::{Numeral, Value, whole};
use crate::field::{Condition, Expr};

/// A number that goes into the scene, and so is within `limits::MAGNITUDE`.
pub struct Number;
/// A [`Number`] that is not negative.
pub struct Size;
/// In radians. It warns of a number that looks like degrees.
pub struct Angle;
/// A scale factor, which is not too near zero.
pub struct Factor;
pub struct Vec3;
/// A vector of 3 that is not zero. It is not normalised.
pub struct Direction;
/// A [`Size`] for each axis, or one for all.
pub struct Sizes;
/// A [`Factor`] for each axis, or one for all.
pub struct Factors;
/// A CSS colour or sRGB components, which may depend on position.
pub struct Color;
/// A colour that does not depend on position.
pub struct FixedColor;
/// A number or a vector, or a colour's name as a vector.
pub struct RampStop;
/// A number that may depend on position. Unlike an `Expr` argument, it may have free variables.
pub struct Scalar;
pub struct Callable;
/// Anything with items.
pub struct Sequence;
/// A number or a vector, which may depend on position.
pub struct Numeric;
/// A vector of any size, which may depend on position.
pub struct Vector;
/// A vector of 3, which may depend on position.
pub struct FormulaVec3;
/// A vector of 2, which may depend on position. It gets a z of 0.
pub struct FormulaVec2;

types! { value, argument, call;
    Value -> Value, "any value", _ => value.clone();
    bool -> bool, "a boolean", Value::Bool(truth) => *truth;
    Callable -> Value, "a function", _ if value.is_function() => value.clone();
    Sequence -> Value, "a list or a range", _ if value.count().is_some() => value.clone();

    Number -> f64, "a number", Value::Number(number) => bounded(*number)?;
    Size -> f64, "a number", Value::Number(number) => size(*number, call)?;
    Factor -> f64, "a number", Value::Number(number) => factor(*number, call)?;
    Angle -> f64, "an angle", Value::Number(number) => angle(*number, argument, call);

    Vec3 -> DVec3, "a vector of 3", _ if is_vec3(value) => checked_vec3(value, bounded)?;
    Direction -> DVec3, "a vector of 3", _ if is_vec3(value)
        => direction(checked_vec3(value, Ok)?, call)?;
    Sizes -> DVec3, "a number or a vector of 3", _ if is_number_or_vec3(value)
        => checked_vec3(value, |n| size(n, call))?;
    Factors -> DVec3, "a number or a vector of 3", _ if is_number_or_vec3(value)
        => checked_vec3(value, |n| factor(n, call))?;

    Numeric -> Value, "a number or a vector",
        Value::Number(_) | Value::Formula(_) | Value::Vector(_) => value.clone();
    Vector -> Rc<[Value]>, "a vector", Value::Vector(parts) => parts.clone();
    FormulaVec3 -> [Value; 3], "a vector of 3",
        Value::Vector(parts) if parts.len() == 3 => std::array::from_fn(|axis| parts[axis].clone());
    FormulaVec2 -> [Value; 3], "a vector of 2", Value::Vector(parts) if parts.len() == 2
        => [parts[0].clone(), parts[1].clone(), Value::Number(0.0)];
    Expr -> Expr, "a formula of position", _ if value.is_scalar() => formula(value, call)?;
    Condition -> Condition, "a condition on position", Value::Bool(_) | Value::Condition(_)
        => value.as_condition().unwrap_or_else(|| Condition::constant(false));
    Color -> [Expr; 3], "a colour's name or a vector of 3", _ if is_color(value)
        => color_channels(value, call)?;
    FixedColor -> DVec3, "a colour's name or a vector of 3", _ if is_fixed_color(value)
        => color_channels(value, call)?.map(|it| it.as_constant().unwrap_or_default()).into();
    RampStop -> Value, "a number, a vector or a colour",
        _ if Numeric::accepts(value) || is_color(value) => match value {
            Value::Text(_) => {
                let channels = color_channels(value, call)?;
                call.computed(&channels, 0)?
            }
            numeric => numeric.clone(),
        };
    String -> String, "a string", Value::Text(text)
        => { call.budget().spend(text.text.len() / cost::BYTES_PER_STEP)?; text.text.clone() };
    Scalar -> Expr, "a number", _ if value.is_scalar()
        => value.as_expr().unwrap_or_else(|| 0.0.into());
}

fn is_vec3(value: &Value) -> bool {
    use Value::Number;
    matches!(value, Value::Vector(parts) if matches!(**parts, [Number(_), Number(_), Number(_)]))
}

fn is_number_or_vec3(value: &Value) -> bool {
    matches!(value, Value::Number(_)) || is_vec3(value)
}

fn is_fixed_color(value: &Value) -> bool {
    matches!(value, Value::Text(_)) || is_vec3(value)
}

fn is_color(value: &Value) -> bool {
    matches!(value, Value::Text(_)) || FormulaVec3::accepts(value)
}

/// The checked components of a vector, or a number for all three.
fn checked_vec3(value: &Value, check: impl Fn(f64) -> Result<f64>) -> Result<DVec3> {
    let component = |axis: f64| {
        let number = value.as_number().or_else(|| value.item(axis)?.as_number());
        check(number.unwrap_or_default())
    };
    Ok(DVec3::new(
        component(0.0)?,
        component(1.0)?,
        component(2.0)?,
    ))
}

/// Refuses a number that is too large for the GPU to draw with.
pub fn bounded(number: f64) -> Result<f64> {
    match number.abs() <= limits::MAGNITUDE.max as f64 {
        true => Ok(number),
        false => Err(limits::MAGNITUDE.refusal().into()),
    }
}

pub fn size(number: f64, call: &Call) -> Result<f64> {
    if number < 0.0 {
        return call.refuse(
            "be 0 or more",
            Numeral(number),
            "`abs(n)` and `max(n, 0)` are never negative",
        );
    }
    bounded(number)
}

fn factor(number: f64, call: &Call) -> Result<f64> {
    if number.abs() * (limits::MAGNITUDE.max as f64) < 1.0 {
        let hint = "a scale of zero would flatten the shape to nothing; 1 leaves it alone";
        return call.refuse("be further from zero", Numeral(number), hint);
    }
    bounded(number)
}

pub fn count(number: f64, call: &Call) -> Result<f64> {
    let Some(count @ 1.0..) = whole(number) else {
        return call.refuse(
            "be whole and at least 1",
            Numeral(number),
            "1 leaves an axis alone",
        );
    };
    bounded(count)
}

pub fn direction(vector: DVec3, call: &Call) -> Result<DVec3> {
    match vector {
        DVec3::ZERO => call.refuse("have a direction", "(0, 0, 0)", "up is (0, 0, 1)"),
        direction => Ok(direction),
    }
}

/// Warns of a number that was surely meant as degrees. A computed one may be whole by chance, so it
/// must be a multiple of 15 in a script that has not read `time`.
fn angle(number: f64, argument: &ArgumentSite, call: &mut Call) -> f64 {
    let round = match argument.is_literal {
        true => number % 0.5 == 0.0,
        false => number % 15.0 == 0.0 && !call.effects().outcome.uses_time,
    };
    if round && number.abs() > std::f64::consts::TAU {
        call.warn(argument.span, || {
            let shown = Numeral(number);
            let hint = match argument.is_literal {
                true => format!("for degrees, write `{shown}deg`"),
                false => format!("for degrees, write `{shown}deg`, or multiply by `1deg`"),
            };
            Diagnostic::warning(format!(
                "this angle is {shown} radians, more than a whole turn"
            ))
            .hint(hint)
        });
    }
    number
}

fn formula(value: &Value, call: &mut Call) -> Result<Expr> {
    let expr = value.as_expr().unwrap_or_else(|| 0.0.into());
    call.budget().finish_formula(std::slice::from_ref(&expr))?;
    Ok(expr)
}

fn color_channels(value: &Value, call: &mut Call) -> Result<[Expr; 3]> {
    call.budget().build_shape(1)?;
    if let Value::Text(name) = value {
        call.budget().spend(cost::TEXT + name.text.len())?;
        return Ok(color::parse(&name.text)?.map(Expr::number));
    }
    let parts = [0.0, 1.0, 2.0].map(|axis| value.item(axis).unwrap_or_default());
    // A computed colour may stray a little, and is clamped. Bytes are a mistake.
    if let Some(number) = parts
        .iter()
        .filter_map(Value::as_number)
        .find(|n| n.abs() > 2.0)
    {
        return call.refuse("lie between 0 and 1", Numeral(number), color::RANGE_HINT);
    }
    let channels = parts.map(|part| match part {
        Value::Formula(expr) => expr,
        other => Expr::number(other.as_number().unwrap_or_default().clamp(0.0, 1.0)),
    });
    if !is_vec3(value) {
        call.budget().finish_formula(&channels)?;
    }
    Ok(channels)
}
