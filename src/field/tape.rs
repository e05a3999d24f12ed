//! Straight-line code, in which each instruction writes the register of its own index.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::{Binary, Outline, Ternary, Unary};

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
    /// The input with this index. For a field of position, 0 to 2 are x, y and z.
    Input(u32),
    /// The number in this slot of the formula's data.
    Number(u32),
    /// The bits of an `f64`.
    Literal(u64),
    Unary(Unary, Register),
    Binary(Binary, Register, Register),
    Ternary(Ternary, [Register; 3]),
    /// An outline and the component that is wanted of it, at x and y.
    Outline(Box<(Outline, u8)>, Register, Register),
    /// A body, its count and its inputs. The body's results land in the `Result`s that follow.
    Loop(Box<(Arc<Tape>, u32, Vec<Register>)>),
    /// Holds a register for one result of the loop before it.
    Result,
}

impl Instr {
    /// The registers that it reads.
    pub fn operands(&self) -> SmallVec<[Register; 3]> {
        match self {
            Self::Unary(_, a) => smallvec![*a],
            Self::Binary(_, a, b) | Self::Outline(_, a, b) => smallvec![*a, *b],
            Self::Ternary(_, operands) => (*operands).into(),
            Self::Loop(parts) => parts.2[..].into(),
            Self::Input(_) | Self::Number(_) | Self::Literal(_) | Self::Result => SmallVec::new(),
        }
    }
}

impl Tape {
    pub(super) fn new(instrs: Vec<Instr>, outputs: Vec<Register>) -> Self {
        Self { instrs, outputs }
    }

    pub fn instrs(&self) -> &[Instr] {
        &self.instrs
    }

    pub fn outputs(&self) -> &[Register] {
        &self.outputs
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
            Instr::Ternary(Ternary::Noise | Ternary::NoiseSlope(_), _) => 200,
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

    /// The outline of each [`Instr::Outline`], in order, with those inside loops.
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
