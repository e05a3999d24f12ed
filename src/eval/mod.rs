//! Runs a script to a scene.
//!
//! `script` reads and parses the files, and `lower` resolves their names into flat `code`, once.
//! The `machine` then runs that code for every frame and slider move.

mod assets;
mod budget;
pub mod builtins;
mod calculus;
mod code;
mod color;
mod componentwise;
mod files;
mod items;
mod lower;
mod machine;
mod operators;
mod params;
mod properties;
mod script;
mod signature;
mod value;

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::{Cancel, Diagnostic};
use crate::scene::Scene;
pub use files::read_file;
pub use params::{Param, ParamValue};
pub use script::Script;

/// All that a run depends on, beside the script.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub time: f64,
    /// Values in place of the defaults. Names that the script does not declare are ignored.
    pub params: BTreeMap<String, ParamValue>,
    pub cancel: Cancel,
}

#[derive(Default)]
pub struct Outcome {
    /// Nothing if there was any error.
    pub scene: Option<Scene>,
    pub diagnostics: Vec<Diagnostic>,
    pub prints: Vec<String>,
    /// Those that the run reached, in order.
    pub params: Vec<Param>,
    /// Whether the run read `time`. If not, any other time gives the same outcome.
    pub uses_time: bool,
    pub picture_size: Option<[u32; 2]>,
    /// The definitions that hold at the end, each with the script's names that it reads.
    pub relations: BTreeMap<String, BTreeSet<String>>,
}

/// The error is boxed to keep results small. One with no span gets the running instruction's.
type Result<T> = std::result::Result<T, Box<Diagnostic>>;

fn fail<T>(message: impl Into<String>, hint: impl Into<String>) -> Result<T> {
    Err(Diagnostic::error(message).hint(hint).into())
}
