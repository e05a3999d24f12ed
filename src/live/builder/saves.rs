//! Reads each save, and judges whether it is good, broken or only half written.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::build::{Build, BuildResult, ScriptRun};
use super::state::Builder;
use crate::diagnostic::Cancel;
use crate::eval::Script;
use crate::live::{FileSnapshot, Origin, Revision};
use crate::scene::CameraRequest;

/// How long a broken or empty file is taken to be half written. Many editors empty a file before
/// they fill it, and an error must not flash up at each save.
const HALF_WRITTEN_GRACE: Duration = Duration::from_millis(250);
/// The least pause before a save that failed at one `time` is tried at another.
const MIN_RETRY_PAUSE: Duration = Duration::from_millis(200);
/// The pause after a retry is at least this many times as long as the retry took, so that a slow
/// failure leaves most of the time to the current scene.
const RETRY_PAUSE_FACTOR: u32 = 20;

impl Builder {
    /// Reads the source and watches its files. It is run unless it is the same as the newest.
    pub(super) fn load(&mut self, noticed: Instant) {
        self.unconfirmed_failure = None;
        // The token is made before reading, so that any later save cancels the work on this one.
        let cancel = self.fresh_cancel();
        let revision = self.read(noticed);
        let mut files = revision.script.files();
        // The first file is the script itself, and the editor's text has taken its place.
        if revision.origin == Origin::Typed && !files.is_empty() {
            files.remove(0);
        }
        if files != self.watched {
            self.watched.clone_from(&files);
            self.watcher.watch(files);
        }
        if (self.newest.as_ref()).is_some_and(|newest| is_same(newest, &revision)) {
            return;
        }
        match self.run_new_revision(&revision, cancel) {
            BuildResult::Built(build) => self.accept(build),
            BuildResult::Failed(run) => {
                self.unconfirmed_failure = Some((run, noticed + HALF_WRITTEN_GRACE))
            }
            BuildResult::Cancelled => {}
        }
    }

    /// Runs an earlier save. It cannot be half written, so a failure is reported at once.
    pub(super) fn recall(&mut self, files: FileSnapshot) {
        self.unconfirmed_failure = None;
        let (noticed, cancel) = (Instant::now(), self.fresh_cancel());
        let is_initial_file = files
            .first()
            .is_some_and(|main| main.0 == self.settings.path);
        let notation = self.settings.notation.filter(|_| is_initial_file);
        let script = Arc::new(Script::from_files(files, notation));
        let document_id = self.shared.lock().source.document_id;
        let revision = self.next_revision(script, Origin::Recalled, document_id, noticed);
        match self.run_new_revision(&revision, cancel) {
            BuildResult::Built(build) => self.accept(build),
            BuildResult::Failed(run) => {
                self.newest = Some(revision);
                self.reject(run, MIN_RETRY_PAUSE);
            }
            BuildResult::Cancelled => {}
        }
    }

    /// Reports a failed save at the end of its grace, unless the file has changed since.
    pub(super) fn confirm_failure(&mut self) {
        let Some((run, _)) = self.unconfirmed_failure.take() else {
            return;
        };
        // On a file system with no events, the rest of the file may have come unnoticed.
        if !is_same(&self.read(Instant::now()), &run.revision) {
            return self.load(Instant::now());
        }
        self.newest = Some(run.revision.clone());
        self.reject(run, MIN_RETRY_PAUSE);
    }

    /// Runs the failed save again, since it may work at another time or with other parameters.
    pub(super) fn retry_failure(&mut self) {
        let Some((run, _)) = &self.confirmed_failure else {
            return;
        };
        let (revision, started) = (run.revision.clone(), Instant::now());
        match self.run_new_revision(&revision, self.fresh_cancel()) {
            BuildResult::Built(build) => self.accept(build),
            BuildResult::Failed(run) => self.reject(
                run,
                MIN_RETRY_PAUSE.max(started.elapsed() * RETRY_PAUSE_FACTOR),
            ),
            BuildResult::Cancelled => {}
        }
    }

    pub(super) fn accept(&mut self, build: Build) {
        self.newest = Some(build.run.revision.clone());
        self.confirmed_failure = None;
        self.reporter.report(&self.shared, &build.run);
        self.publish_when_ready(build);
    }

    fn read(&self, noticed: Instant) -> Revision {
        let source = self.shared.lock().source.clone();
        let (script, origin) =
            source.read((self.settings.notation).filter(|_| source.path == self.settings.path));
        self.next_revision(Arc::new(script), origin, source.document_id, noticed)
    }

    fn next_revision(
        &self,
        script: Arc<Script>,
        origin: Origin,
        document_id: u64,
        noticed: Instant,
    ) -> Revision {
        Revision {
            number: self.newest.as_ref().map_or(1, |newest| newest.number + 1),
            script,
            origin,
            document_id,
            noticed,
            compiled: false,
        }
    }

    /// Runs a revision that has not been accepted yet, and compares it with the document's last
    /// good build. It fails if it would blank the picture. In a window, a parameter whose default
    /// was edited loses its override.
    fn run_new_revision(&mut self, revision: &Revision, cancel: Cancel) -> BuildResult {
        let mut inputs = self.inputs(cancel);
        let inspection = self.shared.lock().inspection.clone();
        let good = self.pending.as_ref().or(self.current.as_ref());
        let Some(good) = good.filter(|good| good.run.revision.document_id == revision.document_id)
        else {
            return BuildResult::of(revision, &inputs, inspection, self.settings.method);
        };
        // Both are run at the same `time`, or an animated camera would look like an edited one.
        if good.run.uses_time && good.scene.camera != CameraRequest::default() {
            inputs.time = good.run.time;
        }
        let build = match BuildResult::of(revision, &inputs, inspection, self.settings.method) {
            BuildResult::Built(build) => build,
            other => return other,
        };
        if build.scene.is_empty() && !good.scene.is_empty() {
            return BuildResult::Failed(build.run.with_empty_scene_error());
        }
        let edited: Vec<_> = build.run.edited_defaults(&good.run).collect();
        if edited.is_empty() || !self.settings.interactive {
            return BuildResult::Built(build);
        }
        for name in edited {
            self.shared.lock().params.remove(name);
        }
        self.run_new_revision(revision, inputs.cancel)
    }

    fn reject(&mut self, run: ScriptRun, pause: Duration) {
        self.reporter.report(&self.shared, &run);
        self.confirmed_failure = Some((run, Instant::now() + pause));
    }
}

/// Whether two revisions would run alike. The text is compared too, since the files lack what the
/// console has added.
fn is_same(a: &Revision, b: &Revision) -> bool {
    fn text(revision: &Revision) -> &str {
        revision.script.sources().text(Default::default())
    }
    (a.origin, a.document_id) == (b.origin, b.document_id)
        && a.script.files() == b.script.files()
        && text(a) == text(b)
}
