//! Runs a script to a scene: a bytecode compiler, and a stack machine that interprets its output.
//!
//! A [`Script`] is loaded and lowered once, and then run for every frame and every move of a
//! slider. Only position is symbolic. Arithmetic on `x`, `y`, `z` or `p` builds a `field` graph,
//! and all else, `time` and params too, is a plain number.
//!
//! Each part uses only those above it:
//!
//! | Part | Its job |
//! | --- | --- |
//! | `error`, `budget`, `color` | The result type, the count of steps and memory, CSS colours |
//! | `value` | The values of the language, and the operators on them |
//! | `load` | Reads and parses a script, its imports, and its fonts and pictures |
//! | `run` | A run's inputs and outcome, and the side effects that build the outcome |
//! | `call` | The calling convention, and `Runtime`: all that a built-in may ask of the machine |
//! | `builtins` | The built-in functions and constants, each declared once |
//! | `bytecode` | The instruction set |
//! | `lower` | Syntax trees to bytecode, with every name resolved |
//! | `machine` | Runs bytecode, and implements `Runtime` |
//! | `script` | Joins loading, lowering and running |
//!
//! # Invariants
//!
//! - A run reads no file and no clock, so the same script and [`Inputs`] give the same [`Outcome`].
//! - Work and memory that a script can multiply are charged to its `Budget`, so every run ends.
//! - Every number that a script holds is finite.
//! - No script can overflow the native stack: calls use the machine's own, and Rust code that
//!   recurses on a script's data goes through `host::stack::deep`.

mod budget;
pub mod builtins;
mod bytecode;
mod call;
mod color;
mod error;
mod load;
mod lower;
mod machine;
mod run;
mod script;
mod value;

pub use load::read_file;
pub use run::{Inputs, Outcome, Param, ParamValue};
pub use script::Script;
