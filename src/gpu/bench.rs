//! Times a compile and a frame.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Gpu, GpuError, PipelineCache, Renderer, Shot};
use crate::compile::{Program, Tier};

#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// From the text to the end of the first draw.
    pub compile_ms: f64,
    /// The median, from a new camera to the picture in the CPU's memory.
    pub frame_ms: f64,
}

/// Measures the tuned tier, which is what a still scene is drawn with.
pub fn bench(gpu: &Gpu, program: &Arc<Program>, shot: &Shot) -> Result<Timing, GpuError> {
    const PATIENCE: Duration = Duration::from_secs(1);
    let started = Instant::now();
    let pipelines = PipelineCache::new(gpu.clone()).compile(program, Tier::Tuned, shot.view)?;
    let compile_ms = 1e3 * started.elapsed().as_secs_f64();
    let (mut renderer, mut frames, started) = (Renderer::default(), Vec::new(), Instant::now());
    while frames.len() < 3 || (frames.len() < 101 && started.elapsed() < PATIENCE) {
        let started = Instant::now();
        renderer.render(&pipelines, program, shot, &mut |_| true)?;
        frames.push(1e3 * started.elapsed().as_secs_f64());
    }
    frames.sort_by(f64::total_cmp);
    Ok(Timing {
        compile_ms,
        frame_ms: frames[frames.len() / 2],
    })
}
