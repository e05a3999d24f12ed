//! The `marcha` program.
//!
//! Each part calls only those below it:
//!
//! - `dispatch` has `main`, which parses the arguments, runs one command and ends the process.
//! - `command_line` lists the commands for clap, and `help` adds examples to their help.
//! - `commands/` has a file for each command, with its arguments and its `run`.
//! - `animation/` draws and encodes the frames of `render --duration`. `examples` unpacks the
//!   scripts that the binary holds.
//! - `options/` has the groups of options that several commands share. `exit` ends the process,
//!   also on a signal.
//! - `terminal/` prints results, diagnostics, events and progress.
//! - `failure` is the error type of them all, and decides the exit code.
//!
//! Results go to stdout, and all else to stderr. A command checks its options and its output's path
//! before the long part of its work, and writes each file whole or not at all, through `output`.
//!
//! The doc comments on types that derive from clap are the text of `--help`.

mod animation;
mod command_line;
mod commands;
mod dispatch;
mod examples;
mod exit;
mod failure;
mod help;
mod options;
mod terminal;

pub use command_line::command;
pub use dispatch::main;
pub use examples::Examples;
use failure::Failure;
