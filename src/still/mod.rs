//! Finished pictures, for a caller that waits for each: how they are drawn, and their PNG files.

mod file;

use std::sync::Arc;

pub use file::{Record, params_as_json, png_encoder};

use crate::compile::{Program, Tier};
use crate::gpu::{Gpu, GpuError, Picture, PipelineCache, Renderer, Shot};

/// How often one picture is begun again on a new device.
const MOST_REOPENINGS: usize = 2;

/// Keeps a device and its pipelines from one picture to the next.
pub struct Studio {
    cache: PipelineCache,
    renderer: Renderer,
}

impl Studio {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            cache: PipelineCache::new(gpu),
            renderer: Renderer::default(),
        }
    }

    /// `progress` hears the share that is done. A lost device is replaced, so that a driver's reset
    /// does not cost a long animation.
    pub fn draw(
        &mut self,
        program: &Arc<Program>,
        shot: &Shot,
        progress: &dyn Fn(f64),
    ) -> Result<Picture, GpuError> {
        for _ in 0..MOST_REOPENINGS {
            match self.attempt(program, shot, progress) {
                Err(GpuError::Lost) => *self = Self::new(Gpu::open().or(Err(GpuError::Lost))?),
                drawn => return drawn,
            }
        }
        self.attempt(program, shot, progress)
    }

    fn attempt(
        &mut self,
        program: &Arc<Program>,
        shot: &Shot,
        progress: &dyn Fn(f64),
    ) -> Result<Picture, GpuError> {
        let pipelines = self.cache.compile(program, Tier::Tuned, shot.view)?;
        (self.renderer).render(&pipelines, program, shot, &mut |done| {
            progress(done.fraction);
            true
        })
    }
}
