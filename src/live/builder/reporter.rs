//! Tells the front what a run printed, and what was wrong with it.

use super::build::ScriptRun;
use crate::diagnostic::Diagnostic;
use crate::live::shared_state::SharedState;
use crate::live::{Event, Report};

/// Passes on diagnostics and prints, but not the same ones for each frame of an animation.
#[derive(Default)]
pub struct RunReporter {
    last: Option<ScriptRun>,
}

impl RunReporter {
    pub fn report(&mut self, shared: &SharedState, run: &ScriptRun) {
        let number = run.revision.number;
        let last = self.last.as_ref();
        // An older revision may still be animating, but its report must not hide the newest's.
        if last.is_some_and(|last| last.revision.number > number) {
            return;
        }
        let last = last.filter(|last| last.revision.number == number);
        if !run.prints.is_empty() && last.is_none_or(|last| last.prints != run.prints) {
            shared.emit(Event::Printed(run.prints.clone()));
        }
        // A message may quote a number that changes with time, so only places are compared.
        let place = |diagnostic: &Diagnostic| (diagnostic.severity, diagnostic.span);
        let places = run.diagnostics.iter().map(place);
        if last.is_none_or(|last| last.diagnostics.iter().map(place).ne(places)) {
            shared.emit(Event::Checked(Report {
                revision: run.revision.clone(),
                diagnostics: run.diagnostics.clone(),
            }));
        }
        self.last = Some(run.clone());
    }
}
