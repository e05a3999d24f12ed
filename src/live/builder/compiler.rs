//! Compiles pipelines on threads of their own, and limits how many run at once.
//!
//! A compile is *urgent* if a picture waits for it. Otherwise it is a *background* compile, which
//! starts only when no other is running.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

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
    /// An urgent compile that has not begun, and the earliest that it may. Only the newest is kept.
    queued: Option<(Arc<Program>, Instant)>,
    /// The urgent compiles that are under way.
    urgent: Vec<(Arc<Program>, View)>,
    background_running: bool,
}

impl Compiler {
    pub fn new(shared: Arc<SharedState>, gpu: Gpu, view: View, device_generation: u32) -> Self {
        Self {
            shared,
            cache: PipelineCache::persistent(gpu),
            view,
            device_generation,
            queued: None,
            urgent: Vec::new(),
            background_running: false,
        }
    }

    /// The pipelines that can draw `program` now, if there are any.
    pub fn cached(&self, program: &Program) -> Option<(Arc<Pipelines>, Tier)> {
        self.cache.ready(program, self.view)
    }

    pub fn cache(&self) -> &PipelineCache {
        &self.cache
    }

    /// Asks for the general tier of `program`, for a picture that waits. The compile starts after
    /// `delay`, unless another is asked for by then, and not at all if one is under way already.
    pub fn request(&mut self, program: Arc<Program>, delay: Duration) {
        let view = self.view;
        let serves = |other: &Program| same_shader(other, &program, view);
        if self
            .urgent
            .iter()
            .any(|(other, its_view)| *its_view == view && serves(other))
        {
            self.queued = None;
        } else if !self.queued.as_ref().is_some_and(|(other, _)| serves(other)) {
            self.queued = Some((program, Instant::now() + delay));
        }
        if delay.is_zero() {
            self.start_queued();
        }
    }

    /// Forgets the compile that was asked for, unless it has begun.
    pub fn withdraw_request(&mut self) {
        self.queued = None;
    }

    /// When [`Self::start_queued`] should be called.
    pub fn queued_due(&self) -> Option<Instant> {
        let (_, due) = self.queued.as_ref()?;
        (self.urgent.len() < MAX_URGENT_COMPILES).then_some(*due)
    }

    /// Starts the compile that was asked for, if there is room for it.
    pub fn start_queued(&mut self) {
        if let Some((program, _)) = self
            .queued
            .take_if(|_| self.urgent.len() < MAX_URGENT_COMPILES)
        {
            self.urgent.push((program.clone(), self.view));
            self.spawn(program, Tier::General, true);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.urgent.is_empty() && self.queued.is_none() && !self.background_running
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

    /// Frees the compile's place.
    pub fn on_compile_ended(&mut self, compiled: &CompileResult) {
        let is_it = |(program, view): &(Arc<Program>, View)| {
            Arc::ptr_eq(program, &compiled.program) && *view == compiled.view
        };
        match compiled.urgent {
            true => self.urgent.retain(|running| !is_it(running)),
            false => self.background_running = false,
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

/// Whether one urgent compile serves both programs.
pub fn same_shader(a: &Program, b: &Program, view: View) -> bool {
    match view {
        View::Geodesic => a.geodesic_wgsl() == b.geodesic_wgsl(),
        _ => a.wgsl(Tier::General) == b.wgsl(Tier::General),
    }
}
