//! Writes a tape as the body of a WGSL function, on numbers or on intervals.

use std::fmt::Write;

use glam::DVec3;

use crate::field::{Binary, Instr, Outline, Register, Tape, Ternary, Unary};

/// Values used once are written in place down to this depth. naga's parser recurses.
const MAX_NESTING: u8 = 4;

/// A piece of WGSL that computes one value.
#[derive(Clone)]
pub struct Code {
    text: String,
    /// Whether it is a `vec2f` interval, and not an `f32`.
    interval: bool,
    nesting: u8,
    /// Whether it needs brackets to be an operand.
    loose: bool,
}

/// Where a tape's data comes from.
pub trait Data {
    fn number(&self, slot: u32) -> String;
    /// The first quad of an outline's edges and their count, as two `f32` arguments.
    fn outline(&self, outline: &Outline) -> String;
}

/// Statements that compute a tape from `inputs`, and an expression for each of its outputs. With
/// `intervals`, inputs and outputs are `vec2f`s.
pub fn body(
    tape: &Tape,
    inputs: &[&str],
    intervals: bool,
    data: &dyn Data,
) -> (String, Vec<String>) {
    let mut emitter = Emitter {
        text: String::new(),
        data,
        names: 0,
        indent: 1,
    };
    let inputs: Vec<Code> = inputs
        .iter()
        .map(|&input| Code::name(input.to_owned(), intervals))
        .collect();
    let outputs = emitter.tape(tape, &inputs);
    (
        emitter.text,
        outputs
            .iter()
            .map(|output| {
                if intervals {
                    output.as_interval()
                } else {
                    output.text.clone()
                }
            })
            .collect(),
    )
}

/// The nearest `f32`, as a literal.
pub fn float(value: f64) -> String {
    let value = if value.is_nan() {
        0.0
    } else {
        (value as f32).clamp(-3e38, 3e38)
    };
    format!("{:?}", value + 0.0)
}

pub fn vector(value: DVec3) -> String {
    format!("vec3f({})", value.to_array().map(float).join(", "))
}

impl Code {
    fn name(text: String, interval: bool) -> Self {
        Self {
            loose: text.starts_with('-'),
            text,
            interval,
            nesting: 0,
        }
    }

    fn operand(&self) -> String {
        if self.loose {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }

    fn as_interval(&self) -> String {
        if self.interval {
            self.text.clone()
        } else {
            format!("vec2f({})", self.text)
        }
    }

    /// With its ends swapped, as a subtrahend needs.
    fn reversed(&self) -> String {
        if self.interval {
            format!("{}.yx", self.operand())
        } else {
            self.operand()
        }
    }
}

struct Emitter<'a> {
    text: String,
    data: &'a dyn Data,
    names: usize,
    indent: usize,
}

impl Emitter<'_> {
    fn tape(&mut self, tape: &Tape, inputs: &[Code]) -> Vec<Code> {
        let uses = count_uses(tape);
        let mut codes: Vec<Code> = Vec::with_capacity(uses.len());
        for (instr, uses) in tape.instrs().iter().zip(uses) {
            let operands: Vec<&Code> = operands(instr)
                .into_iter()
                .map(|register| &codes[register as usize])
                .collect();
            let interval = operands.iter().any(|operand| operand.interval);
            let (text, loose) = match instr {
                Instr::Input(place) => {
                    codes.push(inputs[*place as usize].clone());
                    continue;
                }
                Instr::Literal(bits) => {
                    codes.push(Code::name(float(f64::from_bits(*bits)), false));
                    continue;
                }
                Instr::Number(slot) => {
                    codes.push(Code::name(self.data.number(*slot), false));
                    continue;
                }
                Instr::Loop(parts) => {
                    let results = self.repeat(&parts.0, parts.1, &operands, interval);
                    codes.push(Code::name(String::new(), false));
                    codes.extend(results);
                    continue;
                }
                Instr::Result => continue,
                Instr::Unary(op, _) if interval => interval_unary(*op, operands[0]),
                Instr::Unary(op, _) => unary(*op, operands[0]),
                Instr::Binary(op, ..) if interval => interval_binary(*op, operands[0], operands[1]),
                Instr::Binary(op, ..) => binary(*op, operands[0], operands[1]),
                Instr::Ternary(op, _) => (ternary(*op, &operands, interval), false),
                Instr::Outline(parts, ..) => (
                    outline(parts.1, &operands, interval, &self.data.outline(&parts.0)),
                    false,
                ),
            };
            let nesting = 1 + operands
                .iter()
                .map(|operand| operand.nesting)
                .max()
                .unwrap_or(0);
            let code = Code {
                text,
                interval,
                nesting,
                loose,
            };
            codes.push(if uses > 1 || nesting >= MAX_NESTING {
                self.declare("let", &code.text, interval)
            } else {
                code
            });
        }
        tape.outputs()
            .iter()
            .map(|&output| codes[output as usize].clone())
            .collect()
    }

    fn repeat(
        &mut self,
        body: &Tape,
        count: u32,
        arguments: &[&Code],
        interval: bool,
    ) -> Vec<Code> {
        let width = body.outputs().len();
        let typed = |code: &Code| {
            if interval {
                code.as_interval()
            } else {
                code.text.clone()
            }
        };
        let mut inputs: Vec<Code> = arguments[..width]
            .iter()
            .map(|start| self.declare("var", &typed(start), interval))
            .collect();
        inputs.extend(
            arguments[width..]
                .iter()
                .map(|fixed| self.declare("let", &fixed.text, fixed.interval)),
        );
        self.line(&format!("work += {count}u;"));
        self.line(&format!("for (var turn = 0u; turn < {count}u; turn++) {{"));
        self.indent += 1;
        let outputs = self.tape(body, &inputs);
        let next: Vec<Code> = outputs
            .iter()
            .map(|output| self.declare("let", &typed(output), interval))
            .collect();
        for (state, next) in inputs.iter().zip(next) {
            self.line(&format!("{} = {};", state.text, next.text));
        }
        self.indent -= 1;
        self.line("}");
        inputs.truncate(width);
        inputs
    }

    fn declare(&mut self, keyword: &str, value: &str, interval: bool) -> Code {
        let name = format!("v{}", self.names);
        self.names += 1;
        self.line(&format!("{keyword} {name} = {value};"));
        Code::name(name, interval)
    }

    fn line(&mut self, line: &str) {
        let _ = writeln!(self.text, "{:1$}{line}", "", 4 * self.indent);
    }
}

fn operands(instr: &Instr) -> Vec<Register> {
    match instr {
        Instr::Unary(_, a) => vec![*a],
        Instr::Binary(_, a, b) | Instr::Outline(_, a, b) => vec![*a, *b],
        Instr::Ternary(_, operands) => operands.to_vec(),
        Instr::Loop(parts) => parts.2.clone(),
        Instr::Input(_) | Instr::Number(_) | Instr::Literal(_) | Instr::Result => Vec::new(),
    }
}

fn count_uses(tape: &Tape) -> Vec<u32> {
    let mut uses = vec![0; tape.instrs().len()];
    for register in tape
        .instrs()
        .iter()
        .flat_map(operands)
        .chain(tape.outputs().iter().copied())
    {
        uses[register as usize] += 1;
    }
    uses
}

/// The text, and whether it is loose.
type Text = (String, bool);

fn unary(op: Unary, operand: &Code) -> Text {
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

fn interval_unary(op: Unary, operand: &Code) -> Text {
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

fn binary(op: Binary, a: &Code, b: &Code) -> Text {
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

fn interval_binary(op: Binary, a: &Code, b: &Code) -> Text {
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

fn ternary(op: Ternary, operands: &[&Code], interval: bool) -> String {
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

fn outline(component: u8, operands: &[&Code], interval: bool, edges: &str) -> String {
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
