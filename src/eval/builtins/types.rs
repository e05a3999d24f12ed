//! The types of built-ins' parameters. Each checks an argument, and turns it into what Rust wants.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::rc::Rc;

use glam::DVec3;

use super::call::Call;
use crate::diagnostic::{Diagnostic, limits};
use crate::eval::budget::cost;
use crate::eval::signature::{Argument, Need, Parameter};
use crate::eval::value::{Numeral, Value};
use crate::eval::{Result, color};
use crate::field::{Condition, Expr};
use crate::scene::Shape;

/// The type of one argument.
pub trait Type {
    type Out;
    const EXPECTS: &str;

    fn accepts(value: &Value) -> bool;

    /// Nothing for a value of another type, and an error for a bad one of this type.
    fn cast(value: &Value, argument: &Argument, call: &mut Call) -> Option<Result<Self::Out>>;
}

/// What can stand in a declaration: a [`Type`], or `Option`, [`Named`], [`Many`] or [`Flat`] of one.
pub trait Take {
    type Item: Type;
    type Out;
    const NEED: Need;

    fn take(call: &mut Call) -> Result<Self::Out>;
}

/// An optional argument that must be named, so that one too many is never taken for it.
pub struct Named<T>(PhantomData<T>);
/// Any number of arguments.
pub struct Many<T>(PhantomData<T>);
/// Any number of arguments, where a list stands for all that it holds.
pub struct Flat<T>(PhantomData<T>);

/// Declares types as `Name -> Out, "words", pattern => conversion;`.
macro_rules! types {
    ($value:ident, $argument:ident, $call:ident; $(
        $type:ident -> $out:ty, $expects:literal, $pattern:pat $(if $guard:expr)? => $cast:expr;
    )+) => {$(
        #[allow(unused_variables)]
        impl Type for $type {
            type Out = $out;
            const EXPECTS: &str = $expects;

            fn accepts($value: &Value) -> bool {
                matches!($value, $pattern $(if $guard)?)
            }

            fn cast(
                $value: &Value,
                $argument: &Argument,
                $call: &mut Call,
            ) -> Option<Result<$out>> {
                let convert = |$call: &mut Call| -> Result<Option<$out>> {
                    #[allow(unreachable_patterns)]
                    match $value {
                        $pattern $(if $guard)? => Ok(Some($cast)),
                        _ => Ok(None),
                    }
                };
                convert($call).transpose()
            }
        }
    )+};
}
pub(super) use types;

/// A coordinate or a factor that goes into the scene.
pub struct Number;
pub struct Size;
pub struct Angle;
pub struct Factor;
pub struct Vec3;
pub struct Direction;
/// These two take a number for all axes, or a vector.
pub struct Sizes;
pub struct Factors;
pub struct Color;
/// A colour that does not depend on position.
pub struct Tint;
/// A number or a vector, or a colour's name as a vector.
pub struct Stop;
pub struct Words;
/// A number that may depend on position. Unlike an `Expr`, it need not be finished.
pub struct Scalar;
pub struct Function;
/// Anything with items.
pub struct Sequence;
/// A number or a vector, which may depend on position. So may the next two.
pub struct Numeric;
pub struct Vector;
pub struct Point;
/// A point of the xy plane, as one in space.
pub struct Point2;

types! { value, argument, call;
    Value -> Value, "any value", _ => value.clone();
    bool -> bool, "a boolean", Value::Bool(truth) => *truth;
    Shape -> Shape, "a shape", Value::Shape(shape) => super::drawings::admitted(shape, call)?;
    Function -> Value, "a function", _ if value.is_function() => value.clone();
    Sequence -> Value, "a list or a range", _ if value.count().is_some() => value.clone();

    Number -> f64, "a number", Value::Number(number) => bounded(*number)?;
    Size -> f64, "a number", Value::Number(number) => size(*number, call)?;
    Factor -> f64, "a number", Value::Number(number) => factor(*number, call)?;
    Angle -> f64, "an angle", Value::Number(number) => angle(*number, argument, call);

    Vec3 -> DVec3, "a vector of 3", _ if is_vec3(value) => each(value, bounded)?;
    Direction -> DVec3, "a vector of 3", _ if is_vec3(value) => direction(each(value, Ok)?, call)?;
    Sizes -> DVec3, "a number or a vector of 3", _ if spreads(value)
        => each(value, |n| size(n, call))?;
    Factors -> DVec3, "a number or a vector of 3", _ if spreads(value)
        => each(value, |n| factor(n, call))?;

    Numeric -> Value, "a number or a vector",
        Value::Number(_) | Value::Formula(_) | Value::Vector(_) => value.clone();
    Vector -> Rc<[Value]>, "a vector", Value::Vector(parts) => parts.clone();
    Point -> [Value; 3], "a vector of 3",
        Value::Vector(parts) if parts.len() == 3 => std::array::from_fn(|axis| parts[axis].clone());
    Point2 -> [Value; 3], "a vector of 2", Value::Vector(parts) if parts.len() == 2
        => [parts[0].clone(), parts[1].clone(), Value::Number(0.0)];
    Expr -> Expr, "a formula of position", _ if value.is_scalar() => formula(value, call)?;
    Condition -> Condition, "a condition on position", Value::Bool(_) | Value::Condition(_)
        => value.as_condition().unwrap_or_else(|| Condition::constant(false));
    Color -> [Expr; 3], "a colour's name or a vector of 3", _ if is_color(value)
        => paint(value, call)?;
    Tint -> DVec3, "a colour's name or a vector of 3", _ if is_tint(value)
        => paint(value, call)?.map(|channel| channel.as_constant().unwrap_or_default()).into();
    Stop -> Value, "a number, a vector or a colour", _ if Numeric::accepts(value) || is_color(value)
        => match value {
            Value::Text(_) => { let channels = paint(value, call)?; call.computed(&channels, 0)? }
            numeric => numeric.clone(),
        };
    Words -> String, "a string", Value::Text(text)
        => { call.budget().spend(text.text.len() / 16)?; text.text.clone() };
    Scalar -> Expr, "a number", _ if value.is_scalar() => value.as_expr().unwrap_or_else(|| 0.0.into());
}

pub const fn parameter<T: Take>(name: &'static str, default: Option<&'static str>) -> Parameter {
    Parameter {
        name: Cow::Borrowed(name),
        expects: T::Item::EXPECTS,
        need: if default.is_some() {
            Need::Optional
        } else {
            T::NEED
        },
        default: match default {
            Some(default) => Some(Cow::Borrowed(default)),
            None => None,
        },
        accepts: T::Item::accepts,
    }
}

impl<T: Type> Take for T {
    type Item = T;
    type Out = T::Out;
    const NEED: Need = Need::Required;

    fn take(call: &mut Call) -> Result<T::Out> {
        let taken = call.take::<T>()?;
        taken.ok_or_else(|| Diagnostic::error("an argument is missing").into())
    }
}

impl<T: Type> Take for Option<T> {
    type Item = T;
    type Out = Option<T::Out>;
    const NEED: Need = Need::Optional;

    fn take(call: &mut Call) -> Result<Self::Out> {
        call.take::<T>()
    }
}

impl<T: Type> Take for Named<T> {
    type Item = T;
    type Out = Option<T::Out>;
    const NEED: Need = Need::Named;

    fn take(call: &mut Call) -> Result<Self::Out> {
        call.take::<T>()
    }
}

impl<T: Type> Take for Many<T> {
    type Item = T;
    type Out = Vec<T::Out>;
    const NEED: Need = Need::Many;

    fn take(call: &mut Call) -> Result<Self::Out> {
        let rest = call.take_rest();
        rest.map(|(index, value)| call.cast::<T>(index, value))
            .collect()
    }
}

impl<T: Type> Take for Flat<T> {
    type Item = T;
    type Out = Vec<T::Out>;
    const NEED: Need = Need::Many;

    fn take(call: &mut Call) -> Result<Self::Out> {
        let mut items = Vec::new();
        for (index, value) in call.take_rest() {
            call.budget().spend(cost::ALLOCATION * value.total())?;
            value.flatten(&mut |item| call.cast::<T>(index, item).map(|item| items.push(item)))?;
            limits::LIST_SIZE.check(items.len())?;
        }
        Ok(items)
    }
}

fn is_vec3(value: &Value) -> bool {
    use Value::Number;
    matches!(value, Value::Vector(parts) if matches!(**parts, [Number(_), Number(_), Number(_)]))
}

fn spreads(value: &Value) -> bool {
    matches!(value, Value::Number(_)) || is_vec3(value)
}

fn is_tint(value: &Value) -> bool {
    matches!(value, Value::Text(_)) || is_vec3(value)
}

fn is_color(value: &Value) -> bool {
    matches!(value, Value::Text(_)) || Point::accepts(value)
}

/// The checked components of a vector, or a number for all three.
fn each(value: &Value, check: impl Fn(f64) -> Result<f64>) -> Result<DVec3> {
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

pub fn bounded(number: f64) -> Result<f64> {
    match number.abs() <= limits::MAGNITUDE.max as f64 {
        true => Ok(number),
        false => Err(limits::MAGNITUDE.refusal().into()),
    }
}

pub fn size(number: f64, call: &Call) -> Result<f64> {
    if number < 0.0 {
        return call.must(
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
        return call.must("be further from zero", Numeral(number), hint);
    }
    bounded(number)
}

pub fn count(number: f64, call: &Call) -> Result<f64> {
    if number < 1.0 || number.fract() != 0.0 {
        return call.must(
            "be whole and at least 1",
            Numeral(number),
            "1 leaves an axis alone",
        );
    }
    bounded(number)
}

pub fn direction(vector: DVec3, call: &Call) -> Result<DVec3> {
    match vector {
        DVec3::ZERO => call.must("have a direction", "(0, 0, 0)", "up is (0, 0, 1)"),
        direction => Ok(direction),
    }
}

/// Warns of a number that was surely meant as degrees. A computed one may be whole by chance.
fn angle(number: f64, argument: &Argument, call: &mut Call) -> f64 {
    let round = match argument.is_literal {
        true => number % 0.5 == 0.0,
        false => number % 15.0 == 0.0 && !call.machine.stage.outcome.uses_time,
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

fn paint(value: &Value, call: &mut Call) -> Result<[Expr; 3]> {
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
        return call.must("lie between 0 and 1", Numeral(number), color::RANGE_HINT);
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
