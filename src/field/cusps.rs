//! Recognises formulas with cusps: points of infinite slope, such as a square root has at zero.

use super::{Binary, Formula, Instr, Register, Unary};

impl Formula {
    /// Whether it has an `asin`, an `acos`, a fractional power or a square root. The root of a sum
    /// of squares does not count, since it is a length. Loops are not searched.
    pub fn has_cusps(&self) -> bool {
        let instrs = self.tape.instrs();
        let is_multiple = |register: Register, of: f64| match instrs[register as usize] {
            Instr::Number(slot) => self.numbers[slot as usize] % of == 0.0,
            Instr::Literal(bits) => f64::from_bits(bits) % of == 0.0,
            _ => false,
        };
        // For each register, whether it is made only of squares and constants.
        let mut is_squares: Vec<bool> = Vec::with_capacity(instrs.len());
        for instr in instrs {
            let of = |register: Register| is_squares[register as usize];
            is_squares.push(match *instr {
                Instr::Unary(Unary::Asin | Unary::Acos, _) => return true,
                Instr::Unary(Unary::Sqrt, operand) if !of(operand) => return true,
                Instr::Binary(Binary::Pow, _, power) if !is_multiple(power, 1.0) => return true,
                Instr::Binary(Binary::Pow, _, power) => is_multiple(power, 2.0),
                Instr::Binary(Binary::Mul, a, b) if a == b => true,
                Instr::Binary(Binary::Add | Binary::Mul | Binary::Div, a, b) => of(a) && of(b),
                Instr::Unary(Unary::Square, _) | Instr::Number(_) | Instr::Literal(_) => true,
                _ => false,
            });
        }
        false
    }
}
