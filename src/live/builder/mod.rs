//! The reload state machine: decides which revision is on stage, and runs it when needed.

#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::board::{Order, Shared};
use super::build::{Attempt, Build, Herald, Run};
use super::compiler::{Compiled, Compiler};
use super::watcher::{Snapshot, Watcher};
use super::{Event, Origin, Revision, Settings, Stage};
use crate::diagnostic::{Cancel, Diagnostic};
use crate::eval::{Inputs, Script};
use crate::gpu::{Gpu, GpuError, Pipelines};
use crate::scene::CameraRequest;

/// How long a broken or empty file is taken to be half written.
const GRACE: Duration = Duration::from_millis(250);
const FRAME_INTERVAL: Duration = Duration::from_micros(16_000);
/// How long a scene must go unedited to be worth a tuned pipeline.
const SETTLING: Duration = Duration::from_millis(700);
/// The least pause before a save that failed at one `time` is tried at another.
const RETRY: Duration = Duration::from_millis(200);
const MOST_LOST_DEVICES: u32 = 3;

pub struct Builder {
    shared: Arc<Shared>,
    settings: Settings,
    watcher: Watcher,
    watched: Snapshot,
    compiler: Compiler,
    herald: Herald,
    /// The newest save that counts, good or broken.
    newest: Option<Revision>,
    /// A failed save that is kept quiet until the given moment.
    suspect: Option<(Run, Instant)>,
    /// The newest save, if it failed, and when to try it with other inputs.
    rejected: Option<(Run, Instant)>,
    /// A good build that waits for its pipelines.
    waiting: Option<Build>,
    /// The build on stage. Its `run` holds the inputs last tried, even if they failed.
    staged: Option<Build>,
    /// The last revision that was painted, in case the one on stage cannot be.
    fallback: Option<Build>,
    camera_edits: u64,
    next_frame: Instant,
    tune_at: Option<Instant>,
    told_compiling: bool,
}

impl Builder {
    pub fn new(shared: Arc<Shared>, gpu: Gpu, settings: Settings) -> Self {
        let for_watcher = shared.clone();
        let watcher = Watcher::start(move || for_watcher.interrupt(Order::Saved(Instant::now())));
        Self {
            compiler: Compiler::new(shared.clone(), gpu, settings.view, 0),
            shared,
            settings,
            watcher,
            watched: Snapshot::new(),
            herald: Herald::default(),
            newest: None,
            suspect: None,
            rejected: None,
            waiting: None,
            staged: None,
            fallback: None,
            camera_edits: 0,
            next_frame: Instant::now(),
            tune_at: None,
            told_compiling: false,
        }
    }

    pub fn run(mut self, inbox: &Receiver<Order>) {
        self.load(Instant::now());
        while !self.shared.board().stopped {
            if self.told_compiling != self.waiting.is_some() {
                self.told_compiling = self.waiting.is_some();
                self.shared.emit(Event::Compiling(self.told_compiling));
            }
            let chore = self.next_chore();
            let patience = chore.map_or(Duration::MAX, |(due, _)| {
                due.saturating_duration_since(Instant::now())
            });
            let first = inbox.recv_timeout(patience).ok();
            let (mut saved, mut recalled) = (None, None);
            for order in first.into_iter().chain(inbox.try_iter()) {
                match order {
                    Order::Look => {}
                    Order::Saved(noticed) => (saved, recalled) = (Some(noticed), None),
                    Order::Recall(files) => recalled = Some(files),
                    Order::Compiled(compiled) => self.on_compiled(compiled),
                    Order::PaintFailed(stage, error) => self.on_paint_failed(&stage, &error),
                }
            }
            self.follow_view();
            if let Some(noticed) = saved {
                self.load(noticed);
            }
            if let Some(files) = recalled {
                self.recall(files);
            } else if saved.is_none()
                && let Some((due, chore)) = self.next_chore()
                && due <= Instant::now()
            {
                chore(&mut self);
            }
        }
    }

    /// The earliest piece of work that no message will prompt.
    fn next_chore(&self) -> Option<(Instant, Chore)> {
        let board = self.shared.board();
        let visible = board.canvas.as_ref().is_some_and(|canvas| !canvas.hidden);
        let is_stale = |run: &Run| {
            let time_moved = run.uses_time && run.time != board.clock.now();
            run.set_params != board.params || run.lens != board.lens || (time_moved && visible)
        };
        let judge = self.suspect.as_ref().map(|(_, due)| *due);
        let retry = (self.rejected.as_ref()).and_then(|(run, due)| is_stale(run).then_some(*due));
        let advance = (self.staged.as_ref())
            .filter(|staged| board.stage_taken && is_stale(&staged.run))
            .filter(|staged| self.waiting.as_ref().map(number) != Some(number(staged)))
            .map(|_| self.next_frame);
        let tune = self.tune_at.filter(|_| self.compiler.is_idle());
        let chores: [(_, Chore); _] = [
            (judge, Self::judge_suspect),
            (retry, Self::retry_rejected),
            (advance, Self::advance),
            (tune, Self::tune),
        ];
        (chores.into_iter())
            .filter_map(|(due, chore)| Some((due?, chore)))
            .min_by_key(|(due, _)| *due)
    }

    fn load(&mut self, noticed: Instant) {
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

    fn recall(&mut self, files: Snapshot) {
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

    /// Another view may need other pipelines.
    fn follow_view(&mut self) {
        let view = self.shared.board().view;
        if std::mem::replace(&mut self.compiler.view, view) != view {
            self.tune_at = Some(Instant::now() + SETTLING);
            self.offer_again();
        }
    }

    fn offer_again(&mut self) {
        if let Some(build) = self.waiting.take().or_else(|| self.staged.clone()) {
            self.offer(build);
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

    fn accept(&mut self, build: Build) {
        self.newest = Some(build.run.revision.clone());
        self.rejected = None;
        self.herald.tell(&self.shared, &build.run);
        self.offer(build);
    }

    fn judge_suspect(&mut self) {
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

    fn reject(&mut self, run: Run, pause: Duration) {
        self.herald.tell(&self.shared, &run);
        self.rejected = Some((run, Instant::now() + pause));
    }

    fn retry_rejected(&mut self) {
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

    /// Runs the revision on stage again, for the present time and parameters.
    fn advance(&mut self) {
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

    /// Puts a build on stage, at once if its pipelines exist.
    fn offer(&mut self, mut build: Build) {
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

    fn stage(&mut self, build: Build, pipelines: Arc<Pipelines>) {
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

    fn tune(&mut self) {
        self.tune_at = None;
        if let Some(staged) = &self.staged {
            self.compiler.complete(staged.program.clone());
        }
    }

    fn on_compiled(&mut self, compiled: Compiled) {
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
                    self.give_up(build.run, &error);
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

    fn on_paint_failed(&mut self, stage: &Stage, error: &GpuError) {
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
        let device = self.compiler.device + 1;
        let gpu = match device {
            ..=MOST_LOST_DEVICES => Gpu::open(),
            _ => Err(GpuError::Lost),
        };
        match gpu {
            Ok(gpu) => {
                self.compiler = Compiler::new(self.shared.clone(), gpu, self.compiler.view, device);
                self.offer_again();
            }
            Err(error) => {
                self.shared.stop();
                self.shared.emit(Event::Stopped(error));
            }
        }
    }

    fn fresh_cancel(&self) -> Cancel {
        let mut board = self.shared.board();
        if !board.stopped {
            board.cancel = Cancel::default();
        }
        board.cancel.clone()
    }

    fn inputs(&self, cancel: Cancel) -> Inputs {
        let board = self.shared.board();
        Inputs {
            time: board.clock.now(),
            params: board.params.clone(),
            cancel,
        }
    }
}

type Chore = fn(&mut Builder);

fn is_same(a: &Revision, b: &Revision) -> bool {
    fn text(revision: &Revision) -> &str {
        revision.script.sources().text(Default::default())
    }
    (a.origin, a.subject) == (b.origin, b.subject)
        && a.script.files() == b.script.files()
        && text(a) == text(b)
}

fn number(build: &Build) -> u64 {
    build.run.revision.number
}
