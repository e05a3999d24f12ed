//! Scalar fields of position: the expression graph, and the ways to evaluate it.
//!
//! An [`Expr`] is built freely and then lowered to a hash-consed [`Tape`], which runs over any
//! [`Arithmetic`]: numbers, intervals, or expressions again (which substitutes).

mod arithmetic;
mod condition;
mod cusps;
mod derivative;
mod expr;
mod interval;
mod iterate;
mod linear;
mod lipschitz;
pub mod noise;
mod ops;
mod outline;
mod tape;
pub mod vector;

pub use arithmetic::Arithmetic;
pub use condition::{Comparison, Condition};
pub use expr::{Expr, Op};
pub use interval::Interval;
pub use linear::Affine;
pub use lipschitz::{Steepness, diagonalise, eigenvalues};
pub use ops::{Binary, Ternary, Unary, smooth_min};
pub use outline::Outline;
pub use tape::{Formula, Instr, Register, Tape};
pub use vector::Point;

#[cfg(test)]
mod tests;
