//! One file for each command, with its clap `Args` and a `run` that takes them.
//!
//! `window` is what runs when no command is named. `watch` is no command of its own: `render` and
//! `window` both end in it.
//!
//! To add a command, write its file, name it in `command_line` and `dispatch`, and give it an
//! example in `help`. The formats of `mesh` and `voxels` are in `analysis`, and those of an
//! animation are in `animation`. A command's file only names them in its help.

pub mod bench;
pub mod check;
pub mod completions;
pub mod convert;
pub mod docs;
pub mod measure;
pub mod mesh;
pub mod new;
pub mod render;
pub mod repl;
pub mod voxels;
mod watch;
pub mod wgsl;
pub mod window;
