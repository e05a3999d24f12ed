//! What the builder hands to the painter.

use std::sync::Arc;

use super::inspection::Inspection;
use super::revision::Revision;
use crate::compile::{Program, Tier};
use crate::eval::Param;
use crate::gpu::{GpuError, Picture, PipelineCache, Pipelines, Renderer, Shot, View};
use crate::scene::Scene;

/// A revision run at one time and with one set of parameters. It lacks only a camera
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
    /// The same with finer cells, once the scene has stayed for a while.
    pub(super) refined: Option<Arc<Program>>,
    /// With none, they are still being compiled, and the painter draws drafts.
    pub pipelines: Option<Arc<Pipelines>>,
    pub(super) cache: PipelineCache,
    /// Counts the saves that changed the script's `camera(...)`, and the changes of document. A
    /// camera that the user has moved holds until this goes up.
    pub camera_edits: u64,
    /// Counts the devices lost before the one that owns `pipelines`.
    pub(super) device_generation: u32,
}

impl PreparedScene {
    pub fn is_draft(&self) -> bool {
        self.pipelines.is_none()
    }

    /// The program that draws this scene fastest.
    pub(super) fn fastest_program(&self) -> &Arc<Program> {
        self.refined.as_ref().unwrap_or(&self.program)
    }

    /// Draws the finished picture on this thread, and first compiles what that needs.
    pub fn draw_finished(&self, shot: &Shot) -> Result<Picture, GpuError> {
        let pipelines = match &self.pipelines {
            Some(pipelines) => pipelines.clone(),
            None => self
                .cache
                .compile(&self.program, Tier::General, shot.view)?,
        };
        Renderer::beside_window().export(&pipelines, self.fastest_program(), shot, &mut |_| true)
    }
}
