//! What the builder hands to the painter.

use std::sync::Arc;

use super::inspection::Inspection;
use super::revision::Revision;
use crate::compile::Program;
use crate::eval::Param;
use crate::gpu::{Pipelines, View};
use crate::scene::Scene;

/// A revision run at one time and with one set of parameters, and compiled. It lacks only a camera
/// and a size to be drawn.
pub struct PreparedScene {
    pub revision: Revision,
    /// The scene as the script made it.
    pub scene: Arc<Scene>,
    /// The scene with the inspection applied. `program` is made from this one.
    pub drawn: Arc<Scene>,
    pub inspection: Inspection,
    pub view: View,
    pub params: Arc<[Param]>,
    /// The value of `time`, in seconds.
    pub time: f64,
    pub uses_time: bool,
    pub program: Arc<Program>,
    pub pipelines: Arc<Pipelines>,
    /// Counts the saves that changed the script's `camera(...)`, and the changes of document. A
    /// camera that the user has moved holds until this goes up.
    pub camera_edits: u64,
    /// Counts the devices lost before the one that owns `pipelines`.
    pub(super) device_generation: u32,
}
