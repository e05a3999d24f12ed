//! Writes a tape as the statements of a WGSL function, on numbers or on intervals.
//!
//! `code` is one expression, `operations` gives the expression for each operation, and `body` walks
//! a tape and decides which values get a variable. WGSL evaluates the result in the tape's order.

mod body;
mod code;
mod operations;

pub use body::{Body, Data, Mode, body};
pub use code::{float, vector};
