//! Scalar fields of position: the expression graph, and the ways to evaluate it.
//!
//! An [`Expr`] is a node of a shared graph, built with ordinary operators. A [`Formula`] lowers it
//! to a [`Tape`]: straight-line code in single-assignment form, hash-consed so that equal
//! subexpressions run once. One interpreter runs a tape over any [`Arithmetic`]: numbers, several
//! at once, intervals, or expressions again (which substitutes). The compiler writes WGSL from the
//! same tape.
//!
//! Invariants:
//! - Numbers are data and literals are code. Nothing simplifies on the value of an
//!   [`Expr::number`], so formulas that differ only in numbers have equal tapes and share a shader.
//! - Every operation is total. A [`Condition`] tracks where a formula is undefined, in place of
//!   NaN.
//!
//! | Files | Job |
//! | --- | --- |
//! | `ops`, `noise`, `outline` | The operations, and their values on plain numbers |
//! | `tape` | The instructions |
//! | `arithmetic`, `lanes`, `interval` | The interpreter, and the types that it runs over |
//! | `expr`, `vector`, `iterate`, `condition` | Building graphs |
//! | `formula` | Lowering a graph to a tape |
//! | `derivative` | Forward-mode symbolic differentiation |
//! | `lipschitz`, `affine`, `cusps`, `eigen` | What a formula's structure says of its slope |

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
pub use lipschitz::SlopeBounds;
pub use ops::{Binary, Ternary, Unary, smooth_min};
pub use outline::Outline;
pub use tape::{Instr, Register, Tape};

#[cfg(test)]
mod tests;
