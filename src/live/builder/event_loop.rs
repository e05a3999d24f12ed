//! The builder's main loop, which waits for a message or a timer.

use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::build::{Build, ScriptRun, revision_number};
use super::state::Builder;
use crate::live::Event;
use crate::live::pacing::receive_until;
use crate::live::shared_state::BuilderMessage;

type TimerAction = fn(&mut Builder);

/// The first compile waits for the front to show a picture, but no longer than this.
const STARTING_GRACE: Duration = Duration::from_millis(600);

impl Builder {
    /// Loads the script, and serves messages and timers until the engine is stopped.
    pub fn run(mut self, inbox: &Receiver<BuilderMessage>) {
        self.load(Instant::now());
        while !self.shared.lock().stopped {
            if self.reported_compiling != self.pending.is_some() {
                self.reported_compiling = self.pending.is_some();
                self.shared.emit(Event::Compiling(self.reported_compiling));
            }
            let first = receive_until(inbox, self.next_timer().map(|(due, _)| due));
            // All queued messages are read first, so that a burst of saves is loaded once.
            let (mut saved, mut recalled) = (None, None);
            for message in first.into_iter().chain(inbox.try_iter()) {
                match message {
                    BuilderMessage::StateChanged => {}
                    BuilderMessage::SourceChanged(noticed) => {
                        (saved, recalled) = (Some(noticed), None)
                    }
                    BuilderMessage::Recall(files) => recalled = Some(files),
                    BuilderMessage::Compiled(compiled) => self.on_compiled(compiled),
                    BuilderMessage::Refined(coarse, fine) => self.on_refined(&coarse, fine),
                    // The run that came between may have failed, and left the scene on show.
                    BuilderMessage::RefiningCancelled => self.refine_later(),
                    BuilderMessage::DeviceLost(gpu) => self.on_device_lost(&gpu),
                    BuilderMessage::PaintFailed(scene, error) => {
                        self.on_paint_failed(&scene, &error)
                    }
                }
            }
            self.apply_view_change();
            if let Some(noticed) = saved {
                self.load(noticed);
            }
            if let Some(files) = recalled {
                self.recall(files);
            } else if saved.is_none()
                && let Some((due, action)) = self.next_timer()
                && due <= Instant::now()
            {
                action(&mut self);
            }
        }
    }

    /// The earliest piece of work that no message will prompt, and when it is due.
    fn next_timer(&self) -> Option<(Instant, TimerAction)> {
        let state = self.shared.lock();
        let visible = state.canvas.as_ref().is_some_and(|canvas| !canvas.hidden);
        let is_stale = |run: &ScriptRun| {
            let time_moved = run.uses_time && run.time != state.clock.now();
            run.overrides != state.params
                || run.inspection != state.inspection
                || (time_moved && visible)
        };
        let confirm = self.unconfirmed_failure.as_ref().map(|(_, due)| *due);
        let retry =
            (self.confirmed_failure.as_ref()).and_then(|(run, due)| is_stale(run).then_some(*due));
        // With no draft, a revision whose next frame waits for a compile does not run ahead of it.
        let is_held_up = |shown: &Build| {
            let is_other_frame = |it: &Build| {
                revision_number(it) == revision_number(shown) && !std::ptr::eq(it, shown)
            };
            self.pending.as_ref().is_some_and(is_other_frame)
        };
        let advance = (self.shown())
            .filter(|shown| state.prepared_is_taken && is_stale(&shown.run) && !is_held_up(shown))
            .map(|_| self.next_frame_at);
        // A window that is still starting needs the cores to show its first draft.
        let is_starting = self.settings.interactive && state.present_time.is_zero();
        let grace = if is_starting {
            STARTING_GRACE
        } else {
            Duration::ZERO
        };
        let compile = self.compiler.queued_due().map(|due| due + grace);
        let tune = self.tune_at.filter(|_| self.compiler.is_idle());
        let timers: [(_, TimerAction); _] = [
            (confirm, Self::confirm_failure),
            (retry, Self::retry_failure),
            (compile, |it| it.compiler.start_queued()),
            (advance, Self::advance),
            (tune, Self::tune),
            (
                self.refine_at.filter(|_| self.pending.is_none()),
                Self::refine,
            ),
        ];
        (timers.into_iter())
            .filter_map(|(due, action)| Some((due?, action)))
            .min_by_key(|(due, _)| *due)
    }
}
