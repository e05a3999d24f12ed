//! Gives a scene that stays on show finer cells, so that moving the camera around it is faster.
//!
//! The work is done on a thread of its own, and ends as soon as the script is run again. Like a
//! tuned shader, the result serves later pictures and does not repeat the one on show.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread;

use super::state::Builder;
use crate::compile::Program;
use crate::live::shared_state::BuilderMessage;

impl Builder {
    pub(super) fn refine(&mut self) {
        self.refine_at = None;
        let Some(build) = self.current.clone().filter(|it| it.refined.is_none()) else {
            return;
        };
        let (shared, cancel) = (self.shared.clone(), self.fresh_cancel());
        thread::spawn(move || {
            // The coarse cells still draw the picture, whatever goes wrong here.
            let work = AssertUnwindSafe(|| build.program.refined(&build.drawn, &cancel));
            match panic::catch_unwind(work).ok().flatten() {
                Some(fine) => shared.send(BuilderMessage::Refined(build.program, Arc::new(fine))),
                None if cancel.is_cancelled() => shared.send(BuilderMessage::RefiningCancelled),
                None => {}
            }
        });
    }

    pub(super) fn on_refined(&mut self, coarse: &Arc<Program>, fine: Arc<Program>) {
        let Some(current) = (self.current.as_mut()).filter(|it| Arc::ptr_eq(&it.program, coarse))
        else {
            return;
        };
        current.refined = Some(fine);
        // A newer build that waits for its shader must keep its draft on show.
        if self.pending.is_none() {
            self.republish();
        }
    }
}
