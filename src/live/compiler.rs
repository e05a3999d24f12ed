//! Compiles pipelines on threads of their own, the most needed first.

use std::sync::Arc;
use std::thread;

use super::board::{Order, Shared};
use crate::compile::{Program, Tier};
use crate::gpu::{Gpu, GpuError, PipelineCache, Pipelines, View};

pub struct Compiler {
    shared: Arc<Shared>,
    cache: PipelineCache,
    pub view: View,
    /// Counts the devices lost before this one.
    pub device: u32,
    /// Only the newest program that waits for a thread is kept.
    queued: Option<Arc<Program>>,
    needed_running: usize,
    spare_running: bool,
}

/// The end of one compile.
pub struct Compiled {
    pub program: Arc<Program>,
    pub result: Result<Arc<Pipelines>, GpuError>,
    /// A picture was waiting for it.
    pub needed: bool,
    pub view: View,
    pub device: u32,
}

impl Compiler {
    pub fn new(shared: Arc<Shared>, gpu: Gpu, view: View, device: u32) -> Self {
        Self {
            shared,
            cache: PipelineCache::new(gpu),
            view,
            device,
            queued: None,
            needed_running: 0,
            spare_running: false,
        }
    }

    pub fn ready(&self, program: &Program) -> Option<(Arc<Pipelines>, Tier)> {
        self.cache.ready(program, self.view)
    }

    /// Compiles what a picture is waiting for.
    pub fn need(&mut self, program: Arc<Program>) {
        // A driver cannot be interrupted. With a second thread, a save overtakes a slow mistake.
        const MOST_AT_ONCE: usize = 2;
        if self.needed_running < MOST_AT_ONCE {
            self.needed_running += 1;
            self.spawn(program, Tier::General, true);
        } else {
            self.queued = Some(program);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.needed_running == 0 && !self.spare_running
    }

    /// Uses spare time to compile the tier that `program` may lack: the tuned one for faster
    /// frames, or the general one so that the next edit of a number compiles nothing.
    pub fn complete(&mut self, program: Arc<Program>) {
        let tier = match self.ready(&program) {
            Some((_, Tier::General)) => Tier::Tuned,
            _ => Tier::General,
        };
        self.spare_running = true;
        self.spawn(program, tier, false);
    }

    pub fn note_end(&mut self, compiled: &Compiled) {
        if !compiled.needed {
            self.spare_running = false;
            return;
        }
        self.needed_running -= 1;
        if let Some(program) = self.queued.take() {
            self.need(program);
        }
    }

    fn spawn(&self, program: Arc<Program>, tier: Tier, needed: bool) {
        let (shared, cache) = (self.shared.clone(), self.cache.clone());
        let (view, device) = (self.view, self.device);
        thread::spawn(move || {
            let result = super::contain_panic(|| cache.compile(&program, tier, view));
            shared.order(Order::Compiled(Compiled {
                program,
                result,
                needed,
                view,
                device,
            }));
        });
    }
}
