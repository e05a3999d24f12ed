//! Compiles pipelines on threads of their own, and limits how many run at once.
//!
//! A compile is *urgent* if a picture waits for it. Otherwise it is a *background* compile, which
//! starts only when no other is running.

use std::sync::Arc;
use std::thread;

use crate::compile::{Program, Tier};
use crate::gpu::{Gpu, PipelineCache, Pipelines, View};
use crate::live::panics::catch_gpu_panic;
use crate::live::shared_state::{BuilderMessage, CompileResult, SharedState};

/// A driver's compile cannot be interrupted. With a second thread, the save that corrects a mistake
/// need not wait for the mistake's slow shader.
const MAX_URGENT_COMPILES: usize = 2;

/// The pipeline cache of one device, and the compiles under way for it.
pub struct Compiler {
    shared: Arc<SharedState>,
    cache: PipelineCache,
    pub view: View,
    /// Counts the devices lost before this one.
    pub device_generation: u32,
    /// An urgent compile that waits for a thread. Only the newest is kept.
    queued: Option<Arc<Program>>,
    urgent_running: usize,
    background_running: bool,
}

impl Compiler {
    pub fn new(shared: Arc<SharedState>, gpu: Gpu, view: View, device_generation: u32) -> Self {
        Self {
            shared,
            cache: PipelineCache::new(gpu),
            view,
            device_generation,
            queued: None,
            urgent_running: 0,
            background_running: false,
        }
    }

    /// The pipelines that can draw `program` now, if there are any.
    pub fn cached(&self, program: &Program) -> Option<(Arc<Pipelines>, Tier)> {
        self.cache.ready(program, self.view)
    }

    /// Compiles the general tier of `program`, for a picture that waits.
    pub fn compile_urgently(&mut self, program: Arc<Program>) {
        if self.urgent_running < MAX_URGENT_COMPILES {
            self.urgent_running += 1;
            self.spawn(program, Tier::General, true);
        } else {
            self.queued = Some(program);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.urgent_running == 0 && !self.background_running
    }

    /// Compiles in the background the tier that `program` may lack: the tuned one for faster
    /// frames, or the general one so that the next edit of a number compiles nothing.
    pub fn compile_other_tier(&mut self, program: Arc<Program>) {
        let tier = match self.cached(&program) {
            Some((_, Tier::General)) => Tier::Tuned,
            _ => Tier::General,
        };
        self.background_running = true;
        self.spawn(program, tier, false);
    }

    /// Frees the compile's place, and starts the queued one.
    pub fn on_compile_ended(&mut self, compiled: &CompileResult) {
        if !compiled.urgent {
            self.background_running = false;
            return;
        }
        self.urgent_running -= 1;
        if let Some(program) = self.queued.take() {
            self.compile_urgently(program);
        }
    }

    fn spawn(&self, program: Arc<Program>, tier: Tier, urgent: bool) {
        let (shared, cache) = (self.shared.clone(), self.cache.clone());
        let (view, device_generation) = (self.view, self.device_generation);
        thread::spawn(move || {
            let result = catch_gpu_panic(|| cache.compile(&program, tier, view));
            shared.send(BuilderMessage::Compiled(CompileResult {
                program,
                result,
                urgent,
                view,
                device_generation,
            }));
        });
    }
}
