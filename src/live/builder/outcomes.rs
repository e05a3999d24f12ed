//! Answers the GPU: compiles that end, pictures that fail, and devices that are lost.

use std::sync::Arc;

use super::{Builder, number};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Gpu, GpuError};
use crate::live::build::{Build, Run};
use crate::live::compiler::{Compiled, Compiler};
use crate::live::{Event, Stage};

impl Builder {
    pub(super) fn on_compiled(&mut self, compiled: Compiled) {
        if compiled.device != self.compiler.device {
            return;
        }
        self.compiler.note_end(&compiled);
        let is_awaited = |build: &mut Build| {
            Arc::ptr_eq(&build.program, &compiled.program) && compiled.view == self.compiler.view
        };
        match compiled.result {
            Err(GpuError::Lost) => self.reopen(),
            Err(error) if compiled.needed => {
                if let Some(build) = self.waiting.take_if(is_awaited) {
                    let is_other = self.staged.as_ref().map(number) != Some(number(&build));
                    self.give_up(build.run, &error);
                    // The device or the view may have changed under the scene that stays.
                    if is_other {
                        self.offer_again();
                    }
                }
            }
            // The tier in use serves on.
            Err(_) => {}
            Ok(pipelines) => {
                if let Some(build) = self.waiting.take_if(is_awaited) {
                    self.stage(build, pipelines);
                } else if let Some(build) = self.waiting.as_ref().or(self.staged.as_ref())
                    && self.compiler.ready(&build.program).is_some()
                {
                    // A compile for one build may serve another too, or serve it better.
                    self.offer(build.clone());
                }
            }
        }
    }

    pub(super) fn on_paint_failed(&mut self, stage: &Stage, error: &GpuError) {
        if stage.device != self.compiler.device {
            return;
        }
        if matches!(error, GpuError::Lost) {
            self.reopen();
        } else if let Some(staged) = &self.staged
            && number(staged) == stage.revision.number
        {
            self.give_up(staged.run.clone(), error);
            let painted = self.shared.board().painted;
            if let Some(fallback) = self.fallback.take_if(|build| number(build) == painted) {
                self.offer(fallback);
            }
        }
    }

    /// Reports that the GPU cannot draw `run`, and keeps the clock from trying it again.
    fn give_up(&mut self, run: Run, error: &GpuError) {
        if let Some(staged) = &mut self.staged
            && number(staged) == run.revision.number
        {
            staged.run.uses_time = false;
        }
        let run = run.failing(Diagnostic::error(error.to_string()));
        self.herald.tell(&self.shared, &run);
    }

    fn reopen(&mut self) {
        match (self.losses.replace(Gpu::open)).unwrap_or(Err(GpuError::Lost)) {
            Ok(gpu) => {
                let (view, device) = (self.compiler.view, self.compiler.device + 1);
                self.compiler = Compiler::new(self.shared.clone(), gpu, view, device);
                let newest = self.waiting.as_ref().or(self.staged.as_ref()).map(number);
                let before = std::mem::replace(&mut self.lost_at, newest);
                if before == newest && self.losses.is_repeated() {
                    self.withdraw_newest();
                }
                self.offer_again();
            }
            Err(error) => {
                self.shared.stop();
                self.shared.emit(Event::Stopped(error));
            }
        }
    }

    /// Goes back to an earlier revision, if there is one, from one that keeps losing the device.
    fn withdraw_newest(&mut self) {
        let Some(staged) = self.staged.as_ref().map(number) else {
            return;
        };
        let culprit = (self.waiting.take_if(|build| number(build) != staged)).or_else(|| {
            let fallback = self.fallback.take_if(|build| number(build) < staged)?;
            self.waiting = None;
            self.staged.replace(fallback)
        });
        if let Some(culprit) = culprit {
            let error = Diagnostic::error("the graphics device was lost twice on this script")
                .hint("it may take too long to draw; the last picture stays");
            self.herald.tell(&self.shared, &culprit.run.failing(error));
        }
    }
}
