//! The built-in constants. Each is worked out whenever a script reads it.

use std::f64::consts::{PI, TAU};

use crate::eval::call::{Constant, Runtime};
use crate::eval::value::Value;
use crate::field::Expr;

pub static CONSTANTS: &[Constant] = &[
    constant("pi", "Half a turn, in radians.", |_| Value::Number(PI)),
    constant("tau", "A whole turn, in radians.", |_| Value::Number(TAU)),
    constant("time", "Seconds since the animation started.", |runtime| {
        Value::Number(runtime.read_time())
    }),
    constant("x", "The position's first coordinate.", |_| axis(0)),
    constant("y", "The position's second coordinate.", |_| axis(1)),
    constant("z", "The position's height.", |_| axis(2)),
    constant("p", "The position, `(x, y, z)`.", |_| {
        Value::Vector(Expr::position().map(Value::Formula).into())
    }),
];

const fn constant(
    name: &'static str,
    doc: &'static str,
    value: fn(&mut dyn Runtime) -> Value,
) -> Constant {
    Constant { name, doc, value }
}

fn axis(index: usize) -> Value {
    Value::Formula(Expr::position()[index].clone())
}
