//! Compiles syntax trees to bytecode, in one pass with back-patched jumps.
//!
//! It also finds the errors that need no run: unknown names, misplaced statements, and calls of
//! built-ins with the wrong arguments. It goes on after an error, but the bytecode may then not be
//! run.
//!
//! The code for an expression leaves one value on the stack, and that for a statement leaves none.
//! Closures capture values, not variables, when they are made.
//!
//! `functions` is the entry. It, `statements`, `expressions`, `definitions` and `names` add methods
//! to `state::FileLowering`, which recurse as the grammar does. `scope` has the tables of names,
//! and `synonyms` the hints for names from other tools.

mod definitions;
mod expressions;
mod functions;
mod names;
mod scope;
mod state;
mod statements;
mod synonyms;

pub use functions::lower;
