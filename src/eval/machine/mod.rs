//! A stack machine that interprets bytecode.
//!
//! One stack of values holds each call's locals, with its temporaries above them. A call of a
//! script's function pushes a frame and does not recurse in Rust. Only a built-in that calls back,
//! a definition or a `when` action starts the loop anew, and those go through `host::stack::deep`.
//! Every instruction costs at least one step of the budget.
//!
//! `state` has the one type, `Machine`, and these files add its methods:
//!
//! - `execute` is the entry and the dispatch loop.
//! - `calls` enters and leaves functions.
//! - `definitions` works out `is` and `when`, with the data in `definition_table`.
//! - `runtime` serves the built-ins.

mod calls;
mod definition_table;
mod definitions;
mod errors;
mod execute;
mod runtime;
mod state;

pub use execute::run;
