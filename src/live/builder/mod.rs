//! The reload state machine: decides which revision is on stage, and runs it when needed.

mod outcomes;
mod saves;
mod staging;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::board::{Order, Shared};
use super::build::{Build, Herald, Run};
use super::compiler::Compiler;
use super::watcher::{Snapshot, Watcher};
use super::{Event, Losses, Revision, Settings};
use crate::diagnostic::Cancel;
use crate::eval::Inputs;
use crate::gpu::Gpu;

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
    losses: Losses,
    /// The newest good revision when the device was last lost.
    lost_at: Option<u64>,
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
            losses: Losses::default(),
            lost_at: None,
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

fn number(build: &Build) -> u64 {
    build.run.revision.number
}
