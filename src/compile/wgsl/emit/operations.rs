//! Each operation as WGSL, on numbers and on intervals. The functions that WGSL lacks are in
//! `shaders/math/`, and `field::ops` and `field::interval` are the twins on the CPU.
//!
//! No operation may give NaN or overflow, since GPUs need not propagate either. So operands are
//! clamped: an `f32` overflows a little beyond `exp(80)`, and `tanh` is 1 from 20 on.

use std::f64::consts::FRAC_PI_2;

use super::code::Code;
use super::code::Precedence::{Product, Sum};
use super::code::Variation::Stepped;
use crate::field::noise::NOISE_SLOPE;
use crate::field::{Binary, Ternary, Unary};

pub fn unary(op: Unary, operand: &Code) -> Code {
    let a = &operand.text;
    Code::atom(match op {
        Unary::Neg => return operand.negated(),
        Unary::Acos => {
            return Code::number(FRAC_PI_2).infix('-', Sum, &unary(Unary::Asin, operand));
        }
        Unary::Closed => return unary(Unary::Open, &operand.negated()).negated(),
        // Calls are slow to compile, so a name is simply written twice.
        Unary::Square if operand.depth == 0 => return operand.infix('*', Product, operand),
        Unary::Sqrt if operand.variation == Stepped => format!("root({a})"),
        Unary::Sqrt => format!("sqrt(max({a}, 0.0))"),
        Unary::Sin | Unary::Cos | Unary::Tan => format!("{}(wrapped({a}))", name(op)),
        Unary::Atan => format!("angle({a}, 1.0)"),
        Unary::Log => format!("log(max({a}, TINY))"),
        Unary::Exp => format!("exp(min({a}, 80.0))"),
        Unary::Sinh | Unary::Cosh => format!("{}(clamp({a}, -80.0, 80.0))", name(op)),
        Unary::Tanh => format!("tanh(clamp({a}, -20.0, 20.0))"),
        Unary::Asin => format!("arcsine({a})"),
        Unary::Open => format!("nonzero({a})"),
        _ => format!("{}({a})", name(op)),
    })
}

pub fn interval_unary(op: Unary, operand: &Code) -> Code {
    let a = &operand.text;
    Code::atom(match op {
        Unary::Neg => return operand.reversed().negated(),
        Unary::Acos => {
            let arcsine = Code::atom(format!("range_arcsine({a}).yx"));
            return Code::number(FRAC_PI_2).infix('-', Sum, &arcsine);
        }
        // The two negations cancel, so the ends need no swapping.
        Unary::Closed => return interval_unary(Unary::Open, &operand.negated()).negated(),
        Unary::Sqrt if operand.variation == Stepped => format!("range_root({a})"),
        Unary::Atan => format!("range_arctangent({a})"),
        Unary::Sqrt => format!("sqrt(max({a}, vec2f(0.0)))"),
        Unary::Log => format!("log(max({a}, vec2f(TINY)))"),
        Unary::Exp => format!("exp(min({a}, vec2f(80.0)))"),
        Unary::Sinh => format!("sinh(clamp({a}, vec2f(-80.0), vec2f(80.0)))"),
        Unary::Cosh => format!("cosh(min(range_abs({a}), vec2f(80.0)))"),
        Unary::Tanh => format!("tanh(clamp({a}, vec2f(-20.0), vec2f(20.0)))"),
        Unary::Asin => format!("range_arcsine({a})"),
        Unary::Open => format!("range_nonzero({a})"),
        // These never fall, so WGSL's own work on both ends at once.
        Unary::Floor | Unary::Sign => format!("{}({a})", name(op)),
        Unary::Abs | Unary::Square | Unary::Sin | Unary::Cos | Unary::Tan => {
            format!("range_{}({a})", name(op))
        }
    })
}

fn name(op: Unary) -> String {
    format!("{op:?}").to_lowercase()
}

pub fn binary(op: Binary, a: &Code, b: &Code) -> Code {
    let function = match op {
        Binary::Add => {
            return match b.literal.filter(|number| *number < 0.0) {
                Some(negative) => a.infix('-', Sum, &Code::number((-negative).into())),
                None => a.infix('+', Sum, b),
            };
        }
        Binary::Sub => return a.infix('-', Sum, b),
        Binary::Mul => return a.infix('*', Product, b),
        Binary::Div if a.variation.max(b.variation) == Stepped => "quotient",
        Binary::Div => return a.infix('/', Product, &unary(Unary::Open, b)),
        Binary::Min => "min",
        Binary::Max => "max",
        Binary::Pow => "power",
        Binary::Mod => "modulo",
        Binary::Atan2 => "angle",
    };
    Code::atom(format!("{function}({}, {})", a.text, b.text))
}

/// At least one operand is an interval. Where the other is not, there is often a cheaper way.
pub fn interval_binary(op: Binary, a: &Code, b: &Code) -> Code {
    let with_number =
        |function: &str, number: &str| Code::atom(format!("{function}({}, {number})", a.text));
    let function = match op {
        Binary::Add => return binary(op, a, b),
        Binary::Sub => return binary(op, a, &b.reversed()),
        Binary::Mul if !a.is_interval => return interval_binary(op, b, a),
        Binary::Mul if !b.is_interval => {
            return match b.literal {
                Some(factor) if factor < 0.0 => binary(op, &a.reversed(), b),
                Some(_) => binary(op, a, b),
                None => with_number("range_scale", &b.text),
            };
        }
        Binary::Div if a.variation.max(b.variation) == Stepped => "range_quotient",
        Binary::Div if !b.is_interval => {
            return with_number("range_scale", &format!("1.0 / nonzero({})", b.text));
        }
        Binary::Pow if !b.is_interval => return with_number("range_fixed_power", &b.text),
        Binary::Mul => "range_multiply",
        Binary::Div => "range_divide",
        Binary::Min => "min",
        Binary::Max => "max",
        Binary::Pow => "range_power",
        Binary::Mod => "range_modulo",
        Binary::Atan2 => "range_angle",
    };
    Code::atom(format!(
        "{function}({}, {})",
        a.widened(true),
        b.widened(true)
    ))
}

pub fn ternary(op: Ternary, operands: &[&Code], is_interval: bool) -> Code {
    let [a, b, c] = [0, 1, 2].map(|index| operands[index].widened(is_interval));
    Code::atom(match (op, is_interval) {
        // Written as `a < 0.0`, it could be taken for the start of a list of template arguments.
        (Ternary::Select, false) => format!("select({c}, {b}, 0.0 > {a})"),
        (Ternary::Select, true) => format!("range_select({a}, {b}, {c})"),
        (Ternary::SmoothMin, false) => format!("smooth_min({a}, {b}, {c})"),
        (Ternary::SmoothMin, true) => format!("range_smooth_min({a}, {b}, {c})"),
        (Ternary::Noise, false) => format!("noise(vec3f({a}, {b}, {c}))"),
        (Ternary::Noise, true) => format!("range_noise({a}, {b}, {c})"),
        (Ternary::NoiseSlope(axis), false) => {
            return component(format!("noise_slope(vec3f({a}, {b}, {c}))"), axis);
        }
        (Ternary::NoiseSlope(_), true) => format!("vec2f({:?}, {NOISE_SLOPE:?})", -NOISE_SLOPE),
        (Ternary::Worley, false) => format!("worley(vec3f({a}, {b}, {c}))"),
        (Ternary::Worley, true) => format!("range_worley({a}, {b}, {c})"),
    })
}

/// Components 0 and 1 are the direction in which the distance to an outline grows, and 2 is that
/// distance. `place` is the outline's first quad, and the side of its grid.
pub fn outline(wanted: u8, operands: &[&Code], is_interval: bool, place: [String; 2]) -> Code {
    let [x, y] = [0, 1].map(|index| operands[index].widened(is_interval));
    let [record, side] = place;
    match (is_interval, wanted) {
        (false, _) => component(
            format!("outline(vec2f({x}, {y}), {record}, {side})"),
            wanted,
        ),
        (true, 2) => Code::atom(format!("range_outline({x}, {y}, {record}, {side})")),
        (true, _) => Code::atom("vec2f(-1.0, 1.0)".to_owned()),
    }
}

fn component(call: String, index: u8) -> Code {
    Code {
        component: Some(index),
        ..Code::atom(call)
    }
}

/// The length of the vector with these two or three components.
pub fn length(components: &[&Code]) -> Code {
    let texts: Vec<_> = components.iter().map(|code| code.text.as_str()).collect();
    Code::atom(match texts[..] {
        ["p.x", "p.y", "p.z"] => "length(p)".to_owned(),
        ["p.x", "p.y"] => "length(p.xy)".to_owned(),
        _ => format!("length(vec{}f({}))", texts.len(), texts.join(", ")),
    })
}
