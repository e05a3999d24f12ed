//! Each operation as WGSL, on numbers and on intervals.

use super::Code;
use crate::field::{Binary, Ternary, Unary};

/// The text, and whether it is loose.
type Text = (String, bool);

pub fn unary(op: Unary, operand: &Code) -> Text {
    let a = &operand.text;
    let text = match op {
        Unary::Neg => return (format!("-{}", operand.operand()), true),
        Unary::Acos => return (format!("1.5707964 - arcsine({a})"), true),
        Unary::Closed => return (format!("-nonzero(-{})", operand.operand()), true),
        // Calls are slow to compile, so a name is simply written twice.
        Unary::Square if operand.nesting == 0 => {
            return (format!("{0} * {0}", operand.operand()), true);
        }
        Unary::Sqrt => format!("sqrt(max({a}, 0.0))"),
        Unary::Log => format!("log(max({a}, TINY))"),
        // Beyond these, an f32 overflows.
        Unary::Exp => format!("exp(min({a}, 80.0))"),
        Unary::Sinh | Unary::Cosh => format!("{}(clamp({a}, -80.0, 80.0))", name(op)),
        Unary::Tanh => format!("tanh(clamp({a}, -20.0, 20.0))"),
        Unary::Asin => format!("arcsine({a})"),
        Unary::Open => format!("nonzero({a})"),
        _ => format!("{}({a})", name(op)),
    };
    (text, false)
}

pub fn interval_unary(op: Unary, operand: &Code) -> Text {
    let a = &operand.text;
    let text = match op {
        Unary::Neg => return (format!("-{}", operand.reversed()), true),
        Unary::Acos => return (format!("1.5707964 - range_arcsine({a}).yx"), true),
        Unary::Closed => return (format!("-range_nonzero(-{})", operand.operand()), true),
        Unary::Sqrt => format!("sqrt(max({a}, vec2f(0.0)))"),
        Unary::Log => format!("log(max({a}, vec2f(TINY)))"),
        Unary::Exp => format!("exp(min({a}, vec2f(80.0)))"),
        Unary::Sinh => format!("sinh(clamp({a}, vec2f(-80.0), vec2f(80.0)))"),
        Unary::Cosh => format!("cosh(min(range_abs({a}), vec2f(80.0)))"),
        Unary::Tanh => format!("tanh(clamp({a}, vec2f(-20.0), vec2f(20.0)))"),
        Unary::Asin => format!("range_arcsine({a})"),
        Unary::Open => format!("range_nonzero({a})"),
        Unary::Atan | Unary::Floor | Unary::Sign => format!("{}({a})", name(op)),
        Unary::Abs | Unary::Square | Unary::Sin | Unary::Cos | Unary::Tan => {
            format!("range_{}({a})", name(op))
        }
    };
    (text, false)
}

fn name(op: Unary) -> String {
    format!("{op:?}").to_lowercase()
}

pub fn binary(op: Binary, a: &Code, b: &Code) -> Text {
    let function = match op {
        Binary::Add => return (format!("{} + {}", a.operand(), b.operand()), true),
        Binary::Sub => return (format!("{} - {}", a.operand(), b.operand()), true),
        Binary::Mul => return (format!("{} * {}", a.operand(), b.operand()), true),
        Binary::Div => return (format!("{} / nonzero({})", a.operand(), b.text), true),
        Binary::Min => "min",
        Binary::Max => "max",
        Binary::Pow => "power",
        Binary::Mod => "modulo",
        Binary::Atan2 => "angle",
    };
    (format!("{function}({}, {})", a.text, b.text), false)
}

pub fn interval_binary(op: Binary, a: &Code, b: &Code) -> Text {
    let function = match op {
        Binary::Add => return binary(op, a, b),
        Binary::Sub => return (format!("{} - {}", a.operand(), b.reversed()), true),
        Binary::Mul if !a.interval => return interval_binary(op, b, a),
        Binary::Mul if !b.interval => {
            return match b.text.parse::<f32>() {
                Ok(factor) => (
                    format!(
                        "{} * {}",
                        if factor < 0.0 {
                            a.reversed()
                        } else {
                            a.operand()
                        },
                        b.operand()
                    ),
                    true,
                ),
                Err(_) => (format!("range_scale({}, {})", a.text, b.text), false),
            };
        }
        Binary::Div if !b.interval => {
            return (
                format!("range_scale({}, 1.0 / nonzero({}))", a.text, b.text),
                false,
            );
        }
        Binary::Pow if !b.interval => {
            return (format!("range_fixed_power({}, {})", a.text, b.text), false);
        }
        Binary::Mul => "range_multiply",
        Binary::Div => "range_divide",
        Binary::Min => "min",
        Binary::Max => "max",
        Binary::Pow => "range_power",
        Binary::Mod => "range_modulo",
        Binary::Atan2 => "range_angle",
    };
    (
        format!("{function}({}, {})", a.as_interval(), b.as_interval()),
        false,
    )
}

pub fn ternary(op: Ternary, operands: &[&Code], interval: bool) -> String {
    let [a, b, c] = [0, 1, 2].map(|index| {
        if interval {
            operands[index].as_interval()
        } else {
            operands[index].text.clone()
        }
    });
    match (op, interval) {
        (Ternary::Select, false) => format!("select({c}, {b}, 0.0 > {a})"),
        (Ternary::Select, true) => format!("range_select({a}, {b}, {c})"),
        (Ternary::SmoothMin, false) => format!("smooth_min({a}, {b}, {c})"),
        (Ternary::SmoothMin, true) => format!("range_smooth_min({a}, {b}, {c})"),
        (Ternary::Noise, false) => format!("noise(vec3f({a}, {b}, {c}))"),
        (Ternary::Noise, true) => format!("range_noise({a}, {b}, {c})"),
        (Ternary::Worley, false) => format!("worley(vec3f({a}, {b}, {c}))"),
        (Ternary::Worley, true) => format!("range_worley({a}, {b}, {c})"),
    }
}

pub fn outline(component: u8, operands: &[&Code], interval: bool, edges: &str) -> String {
    let (x, y) = (operands[0], operands[1]);
    match (interval, component) {
        (false, _) => format!(
            "outline(vec2f({}, {}), {edges})[{component}]",
            x.text, y.text
        ),
        (true, 2) => format!(
            "range_outline({}, {}, {edges})",
            x.as_interval(),
            y.as_interval()
        ),
        (true, _) => "vec2f(-1.0, 1.0)".to_owned(),
    }
}
