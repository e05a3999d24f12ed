//! Hands builds to the painter, and keeps the current one up to date.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::build::{Build, BuildResult, revision_number};
use super::state::Builder;
use crate::gpu::Pipelines;
use crate::live::PreparedScene;

/// The least time between two runs of one revision: about 60 frames a second.
const FRAME_INTERVAL: Duration = Duration::from_micros(16_000);
/// How long a scene must go unedited to be worth a tuned pipeline.
const TUNING_DELAY: Duration = Duration::from_millis(700);

impl Builder {
    /// Publishes again if the front has chosen another view, which may need other pipelines.
    pub(super) fn apply_view_change(&mut self) {
        let view = self.shared.lock().view;
        if std::mem::replace(&mut self.compiler.view, view) != view {
            self.tune_at = Some(Instant::now() + TUNING_DELAY);
            self.republish();
        }
    }

    /// Runs the current revision again, for the present time and parameters.
    pub(super) fn advance(&mut self) {
        let inputs = self.inputs(self.fresh_cancel());
        let inspection = self.shared.lock().inspection.clone();
        let Some(current) = &mut self.current else {
            return;
        };
        self.next_frame_at = Instant::now() + FRAME_INTERVAL;
        if current.run.overrides != inputs.params || current.run.inspection != inspection {
            self.tune_at = Some(Instant::now() + TUNING_DELAY);
        }
        match BuildResult::of(
            &current.run.revision,
            &inputs,
            inspection,
            self.settings.method,
        ) {
            BuildResult::Built(build) => {
                current.run = build.run.clone();
                self.reporter.report(&self.shared, &build.run);
                self.publish_when_ready(build);
            }
            BuildResult::Failed(run) => {
                self.reporter.report(&self.shared, &run);
                (current.run.time, current.run.overrides) = (run.time, run.overrides);
                current.run.inspection = run.inspection;
            }
            BuildResult::Cancelled => {}
        }
    }

    /// Starts the background compile for the current build.
    pub(super) fn tune(&mut self) {
        self.tune_at = None;
        if let Some(current) = &self.current {
            self.compiler.compile_other_tier(current.program.clone());
        }
    }

    /// Finds pipelines anew for the newest good build, after the view or the device has changed.
    pub(super) fn republish(&mut self) {
        if let Some(build) = self.pending.take().or_else(|| self.current.clone()) {
            self.publish_when_ready(build);
        }
    }

    /// Publishes a build at once if its pipelines exist. Otherwise it becomes the pending build and
    /// a compile starts, unless a newer revision is pending already.
    pub(super) fn publish_when_ready(&mut self, mut build: Build) {
        let is_newest = self.pending.as_ref().map(revision_number) <= Some(revision_number(&build));
        if let Some((pipelines, _)) = self.compiler.cached(&build.program) {
            if is_newest {
                self.pending = None;
            }
            self.publish(build, pipelines);
        } else if is_newest {
            build.run.revision.compiled = true;
            self.compiler.compile_urgently(build.program.clone());
            self.pending = Some(build);
        }
    }

    /// Makes `build` the current one, and wakes the painter.
    pub(super) fn publish(&mut self, build: Build, pipelines: Arc<Pipelines>) {
        let before = self.current.as_ref();
        if before.map(revision_number) != Some(revision_number(&build)) {
            self.tune_at = Some(Instant::now() + TUNING_DELAY);
            let edited = before.is_some_and(|before| {
                before.scene.camera != build.scene.camera
                    || before.run.revision.document_id != build.run.revision.document_id
            });
            self.camera_edits += u64::from(edited);
            if before.map(revision_number) == Some(self.shared.lock().painted_revision) {
                self.fallback = self.current.take();
            }
        }
        let prepared = PreparedScene {
            revision: build.run.revision.clone(),
            scene: build.scene.clone(),
            drawn: build.drawn.clone(),
            inspection: build.run.inspection.clone(),
            view: self.compiler.view,
            params: build.run.params.clone(),
            time: build.run.time,
            uses_time: build.run.uses_time,
            program: build.program.clone(),
            pipelines,
            camera_edits: self.camera_edits,
            device_generation: self.compiler.device_generation,
        };
        self.current = Some(build);
        self.shared.update(|state| {
            // New pipelines for the same program give the painter nothing new to take.
            let same = |old: &Arc<PreparedScene>| Arc::ptr_eq(&old.program, &prepared.program);
            state.prepared_is_taken &= state.prepared.as_ref().is_some_and(same);
            state.prepared = Some(Arc::new(prepared));
        });
    }
}
