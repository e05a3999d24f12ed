//! Scalar fields of position: the expression graph, and the ways to evaluate it.
//!
//! An [`Expr`] is built freely and then lowered to a hash-consed [`Tape`], which runs over any
//! [`Arithmetic`]: numbers, intervals, or expressions again (which substitutes).

mod affine;
mod arithmetic;
mod condition;
mod cusps;
mod derivative;
mod eigen;
mod expr;
mod formula;
mod interval;
mod iterate;
mod lanes;
mod lipschitz;
pub mod noise;
mod ops;
mod outline;
mod tape;
pub mod vector;

pub use affine::Affine;
pub use arithmetic::Arithmetic;
pub use condition::{Comparison, Condition};
pub use eigen::{diagonalise, eigenvalues};
pub use expr::{Expr, Op, Point};
pub use formula::Formula;
pub use interval::Interval;
pub use lipschitz::Steepness;
pub use ops::{Binary, Ternary, Unary, smooth_min};
pub use outline::Outline;
pub use tape::{Instr, Register, Tape};

#[cfg(test)]
mod tests;
