//! One picture for the painter, and when it is out of date.

use std::sync::Arc;
use std::time::Duration;

use super::canvas::Canvas;
use super::event::Frame;
use super::prepared_scene::PreparedScene;
use super::shared_state::EngineState;
use crate::gpu::{Shot, StoredPicture};

pub struct PaintJob {
    pub prepared: Arc<PreparedScene>,
    pub canvas: Canvas,
}

impl PaintJob {
    /// `None` until there are both a scene and a canvas, and once the engine is stopped.
    pub fn newest(state: &EngineState) -> Option<Self> {
        Some(Self {
            prepared: state.prepared.clone().filter(|_| !state.stopped)?,
            canvas: state.canvas.clone()?,
        })
    }

    pub fn frame(
        &self,
        shot: Shot,
        picture: StoredPicture,
        finished: bool,
        took: Duration,
    ) -> Frame {
        Frame {
            unfinished_rays: picture.pixels().map_or(0, |pixels| pixels.unfinished),
            picture,
            prepared: self.prepared.clone(),
            shot,
            finished,
            took,
        }
    }

    pub fn is_animated(&self, state: &EngineState) -> bool {
        self.prepared.uses_time && state.clock.is_playing()
    }

    /// Whether `state` asks for another picture, or for none. Faster pipelines alone would give the
    /// same one, so they wait for the next job.
    pub fn is_outdated(&self, state: &EngineState) -> bool {
        let same_picture = |prepared: &Arc<PreparedScene>| {
            Arc::ptr_eq(&prepared.program, &self.prepared.program)
                && prepared.is_draft() == self.prepared.is_draft()
                && (prepared.device_generation, prepared.view)
                    == (self.prepared.device_generation, self.prepared.view)
        };
        // A window that is covered and uncovered keeps its finished picture.
        let same_canvas = |canvas: &Canvas| {
            let hidden = self.canvas.hidden;
            self.canvas
                == Canvas {
                    hidden,
                    ..canvas.clone()
                }
        };
        state.stopped
            || !state.canvas.as_ref().is_some_and(same_canvas)
            || !state.prepared.as_ref().is_some_and(same_picture)
    }
}
