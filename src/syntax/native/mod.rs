//! The grammar of `*.sdf` scripts.
//!
//! `grammar` is the entry. `statements` and `expressions` hold the rules, and call each other,
//! since an `if` or a function is an expression with a block in it. `advice` guesses at the cause
//! of an error.
//!
//! A line end ends a statement, except inside round or square brackets, after an operator, or
//! before a `.`.

mod advice;
mod expressions;
mod grammar;
mod keywords;
mod statements;

pub use expressions::OPERATORS;
pub use grammar::{parse, tokenize};
pub use keywords::KEYWORDS;
