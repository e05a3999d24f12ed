//! Compiles shaders into pipelines, and keeps them by their text.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::context::DeviceContext;
use super::driver::{Gpu, GpuError};
use super::pipelines::Pipelines;
use super::renderer::Renderer;
use crate::compile::{Program, Tier};
use crate::diagnostic::limits;
use crate::picture::View;

/// Enough for both tiers of a dozen scenes, as when one steps back through the history of saves.
const CAPACITY: usize = 24;

/// Cloning shares it.
#[derive(Clone)]
pub struct PipelineCache {
    gpu: Gpu,
    uses_disk: bool,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// The most recently used comes last.
    compiled: Vec<Arc<Pipelines>>,
    /// Two for the general tier and one for the tuned, opened when they are first needed.
    contexts: [Option<Arc<DeviceContext>>; 3],
    /// The one whose pipelines were handed out last.
    drawing: Option<Arc<DeviceContext>>,
}

impl PipelineCache {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            gpu,
            uses_disk: false,
            state: Arc::default(),
        }
    }

    /// One that also keeps what the driver compiled in the user's cache folder, for the next run.
    pub fn persistent(gpu: Gpu) -> Self {
        Self {
            uses_disk: true,
            ..Self::new(gpu)
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// The best pipelines already compiled for a program. It never waits for a compile.
    pub fn ready(&self, program: &Program, view: View) -> Option<(Arc<Pipelines>, Tier)> {
        // Both are looked up, so that the general ones stay in the cache for the next edit.
        let [general, tuned] = [Tier::General, Tier::Tuned]
            .map(|tier| Some((self.find(text(program, tier, view)?, view)?, tier)));
        let best = tuned.or(general)?;
        self.state().drawing = Some(best.0.context.clone());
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
        let context = self.idle_context(tier)?;
        let pipelines = Arc::new((context.gpu).guarded(|| Pipelines::new(&context, text, view))?);
        Renderer::warm_up(&pipelines, program, view)?;
        if let Some(disk) = &context.disk_cache {
            disk.save();
        }
        let mut state = self.state();
        state
            .drawing
            .get_or_insert_with(|| pipelines.context.clone());
        state.compiled.push(pipelines.clone());
        if state.compiled.len() > CAPACITY {
            state.compiled.remove(0);
        }
        Ok(pipelines)
    }

    fn find(&self, text: &str, view: View) -> Option<Arc<Pipelines>> {
        let fits = |found: &Arc<Pipelines>| found.suit(text, view);
        let mut state = self.state();
        let index = state.compiled.iter().position(fits)?;
        state.compiled[index..].rotate_left(1);
        state.compiled.last().cloned()
    }

    /// A graphics card has one device. Where a compile blocks it, the compile gets one that is not
    /// drawing: a tuned shader is compiled while a general one draws, and a general one while
    /// anything does. Drafts do not make that needless, since an undo brings back the last shader
    /// during the compile, and some views have no draft.
    fn idle_context(&self, tier: Tier) -> Result<Arc<DeviceContext>, GpuError> {
        let mut state = self.state();
        let first_is_drawing = (state.contexts[0].as_ref().zip(state.drawing.as_ref()))
            .is_some_and(|(first, drawing)| Arc::ptr_eq(first, drawing));
        let index = match tier {
            _ if !self.gpu.quirks.compile_blocks_device => 0,
            Tier::General => usize::from(first_is_drawing),
            Tier::Tuned => 2,
        };
        if let Some(context) = &state.contexts[index] {
            return Ok(context.clone());
        }
        let gpu = if state.contexts.iter().all(Option::is_none) {
            self.gpu.clone()
        } else {
            self.gpu.sibling()?
        };
        let context = gpu.guarded(|| DeviceContext::new(gpu.clone(), self.uses_disk))?;
        Ok(state.contexts[index].insert(Arc::new(context)).clone())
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
