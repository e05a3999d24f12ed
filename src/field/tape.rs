//! Expressions lowered to straight-line code, with equal subexpressions computed once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Arithmetic, Binary, Expr, Op, Outline, Ternary, Unary};

/// The index of the instruction that computes a value.
pub type Register = u32;

/// Code without its numbers. Tapes are equal when they differ only in data.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Tape {
    instrs: Vec<Instr>,
    outputs: Vec<Register>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Instr {
    Input(u32),
    Number(u32),
    /// The bits of an `f64`.
    Literal(u64),
    Unary(Unary, Register),
    Binary(Binary, Register, Register),
    Ternary(Ternary, [Register; 3]),
    Outline(Box<(Outline, u8)>, Register, Register),
    /// A body, its count and its inputs. The body's results land in the `Result`s that follow.
    Loop(Box<(Arc<Tape>, u32, Vec<Register>)>),
    Result,
}

/// Code and its numbers: a function of position with one or more outputs.
#[derive(Clone, Debug)]
pub struct Formula {
    pub tape: Arc<Tape>,
    pub numbers: Vec<f64>,
}

impl Formula {
    /// The outputs must have no free variable, and no slot.
    pub fn new(outputs: &[Expr]) -> Self {
        Self::of_inputs(outputs, &Expr::position())
    }

    /// A function of `inputs`, which may be any nodes of the graph.
    pub fn of_inputs(outputs: &[Expr], inputs: &[Expr]) -> Self {
        let mut lowering = Lowering::default();
        let mut registers: FxHashMap<usize, Register> = FxHashMap::default();
        let places: FxHashMap<usize, u32> = inputs.iter().map(Expr::id).zip(0..).collect();
        let mut pending: Vec<(&Expr, bool)> =
            outputs.iter().rev().map(|output| (output, false)).collect();
        while let Some((node, expanded)) = pending.pop() {
            if registers.contains_key(&node.id()) {
                continue;
            }
            if let Some(&place) = places.get(&node.id()) {
                registers.insert(node.id(), lowering.shared(Instr::Input(place)));
            } else if expanded || node.operands().is_empty() {
                let operand = |index: usize| registers[&node.operands()[index].id()];
                let register = lowering.node(node, operand);
                registers.insert(node.id(), register);
            } else {
                pending.push((node, true));
                pending.extend(node.operands().iter().rev().map(|operand| (operand, false)));
            }
        }
        let outputs = outputs
            .iter()
            .map(|output| registers[&output.id()])
            .collect();
        Self {
            tape: Arc::new(Tape {
                instrs: lowering.instrs,
                outputs,
            }),
            numbers: lowering.numbers,
        }
    }

    /// The first output.
    pub fn value<T: Arithmetic>(&self, inputs: &[T]) -> T {
        self.value_in(inputs, &mut Vec::with_capacity(self.tape.instrs.len()))
    }

    /// The first output, computed in `registers` to save an allocation.
    #[inline]
    pub fn value_in<T: Arithmetic>(&self, inputs: &[T], registers: &mut Vec<T>) -> T {
        self.tape
            .run(inputs, |slot| T::number(self.numbers[slot]), registers);
        registers[self.tape.outputs[0] as usize].clone()
    }

    pub fn values<T: Arithmetic>(&self, inputs: &[T]) -> Vec<T> {
        self.tape
            .values(inputs, |slot| T::number(self.numbers[slot]))
    }
}

impl Tape {
    pub fn instrs(&self) -> &[Instr] {
        &self.instrs
    }

    pub fn outputs(&self) -> &[Register] {
        &self.outputs
    }

    /// Leaves the value of each instruction in `registers`.
    pub fn run<T: Arithmetic>(
        &self,
        inputs: &[T],
        number: impl Fn(usize) -> T,
        registers: &mut Vec<T>,
    ) {
        registers.clear();
        for instr in &self.instrs {
            let at = |register: &Register| &registers[*register as usize];
            let value = match instr {
                Instr::Input(place) => inputs[*place as usize].clone(),
                Instr::Number(slot) => number(*slot as usize),
                Instr::Literal(bits) => T::literal(f64::from_bits(*bits)),
                Instr::Unary(op, a) => T::unary(*op, at(a)),
                Instr::Binary(op, a, b) => T::binary(*op, at(a), at(b)),
                Instr::Ternary(op, [a, b, c]) => T::ternary(*op, at(a), at(b), at(c)),
                Instr::Outline(outline, x, y) => T::outline(&outline.0, outline.1, at(x), at(y)),
                Instr::Loop(parts) => {
                    let (body, count, inputs) = &**parts;
                    let results =
                        T::iterate(body, *count, inputs.iter().map(at).cloned().collect());
                    registers.push(T::literal(0.0));
                    registers.extend(results);
                    continue;
                }
                Instr::Result => continue,
            };
            registers.push(value);
        }
    }

    pub fn values<T: Arithmetic>(&self, inputs: &[T], number: impl Fn(usize) -> T) -> Vec<T> {
        let mut registers = Vec::with_capacity(self.instrs.len());
        self.run(inputs, number, &mut registers);
        self.outputs
            .iter()
            .map(|&output| registers[output as usize].clone())
            .collect()
    }

    /// See [`Arithmetic::iterate`].
    pub(super) fn iterated<T: Arithmetic>(&self, count: u32, mut inputs: Vec<T>) -> Vec<T> {
        let mut registers = Vec::new();
        for _ in 0..count {
            self.run(
                &inputs,
                |_| unreachable!("a loop's numbers are inputs"),
                &mut registers,
            );
            for (input, &output) in inputs.iter_mut().zip(&self.outputs) {
                *input = registers[output as usize].clone();
            }
        }
        inputs.truncate(self.outputs.len());
        inputs
    }

    /// Roughly how many simple operations one run takes.
    pub fn cost(&self) -> u64 {
        let of = |instr: &Instr| match instr {
            Instr::Input(_) | Instr::Number(_) | Instr::Literal(_) | Instr::Result => 0,
            Instr::Unary(
                Unary::Neg | Unary::Abs | Unary::Square | Unary::Floor | Unary::Sign,
                _,
            ) => 1,
            Instr::Unary(Unary::Sqrt | Unary::Open | Unary::Closed, _) => 2,
            Instr::Unary(..) | Instr::Binary(Binary::Pow | Binary::Atan2, ..) => 12,
            Instr::Binary(..) => 1,
            Instr::Ternary(Ternary::Noise, _) => 200,
            Instr::Ternary(Ternary::Worley, _) => 600,
            Instr::Ternary(..) => 4,
            Instr::Outline(outline, ..) => outline.0.cost(),
            Instr::Loop(parts) => parts.0.loop_cost(parts.1),
        };
        self.instrs.iter().map(of).fold(0, u64::saturating_add)
    }

    /// The cost of so many turns with this body. Even an empty turn takes time.
    pub fn loop_cost(&self, count: u32) -> u64 {
        self.cost().max(1).saturating_mul(u64::from(count))
    }

    /// Whether it has an operation with steps, such as `floor`.
    pub fn jumps(&self) -> bool {
        self.instrs.iter().any(|instr| match instr {
            Instr::Unary(op, _) => op.jumps(),
            Instr::Binary(op, ..) => op.jumps(),
            Instr::Ternary(op, _) => *op == Ternary::Select,
            Instr::Loop(parts) => parts.0.jumps(),
            _ => false,
        })
    }

    /// The outline of each such instruction, in order.
    pub fn outlines(&self) -> Vec<&Outline> {
        let mut outlines = Vec::new();
        for instr in &self.instrs {
            match instr {
                Instr::Outline(outline, ..) => outlines.push(&outline.0),
                Instr::Loop(parts) => outlines.extend(parts.0.outlines()),
                _ => {}
            }
        }
        outlines
    }
}

#[derive(Default)]
struct Lowering {
    instrs: Vec<Instr>,
    numbers: Vec<f64>,
    known: FxHashMap<Instr, Register>,
}

impl Lowering {
    fn node(&mut self, node: &Expr, operand: impl Fn(usize) -> Register) -> Register {
        match node.op() {
            // Two numbers stay apart even when equal, or the code would change when they differ.
            Op::Number(value) => {
                self.numbers.push(*value);
                self.push(Instr::Number(self.numbers.len() as u32 - 1))
            }
            Op::Slot(slot) => self.shared(Instr::Number(*slot)),
            Op::Literal(value) => self.shared(Instr::Literal(value.to_bits())),
            // Callers rule these out; a stray one reads as zero rather than ending the program.
            Op::Axis(_) | Op::Variable => self.shared(Instr::Literal(0)),
            Op::Unary(op) => self.shared(Instr::Unary(*op, operand(0))),
            Op::Binary(op) => self.shared(Instr::Binary(*op, operand(0), operand(1))),
            Op::Ternary(op) => self.shared(Instr::Ternary(*op, [0, 1, 2].map(operand))),
            Op::Outline(outline, component) => self.push(Instr::Outline(
                Box::new((outline.clone(), *component)),
                operand(0),
                operand(1),
            )),
            Op::Loop(body, count) => {
                let inputs = (0..node.operands().len()).map(operand).collect();
                let register = self.push(Instr::Loop(Box::new((body.clone(), *count, inputs))));
                self.instrs
                    .extend(body.outputs.iter().map(|_| Instr::Result));
                register
            }
            Op::Result(index) => operand(0) + 1 + index,
        }
    }

    fn push(&mut self, instr: Instr) -> Register {
        self.instrs.push(instr);
        self.instrs.len() as Register - 1
    }

    fn shared(&mut self, instr: Instr) -> Register {
        if let Some(&register) = self.known.get(&instr) {
            return register;
        }
        let register = self.push(instr.clone());
        self.known.insert(instr, register);
        register
    }
}
