//! Reads each save, and judges whether it is good, broken or only half written.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Builder;
use crate::diagnostic::Cancel;
use crate::eval::Script;
use crate::live::build::{Attempt, Build, Run};
use crate::live::{Origin, Revision, Snapshot};
use crate::scene::CameraRequest;

/// How long a broken or empty file is taken to be half written.
const GRACE: Duration = Duration::from_millis(250);
/// The least pause before a save that failed at one `time` is tried at another.
const RETRY: Duration = Duration::from_millis(200);

impl Builder {
    pub(super) fn load(&mut self, noticed: Instant) {
        self.suspect = None;
        // Before reading, so that any later save cancels the work on this one.
        let cancel = self.fresh_cancel();
        let revision = self.read(noticed);
        let mut files = revision.script.files();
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
        match self.first_attempt(&revision, cancel) {
            Attempt::Built(build) => self.accept(build),
            Attempt::Failed(run) => self.suspect = Some((run, noticed + GRACE)),
            Attempt::Cancelled => {}
        }
    }

    pub(super) fn recall(&mut self, files: Snapshot) {
        self.suspect = None;
        let (noticed, cancel) = (Instant::now(), self.fresh_cancel());
        let is_first = files
            .first()
            .is_some_and(|main| main.0 == self.settings.path);
        let notation = self.settings.notation.filter(|_| is_first);
        let script = Arc::new(Script::from_files(files, notation));
        let subject = self.shared.board().feed.subject;
        let revision = self.next_revision(script, Origin::Recalled, subject, noticed);
        match self.first_attempt(&revision, cancel) {
            Attempt::Built(build) => self.accept(build),
            Attempt::Failed(run) => {
                self.newest = Some(revision);
                self.reject(run, RETRY);
            }
            Attempt::Cancelled => {}
        }
    }

    pub(super) fn judge_suspect(&mut self) {
        let Some((run, _)) = self.suspect.take() else {
            return;
        };
        // With no events, the rest of the file may have come unnoticed.
        if !is_same(&self.read(Instant::now()), &run.revision) {
            return self.load(Instant::now());
        }
        self.newest = Some(run.revision.clone());
        self.reject(run, RETRY);
    }

    pub(super) fn retry_rejected(&mut self) {
        let Some((run, _)) = &self.rejected else {
            return;
        };
        let (revision, started) = (run.revision.clone(), Instant::now());
        match self.first_attempt(&revision, self.fresh_cancel()) {
            Attempt::Built(build) => self.accept(build),
            // A slow failure must leave most of the time to the scene on stage.
            Attempt::Failed(run) => self.reject(run, RETRY.max(started.elapsed() * 20)),
            Attempt::Cancelled => {}
        }
    }

    pub(super) fn accept(&mut self, build: Build) {
        self.newest = Some(build.run.revision.clone());
        self.rejected = None;
        self.herald.tell(&self.shared, &build.run);
        self.offer(build);
    }

    fn read(&self, noticed: Instant) -> Revision {
        let feed = self.shared.board().feed.clone();
        let (script, origin) =
            feed.read((self.settings.notation).filter(|_| feed.path == self.settings.path));
        self.next_revision(Arc::new(script), origin, feed.subject, noticed)
    }

    fn next_revision(
        &self,
        script: Arc<Script>,
        origin: Origin,
        subject: u64,
        noticed: Instant,
    ) -> Revision {
        Revision {
            number: self.newest.as_ref().map_or(1, |newest| newest.number + 1),
            script,
            origin,
            subject,
            noticed,
            compiled: false,
        }
    }

    /// Runs a revision that is not on stage yet.
    fn first_attempt(&mut self, revision: &Revision, cancel: Cancel) -> Attempt {
        let mut inputs = self.inputs(cancel);
        let lens = self.shared.board().lens.clone();
        let good = self.waiting.as_ref().or(self.staged.as_ref());
        let Some(good) = good.filter(|good| good.run.revision.subject == revision.subject) else {
            return Attempt::make(revision, &inputs, lens, self.settings.method);
        };
        // An animated camera can be told from an edited one only at the same time.
        if good.run.uses_time && good.scene.camera != CameraRequest::default() {
            inputs.time = good.run.time;
        }
        let build = match Attempt::make(revision, &inputs, lens, self.settings.method) {
            Attempt::Built(build) => build,
            other => return other,
        };
        if build.scene.is_empty() && !good.scene.is_empty() {
            return Attempt::Failed(build.run.failing_as_empty());
        }
        let edited: Vec<_> = build.run.edited_defaults(&good.run).collect();
        if edited.is_empty() || !self.settings.interactive {
            return Attempt::Built(build);
        }
        for name in edited {
            self.shared.board().params.remove(name);
        }
        self.first_attempt(revision, inputs.cancel)
    }

    fn reject(&mut self, run: Run, pause: Duration) {
        self.herald.tell(&self.shared, &run);
        self.rejected = Some((run, Instant::now() + pause));
    }
}

fn is_same(a: &Revision, b: &Revision) -> bool {
    fn text(revision: &Revision) -> &str {
        revision.script.sources().text(Default::default())
    }
    (a.origin, a.subject) == (b.origin, b.subject)
        && a.script.files() == b.script.files()
        && text(a) == text(b)
}
