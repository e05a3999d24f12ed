//! What the engine tells its front.

use std::sync::Arc;
use std::time::Duration;

use super::prepared_scene::PreparedScene;
use super::revision::Revision;
use crate::diagnostic::{Diagnostic, Sources};
use crate::gpu::{GpuError, Shot, StoredPicture};
use crate::still::PngMetadata;

pub enum Event {
    /// The errors and warnings of the newest save. It replaces every earlier report.
    Checked(Report),
    /// The lines that the script printed, unless its last run printed the same.
    Printed(Vec<String>),
    /// Whether the picture is waiting for a pipeline.
    Compiling(bool),
    Painted(Frame),
    /// The GPU is gone for good, and the engine has ended.
    Stopped(GpuError),
}

/// A revision's errors and warnings. There may be none.
#[derive(Clone)]
pub struct Report {
    pub revision: Revision,
    pub diagnostics: Vec<Diagnostic>,
}

/// A picture, with what it was drawn from.
#[derive(Clone)]
pub struct Frame {
    /// One on the GPU should not be kept beyond the next frame, since the painter reuses a few.
    pub picture: StoredPicture,
    /// How many of a finished picture's rays ran out of steps.
    pub unfinished_rays: u64,
    pub prepared: Arc<PreparedScene>,
    /// The finished picture's shot. A preview has fewer pixels or samples than this asks for.
    pub shot: Shot,
    /// False for a draft or a preview.
    pub finished: bool,
    /// How long the first picture of this scene and shot took to draw.
    pub took: Duration,
}

impl Frame {
    /// What a PNG of this frame says about itself.
    pub fn metadata(&self) -> PngMetadata {
        PngMetadata::new(&self.shot.camera, self.prepared.time, &self.prepared.params)
    }
}

impl Report {
    pub fn sources(&self) -> &Sources {
        self.revision.script.sources()
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}
