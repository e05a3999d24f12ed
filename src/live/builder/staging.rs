//! Puts builds on stage, and keeps the one there up to date.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Builder, number};
use crate::gpu::Pipelines;
use crate::live::Stage;
use crate::live::build::{Attempt, Build};

const FRAME_INTERVAL: Duration = Duration::from_micros(16_000);
/// How long a scene must go unedited to be worth a tuned pipeline.
const SETTLING: Duration = Duration::from_millis(700);

impl Builder {
    /// Another view may need other pipelines.
    pub(super) fn follow_view(&mut self) {
        let view = self.shared.board().view;
        if std::mem::replace(&mut self.compiler.view, view) != view {
            self.tune_at = Some(Instant::now() + SETTLING);
            self.offer_again();
        }
    }

    /// Runs the revision on stage again, for the present time and parameters.
    pub(super) fn advance(&mut self) {
        let inputs = self.inputs(self.fresh_cancel());
        let lens = self.shared.board().lens.clone();
        let Some(staged) = &mut self.staged else {
            return;
        };
        self.next_frame = Instant::now() + FRAME_INTERVAL;
        if staged.run.set_params != inputs.params || staged.run.lens != lens {
            self.tune_at = Some(Instant::now() + SETTLING);
        }
        match Attempt::make(&staged.run.revision, &inputs, lens, self.settings.method) {
            Attempt::Built(build) => {
                staged.run = build.run.clone();
                self.herald.tell(&self.shared, &build.run);
                self.offer(build);
            }
            Attempt::Failed(run) => {
                self.herald.tell(&self.shared, &run);
                (staged.run.time, staged.run.set_params) = (run.time, run.set_params);
                staged.run.lens = run.lens;
            }
            Attempt::Cancelled => {}
        }
    }

    pub(super) fn tune(&mut self) {
        self.tune_at = None;
        if let Some(staged) = &self.staged {
            self.compiler.complete(staged.program.clone());
        }
    }

    pub(super) fn offer_again(&mut self) {
        if let Some(build) = self.waiting.take().or_else(|| self.staged.clone()) {
            self.offer(build);
        }
    }

    /// Puts a build on stage, at once if its pipelines exist.
    pub(super) fn offer(&mut self, mut build: Build) {
        let is_newest = self.waiting.as_ref().map(number) <= Some(number(&build));
        if let Some((pipelines, _)) = self.compiler.ready(&build.program) {
            if is_newest {
                self.waiting = None;
            }
            self.stage(build, pipelines);
        } else if is_newest {
            build.run.revision.compiled = true;
            self.compiler.need(build.program.clone());
            self.waiting = Some(build);
        }
    }

    pub(super) fn stage(&mut self, build: Build, pipelines: Arc<Pipelines>) {
        let before = self.staged.as_ref();
        if before.map(number) != Some(number(&build)) {
            self.tune_at = Some(Instant::now() + SETTLING);
            let edited = before.is_some_and(|before| {
                before.scene.camera != build.scene.camera
                    || before.run.revision.subject != build.run.revision.subject
            });
            self.camera_edits += u64::from(edited);
            if before.map(number) == Some(self.shared.board().painted) {
                self.fallback = self.staged.take();
            }
        }
        let stage = Stage {
            revision: build.run.revision.clone(),
            scene: build.scene.clone(),
            drawn: build.drawn.clone(),
            lens: build.run.lens.clone(),
            view: self.compiler.view,
            params: build.run.params.clone(),
            time: build.run.time,
            uses_time: build.run.uses_time,
            program: build.program.clone(),
            pipelines,
            camera_edits: self.camera_edits,
            device: self.compiler.device,
        };
        self.staged = Some(build);
        self.shared.change(|board| {
            let same = |old: &Arc<Stage>| Arc::ptr_eq(&old.program, &stage.program);
            board.stage_taken &= board.stage.as_ref().is_some_and(same);
            board.stage = Some(Arc::new(stage));
        });
    }
}
