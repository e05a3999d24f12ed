//! The interpreter of tapes, and the trait for the values that it runs over.

use std::sync::Arc;

use glam::DVec2;

use super::{Binary, Instr, Outline, Register, Tape, Ternary, Unary};

/// A type with all the operations of a field, such as `f64`, an interval or an expression.
pub trait Arithmetic: Clone {
    /// A number that is data: it may change without changing any shader.
    fn number(value: f64) -> Self;

    /// A number that belongs to the formula itself.
    fn literal(value: f64) -> Self {
        Self::number(value)
    }

    fn unary(op: Unary, a: &Self) -> Self;
    fn binary(op: Binary, a: &Self, b: &Self) -> Self;
    fn ternary(op: Ternary, a: &Self, b: &Self, c: &Self) -> Self;
    /// One component of [`Outline::nearest`]: 0 and 1 are the direction, and 2 is the distance.
    fn outline(outline: &Outline, component: u8, x: &Self, y: &Self) -> Self;

    /// Runs `body` `count` times. Its outputs replace the first of its `inputs`, and are returned.
    fn iterate(body: &Arc<Tape>, count: u32, inputs: Vec<Self>) -> Vec<Self> {
        body.iterated(count, inputs)
    }
}

impl Tape {
    /// Leaves the value of each instruction in `registers`. `number` gives the value in a slot.
    pub fn run<T: Arithmetic>(
        &self,
        inputs: &[T],
        number: impl Fn(usize) -> T,
        registers: &mut Vec<T>,
    ) {
        registers.clear();
        for instr in self.instrs() {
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
                    // The loop's own register is unused. Its results fill those after it.
                    registers.push(T::literal(0.0));
                    registers.extend(results);
                    continue;
                }
                Instr::Result => continue,
            };
            registers.push(value);
        }
    }

    /// The value of each output.
    pub fn values<T: Arithmetic>(&self, inputs: &[T], number: impl Fn(usize) -> T) -> Vec<T> {
        let mut registers = Vec::with_capacity(self.instrs().len());
        self.run(inputs, number, &mut registers);
        self.outputs()
            .iter()
            .map(|&output| registers[output as usize].clone())
            .collect()
    }

    /// Runs this tape as the body of a loop. See [`Arithmetic::iterate`].
    pub(super) fn iterated<T: Arithmetic>(&self, count: u32, mut inputs: Vec<T>) -> Vec<T> {
        let mut registers = Vec::new();
        for _ in 0..count {
            self.run(
                &inputs,
                |_| unreachable!("a loop's numbers are inputs"),
                &mut registers,
            );
            for (input, &output) in inputs.iter_mut().zip(self.outputs()) {
                *input = registers[output as usize].clone();
            }
        }
        inputs.truncate(self.outputs().len());
        inputs
    }
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn number(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn unary(op: Unary, a: &Self) -> Self {
        op.apply(*a)
    }

    #[inline(always)]
    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        op.apply(*a, *b)
    }

    #[inline(always)]
    fn ternary(op: Ternary, a: &Self, b: &Self, c: &Self) -> Self {
        op.apply(*a, *b, *c)
    }

    fn outline(outline: &Outline, component: u8, x: &Self, y: &Self) -> Self {
        outline.component(component, DVec2::new(*x, *y))
    }
}
