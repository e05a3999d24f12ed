//! Lowers an expression graph to a tape and its numbers, computing equal subexpressions once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Arithmetic, Expr, Instr, Op, Register, Tape};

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

    /// Like [`Self::new`], and computes the nodes of `order` first, in that order.
    pub(super) fn in_order(order: impl Iterator<Item = Expr>, outputs: &[Expr]) -> Self {
        let all = Self::new(&Vec::from_iter(order.chain(outputs.iter().cloned())));
        let wanted = &all.tape.outputs()[all.tape.outputs().len() - outputs.len()..];
        Self {
            tape: Arc::new(Tape::new(all.tape.instrs().to_vec(), wanted.to_vec())),
            numbers: all.numbers,
        }
    }

    /// A function of `inputs`, which may be any nodes of the graph.
    pub fn of_inputs(outputs: &[Expr], inputs: &[Expr]) -> Self {
        let mut builder = TapeBuilder::default();
        let mut registers: FxHashMap<usize, Register> = FxHashMap::default();
        let places: FxHashMap<usize, u32> = inputs.iter().map(Expr::id).zip(0..).collect();
        // A walk in post-order, with its own stack since graphs can be very deep. The flag says
        // that a node's operands have been queued.
        let mut pending: Vec<(&Expr, bool)> =
            outputs.iter().rev().map(|output| (output, false)).collect();
        while let Some((node, expanded)) = pending.pop() {
            if registers.contains_key(&node.id()) {
                continue;
            }
            if let Some(&place) = places.get(&node.id()) {
                registers.insert(node.id(), builder.shared(Instr::Input(place)));
            } else if expanded || node.operands().is_empty() {
                let operand = |index: usize| registers[&node.operands()[index].id()];
                let register = builder.node(node, operand);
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
            tape: Arc::new(Tape::new(builder.instrs, outputs)),
            numbers: builder.numbers,
        }
    }

    /// The first output.
    pub fn value<T: Arithmetic>(&self, inputs: &[T]) -> T {
        self.value_in(inputs, &mut Vec::with_capacity(self.tape.instrs().len()))
    }

    /// The first output, computed in `registers` to save an allocation.
    #[inline]
    pub fn value_in<T: Arithmetic>(&self, inputs: &[T], registers: &mut Vec<T>) -> T {
        self.tape
            .run(inputs, |slot| T::number(self.numbers[slot]), registers);
        registers[self.tape.outputs()[0] as usize].clone()
    }

    /// All the outputs.
    pub fn values<T: Arithmetic>(&self, inputs: &[T]) -> Vec<T> {
        self.tape
            .values(inputs, |slot| T::number(self.numbers[slot]))
    }
}

/// A tape that is being written.
#[derive(Default)]
struct TapeBuilder {
    instrs: Vec<Instr>,
    numbers: Vec<f64>,
    /// The register of each instruction that may be shared.
    known: FxHashMap<Instr, Register>,
}

impl TapeBuilder {
    /// Lowers one node. `operand` gives the register of each of its operands, by index.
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
                    .extend(body.outputs().iter().map(|_| Instr::Result));
                register
            }
            Op::Result(index) => operand(0) + 1 + index,
        }
    }

    fn push(&mut self, instr: Instr) -> Register {
        self.instrs.push(instr);
        self.instrs.len() as Register - 1
    }

    /// Appends an instruction unless an equal one is there already (hash consing).
    fn shared(&mut self, instr: Instr) -> Register {
        if let Some(&register) = self.known.get(&instr) {
            return register;
        }
        let register = self.push(instr.clone());
        self.known.insert(instr, register);
        register
    }
}

impl Expr {
    /// The value at one point. To evaluate at many, make a [`Formula`].
    pub fn value_at(&self, point: glam::DVec3) -> f64 {
        Formula::new(std::slice::from_ref(self)).value(&point.to_array())
    }
}
