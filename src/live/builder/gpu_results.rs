//! Handles news from the GPU: compiles that end, pictures that fail, and devices that are lost.
//!
//! News from a device that has since been replaced is ignored.

use super::build::{Build, ScriptRun, revision_number};
use super::compiler::{Compiler, same_shader};
use super::state::Builder;
use crate::diagnostic::Diagnostic;
use crate::gpu::{Gpu, GpuError};
use crate::live::shared_state::CompileResult;
use crate::live::{Event, PreparedScene};

impl Builder {
    pub(super) fn on_compiled(&mut self, compiled: CompileResult) {
        if compiled.device_generation != self.compiler.device_generation {
            return;
        }
        self.compiler.on_compile_ended(&compiled);
        let is_awaited = |build: &mut Build| {
            let view = self.compiler.view;
            compiled.view == view && same_shader(&build.program, &compiled.program, view)
        };
        match compiled.result {
            Err(GpuError::Lost) => self.replace_device(),
            Err(error) if compiled.urgent => {
                if let Some(build) = self.pending.take_if(is_awaited) {
                    let is_other_revision =
                        self.current.as_ref().map(revision_number) != Some(revision_number(&build));
                    self.report_gpu_error(build.run, &error);
                    // The current build comes back in place of the draft. If it lacks pipelines
                    // and is of the same revision, its compile would only fail again.
                    let has_pipelines =
                        |build: &Build| self.compiler.cached(&build.program).is_some();
                    if is_other_revision || self.current.as_ref().is_some_and(has_pipelines) {
                        self.republish();
                    }
                }
            }
            // A background compile failed, and the tier in use still draws the picture.
            Err(_) => {}
            Ok(pipelines) => {
                if compiled.urgent
                    && let Some(build) = self.pending.take_if(is_awaited)
                {
                    self.compiler.withdraw_request();
                    self.publish(build, pipelines);
                } else if let Some(build) = self.pending.as_ref().or(self.current.as_ref())
                    && self.compiler.cached(&build.program).is_some()
                {
                    // A compile for one build may serve another too, or serve it better.
                    self.publish_when_ready(build.clone());
                }
            }
        }
    }

    pub(super) fn on_paint_failed(&mut self, prepared: &PreparedScene, error: &GpuError) {
        if prepared.device_generation != self.compiler.device_generation {
            return;
        }
        if matches!(error, GpuError::Lost) {
            self.replace_device();
        } else if let Some(current) = &self.current
            && revision_number(current) == prepared.revision.number
        {
            self.report_gpu_error(current.run.clone(), error);
            let painted = self.shared.lock().painted_revision;
            if let Some(fallback) = self
                .fallback
                .take_if(|build| revision_number(build) == painted)
            {
                self.publish_when_ready(fallback);
            }
        }
    }

    pub(super) fn on_device_lost(&mut self, gpu: &Gpu) {
        let is_current = {
            let state = self.shared.lock();
            state.gpu.is_same(gpu) && !state.stopped
        };
        if is_current {
            self.replace_device();
        }
    }

    /// Reports that the GPU cannot draw `run`, and keeps the clock from trying it again.
    fn report_gpu_error(&mut self, run: ScriptRun, error: &GpuError) {
        if let Some(current) = &mut self.current
            && revision_number(current) == run.revision.number
        {
            current.run.uses_time = false;
        }
        let run = run.with_error(Diagnostic::error(error.to_string()));
        self.reporter.report(&self.shared, &run);
    }

    /// Opens a new device and compiles for it, or stops the engine if there can be none.
    fn replace_device(&mut self) {
        match (self.losses.replace(Gpu::open)).unwrap_or(Err(GpuError::Lost)) {
            Ok(gpu) => {
                // The old one may be slow to drop, so that is not done under the lock.
                let _lost = std::mem::replace(&mut self.shared.lock().gpu, gpu.clone());
                let (view, device_generation) =
                    (self.compiler.view, self.compiler.device_generation + 1);
                self.compiler = Compiler::new(self.shared.clone(), gpu, view, device_generation);
                let newest = self
                    .pending
                    .as_ref()
                    .or(self.current.as_ref())
                    .map(revision_number);
                let before = std::mem::replace(&mut self.revision_at_last_loss, newest);
                if before == newest && self.losses.is_repeated() {
                    self.withdraw_newest();
                }
                self.republish();
            }
            Err(error) => {
                self.shared.stop();
                self.shared.emit(Event::Stopped(error));
            }
        }
    }

    /// Goes back to an earlier revision, if there is one, from one that keeps losing the device.
    fn withdraw_newest(&mut self) {
        let Some(current) = self.current.as_ref().map(revision_number) else {
            return;
        };
        let culprit = (self
            .pending
            .take_if(|build| revision_number(build) != current))
        .or_else(|| {
            let fallback = self
                .fallback
                .take_if(|build| revision_number(build) < current)?;
            self.pending = None;
            self.current.replace(fallback)
        });
        if let Some(culprit) = culprit {
            let error = Diagnostic::error("the graphics device was lost twice on this script")
                .hint("it may take too long to draw; the last picture stays");
            self.reporter
                .report(&self.shared, &culprit.run.with_error(error));
        }
    }
}
