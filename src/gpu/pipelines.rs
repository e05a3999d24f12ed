//! Compiles shaders into pipelines, and keeps them by their text.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::lane::{DRAWING, Lane, PICTURE, TRACING, WORDS};
use super::{Gpu, GpuError, Renderer, View};
use crate::compile::{Program, Tier};
use crate::diagnostic::limits;

const CAPACITY: usize = 24;

/// Cloning shares it.
#[derive(Clone)]
pub struct PipelineCache {
    gpu: Gpu,
    state: Arc<Mutex<State>>,
}

/// The passes of one shader, for the shaded view, the geodesic one, or all the others.
pub struct Pipelines {
    text: Arc<str>,
    pub(super) lane: Arc<Lane>,
    pub(super) passes: Passes,
}

pub(super) enum Passes {
    Data(wgpu::RenderPipeline),
    Geodesic(wgpu::RenderPipeline),
    Shaded {
        surface: wgpu::RenderPipeline,
        light: wgpu::RenderPipeline,
    },
}

#[derive(Default)]
struct State {
    /// The most recently used comes last.
    compiled: Vec<Arc<Pipelines>>,
    lanes: [Option<Arc<Lane>>; 4],
    drawing: Option<Arc<Lane>>,
}

impl PipelineCache {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            gpu,
            state: Arc::default(),
        }
    }

    /// The best pipelines already compiled for a program. It never waits for a compile.
    pub fn ready(&self, program: &Program, view: View) -> Option<(Arc<Pipelines>, Tier)> {
        // Both are looked up, so that the general ones stay in the cache for the next edit.
        let [general, tuned] = [Tier::General, Tier::Tuned]
            .map(|tier| Some((self.find(text(program, tier, view)?, view)?, tier)));
        let best = tuned.or(general)?;
        self.state().drawing = Some(best.0.lane.clone());
        Some(best)
    }

    /// Compiles one tier, unless that is done, and draws with it once so that it is ready to use.
    pub fn compile(
        &self,
        program: &Program,
        tier: Tier,
        view: View,
    ) -> Result<Arc<Pipelines>, GpuError> {
        let text = text(program, tier, view).ok_or(GpuError::NoSurface)?;
        if let Some(pipelines) = self.find(text, view) {
            return Ok(pipelines);
        }
        // A driver cannot be interrupted, and would take hours.
        let size = || format!("this scene's shader takes {} MiB", text.len() >> 20);
        (limits::SHADER_SIZE.check_job(text.len() as f64, size)).map_err(GpuError::Refused)?;
        let lane = self.idle_lane(tier)?;
        let passes = lane.gpu.guarded(|| {
            let module = lane.gpu.module(text);
            let pass = |entry, format| lane.pipeline(TRACING, &module, entry, &[format], &[]);
            match view {
                View::Shaded => Passes::Shaded {
                    surface: pass("surface_pass", WORDS),
                    light: pass("light_pass", WORDS),
                },
                View::Geodesic => Passes::Geodesic(lane.pipeline(
                    DRAWING,
                    &module,
                    "geodesic_pass",
                    &[PICTURE],
                    &[],
                )),
                _ => Passes::Data(pass("data_pass", PICTURE)),
            }
        })?;
        let pipelines = Arc::new(Pipelines {
            text: text.clone(),
            lane,
            passes,
        });
        Renderer::default().warm_up(&pipelines, program, view)?;
        let mut state = self.state();
        state.drawing.get_or_insert_with(|| pipelines.lane.clone());
        state.compiled.push(pipelines.clone());
        if state.compiled.len() > CAPACITY {
            state.compiled.remove(0);
        }
        Ok(pipelines)
    }

    fn find(&self, text: &str, view: View) -> Option<Arc<Pipelines>> {
        let fits = |found: &Arc<Pipelines>| {
            matches!(found.passes, Passes::Shaded { .. }) == (view == View::Shaded)
                && *found.text == *text
        };
        let mut state = self.state();
        let index = state.compiled.iter().position(fits)?;
        state.compiled[index..].rotate_left(1);
        state.compiled.last().cloned()
    }

    /// llvmpipe compiles a shader at its first draw, and holds up the queue meanwhile. So there each
    /// tier has two lanes, and compiles on the one that was not drawn with last.
    fn idle_lane(&self, tier: Tier) -> Result<Arc<Lane>, GpuError> {
        let mut state = self.state();
        let first = 2 * tier as usize;
        let busy = state.lanes[first]
            .as_ref()
            .zip(state.drawing.as_ref())
            .is_some_and(|(a, b)| Arc::ptr_eq(a, b));
        let index = if self.gpu.is_lavapipe {
            first + usize::from(busy)
        } else {
            0
        };
        if let Some(lane) = &state.lanes[index] {
            return Ok(lane.clone());
        }
        let gpu = if state.lanes.iter().all(Option::is_none) {
            self.gpu.clone()
        } else {
            self.gpu.sibling()?
        };
        let lane = gpu.guarded(|| Lane::new(gpu.clone()))?;
        Ok(state.lanes[index].insert(Arc::new(lane)).clone())
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn text(program: &Program, tier: Tier, view: View) -> Option<&Arc<str>> {
    match view {
        View::Geodesic => program.geodesic_wgsl(),
        _ => Some(program.wgsl(tier)),
    }
}
