//! Writes a tape as the body of a WGSL function, on numbers or on intervals.

mod operations;

use std::fmt::Write;

use glam::DVec3;

use crate::field::{Instr, Outline, Register, Tape};
use operations::{binary, interval_binary, interval_unary, outline, ternary, unary};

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
