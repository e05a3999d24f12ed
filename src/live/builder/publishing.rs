//! Hands builds to the painter, and keeps the current one up to date.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::build::{Build, BuildResult, revision_number};
use super::state::Builder;
use crate::draft::DraftRenderer;
use crate::gpu::Pipelines;
use crate::live::PreparedScene;
use crate::live::pacing::next_frame_due;

/// How long a scene must go unedited to be worth a tuned pipeline and finer cells.
const TUNING_DELAY: Duration = Duration::from_millis(700);
/// How long a draft is on show before its compile starts. The draft then has all the cores, and
/// shaders that fast typing passes through are never compiled.
const COMPILE_DELAY: Duration = Duration::from_millis(200);

impl Builder {
    /// Publishes again if the front has chosen another view, which may need other pipelines.
    pub(super) fn apply_view_change(&mut self) {
        let view = self.shared.lock().view;
        if std::mem::replace(&mut self.compiler.view, view) != view {
            self.tune_at = Some(Instant::now() + TUNING_DELAY);
            self.republish();
        }
    }

    /// The build that the painter has: the pending one if it has a draft, and else the current one.
    pub(super) fn shown(&self) -> Option<&Build> {
        (self.pending.as_ref().filter(|build| self.can_draft(build))).or(self.current.as_ref())
    }

    /// Files are written only from finished pictures, so with no window there is no use for drafts.
    fn can_draft(&self, build: &Build) -> bool {
        self.settings.interactive && DraftRenderer::can_draw(&build.program, self.compiler.view)
    }

    /// Runs the revision on show again, for the present time and parameters.
    pub(super) fn advance(&mut self) {
        let inputs = self.inputs(self.fresh_cancel());
        let inspection = self.shared.lock().inspection.clone();
        let Some(shown) = self.shown().map(|build| build.run.clone()) else {
            return;
        };
        let interval = self.shared.lock().refresh_interval;
        self.next_frame_at = next_frame_due(self.next_frame_at, Instant::now(), interval);
        if shown.overrides != inputs.params || shown.inspection != inspection {
            self.tune_at = Some(Instant::now() + TUNING_DELAY);
        }
        let result = BuildResult::of(&shown.revision, &inputs, inspection, self.settings.method);
        let builds = self.pending.iter_mut().chain(&mut self.current);
        let of_revision = builds.filter(|build| revision_number(build) == shown.revision.number);
        match result {
            BuildResult::Built(build) => {
                of_revision.for_each(|earlier| earlier.run = build.run.clone());
                self.reporter.report(&self.shared, &build.run);
                self.publish_when_ready(build);
            }
            BuildResult::Failed(run) => {
                self.reporter.report(&self.shared, &run);
                for earlier in of_revision {
                    (earlier.run.time, earlier.run.overrides) = (run.time, run.overrides.clone());
                    earlier.run.inspection = run.inspection.clone();
                }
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

    pub(super) fn refine_later(&mut self) {
        self.refine_at = self
            .settings
            .interactive
            .then(|| Instant::now() + TUNING_DELAY);
    }

    /// Finds pipelines anew for the newest good build, after the view or the device has changed.
    pub(super) fn republish(&mut self) {
        if let Some(build) = self.pending.take().or_else(|| self.current.clone()) {
            self.publish_when_ready(build);
        }
    }

    /// Publishes a build at once if its pipelines exist. Otherwise it becomes the pending build,
    /// unless a newer revision is pending already: a compile is asked for, and its draft is shown.
    pub(super) fn publish_when_ready(&mut self, mut build: Build) {
        let is_newest = self.pending.as_ref().map(revision_number) <= Some(revision_number(&build));
        if let Some((pipelines, _)) = self.compiler.cached(&build.program) {
            if is_newest {
                self.pending = None;
                self.compiler.withdraw_request();
            }
            self.publish(build, pipelines);
        } else if is_newest {
            build.run.revision.compiled = true;
            let has_draft = self.can_draft(&build);
            let delay = if has_draft {
                COMPILE_DELAY
            } else {
                Duration::ZERO
            };
            self.compiler.request(build.program.clone(), delay);
            if has_draft {
                self.hand_to_painter(&build, None);
            }
            self.pending = Some(build);
        }
    }

    /// Makes `build` the current one, and wakes the painter.
    pub(super) fn publish(&mut self, build: Build, pipelines: Arc<Pipelines>) {
        let before = self.current.as_ref().map(revision_number);
        if before != Some(revision_number(&build)) {
            self.tune_at = Some(Instant::now() + TUNING_DELAY);
            if before == Some(self.shared.lock().painted_revision) {
                self.fallback = self.current.take();
            }
        }
        if !(self.current.as_ref()).is_some_and(|it| Arc::ptr_eq(&it.program, &build.program)) {
            self.refine_later();
        }
        self.hand_to_painter(&build, Some(pipelines));
        self.current = Some(build);
    }

    fn hand_to_painter(&mut self, build: &Build, pipelines: Option<Arc<Pipelines>>) {
        let (revision, before) = (&build.run.revision, self.shared.lock().prepared.clone());
        let camera_was_edited = before.is_some_and(|before| {
            before.revision.number != revision.number
                && (before.scene.camera != build.scene.camera
                    || before.revision.document_id != revision.document_id)
        });
        self.camera_edits += u64::from(camera_was_edited);
        let prepared = PreparedScene {
            revision: revision.clone(),
            scene: build.scene.clone(),
            drawn: build.drawn.clone(),
            inspection: build.run.inspection.clone(),
            view: self.compiler.view,
            params: build.run.params.clone(),
            time: build.run.time,
            uses_time: build.run.uses_time,
            program: build.program.clone(),
            refined: build.refined.clone(),
            pipelines,
            cache: self.compiler.cache().clone(),
            camera_edits: self.camera_edits,
            device_generation: self.compiler.device_generation,
        };
        self.shared.update(|state| {
            // New pipelines for the same program give the painter nothing new to take.
            let same = |old: &Arc<PreparedScene>| Arc::ptr_eq(&old.program, &prepared.program);
            state.prepared_is_taken &= state.prepared.as_ref().is_some_and(same);
            state.prepared = Some(Arc::new(prepared));
        });
    }
}
