//! Draws one picture after another, and waits for each.

use std::sync::Arc;

use super::effort::Effort;
use crate::compile::{Method, Program, Tier};
use crate::gpu::{Gpu, GpuError, Picture, PipelineCache, Renderer, Shot};
use crate::scene::Scene;

/// How often one picture is begun again on a new device. If the picture itself resets the driver,
/// more attempts would not help.
const MAX_DEVICE_RETRIES: usize = 2;

/// Keeps a device and its pipelines from one picture to the next.
pub struct StillRenderer {
    cache: PipelineCache,
    renderer: Renderer,
    /// The tuned shader draws fastest. The general one serves a scene whose numbers change.
    pub tier: Tier,
}

impl StillRenderer {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            cache: PipelineCache::new(gpu),
            renderer: Renderer::default(),
            tier: Tier::Tuned,
        }
    }

    /// The program that draws `shot` soonest, counting the time to prepare it.
    pub fn prepare(&self, scene: &Scene, method: Method, shot: &Shot) -> Arc<Program> {
        Effort::for_picture(self.cache.gpu(), shot.size, shot.samples).prepare(scene, method)
    }

    /// Draws `shot`, and calls `progress` with the fraction that is done. A lost device is
    /// replaced, so that a driver's reset does not cost a long animation.
    pub fn draw(
        &mut self,
        program: &Arc<Program>,
        shot: &Shot,
        progress: &dyn Fn(f64),
    ) -> Result<Picture, GpuError> {
        for _ in 0..MAX_DEVICE_RETRIES {
            match self.attempt(program, shot, progress) {
                Err(GpuError::Lost) => {
                    let gpu = Gpu::open().or(Err(GpuError::Lost))?;
                    *self = Self {
                        tier: self.tier,
                        ..Self::new(gpu)
                    };
                }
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
        let pipelines = self.cache.compile(program, self.tier, shot.view)?;
        (self.renderer).export(&pipelines, program, shot, &mut |done| {
            progress(done.fraction);
            true
        })
    }
}
