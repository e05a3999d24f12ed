//! What goes into one run of a script, and what comes out.

use std::collections::{BTreeMap, BTreeSet};

use super::params::{Param, ParamValue};
use crate::diagnostic::{Cancel, Diagnostic};
use crate::scene::Scene;

/// All that a run depends on, beside the script.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    /// In seconds.
    pub time: f64,
    /// Values in place of the defaults. Names that the script does not declare are ignored.
    pub params: BTreeMap<String, ParamValue>,
    pub cancel: Cancel,
}

/// All that a run gives.
#[derive(Default)]
pub struct Outcome {
    /// Nothing if there was any error.
    pub scene: Option<Scene>,
    pub diagnostics: Vec<Diagnostic>,
    pub prints: Vec<String>,
    /// The params whose declarations the run reached, in order.
    pub params: Vec<Param>,
    /// Whether the run read `time`. If not, any other time gives the same outcome.
    pub uses_time: bool,
    /// The width and height in pixels that the script asks for.
    pub picture_size: Option<[u32; 2]>,
    /// The definitions that hold at the end, each with the script's names that it reads.
    pub relations: BTreeMap<String, BTreeSet<String>>,
}
