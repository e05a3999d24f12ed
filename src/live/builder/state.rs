//! All that the builder remembers between messages.

use std::sync::Arc;
use std::time::Instant;

use super::build::{Build, ScriptRun};
use super::compiler::Compiler;
use super::reporter::RunReporter;
use crate::diagnostic::Cancel;
use crate::eval::Inputs;
use crate::live::shared_state::{BuilderMessage, SharedState};
use crate::live::{DeviceLosses, FileSnapshot, Revision, Settings, Watcher};

pub struct Builder {
    pub(super) shared: Arc<SharedState>,
    pub(super) settings: Settings,
    pub(super) watcher: Watcher,
    /// The files that `watcher` was last given.
    pub(super) watched: FileSnapshot,
    pub(super) compiler: Compiler,
    pub(super) reporter: RunReporter,
    /// The newest revision that was accepted, or confirmed as broken.
    pub(super) newest: Option<Revision>,
    /// A failed save that may be half written, and the moment until which it is not reported.
    pub(super) unconfirmed_failure: Option<(ScriptRun, Instant)>,
    /// The newest save, if it failed, and the earliest moment to try it with other inputs.
    pub(super) confirmed_failure: Option<(ScriptRun, Instant)>,
    /// A good build that waits for its pipelines. In a window, its draft is on show meanwhile.
    pub(super) pending: Option<Build>,
    /// The newest build that has pipelines. Its `run` holds the inputs last tried, even if they
    /// failed, so that they are not tried again.
    pub(super) current: Option<Build>,
    /// An earlier revision that was painted, to go back to if the current one cannot be.
    pub(super) fallback: Option<Build>,
    pub(super) losses: DeviceLosses,
    /// The number of the newest good revision when the device was last lost.
    pub(super) revision_at_last_loss: Option<u64>,
    /// The count that each published scene carries as its `camera_edits`.
    pub(super) camera_edits: u64,
    /// The earliest moment to run the current revision again.
    pub(super) next_frame_at: Instant,
    /// When to start a background compile for the current build.
    pub(super) tune_at: Option<Instant>,
    /// When to make finer cells for it.
    pub(super) refine_at: Option<Instant>,
    /// What the last `Event::Compiling` said.
    pub(super) reported_compiling: bool,
}

impl Builder {
    pub fn new(shared: Arc<SharedState>, settings: Settings) -> Self {
        let for_watcher = shared.clone();
        let watcher = Watcher::start(move || {
            for_watcher.interrupt(BuilderMessage::SourceChanged(Instant::now()))
        });
        let gpu = shared.lock().gpu.clone();
        Self {
            compiler: Compiler::new(shared.clone(), gpu, settings.view, 0),
            shared,
            settings,
            watcher,
            watched: FileSnapshot::new(),
            reporter: RunReporter::default(),
            newest: None,
            unconfirmed_failure: None,
            confirmed_failure: None,
            pending: None,
            current: None,
            fallback: None,
            losses: DeviceLosses::default(),
            revision_at_last_loss: None,
            camera_edits: 0,
            next_frame_at: Instant::now(),
            tune_at: None,
            refine_at: None,
            reported_compiling: false,
        }
    }

    /// The token for a new run, which cancels any refining. A stopped engine keeps its cancelled
    /// one, so the run ends at once.
    pub(super) fn fresh_cancel(&self) -> Cancel {
        let mut state = self.shared.lock();
        if !state.stopped {
            std::mem::take(&mut state.cancel).cancel();
        }
        state.cancel.clone()
    }

    /// The present time and parameters.
    pub(super) fn inputs(&self, cancel: Cancel) -> Inputs {
        let state = self.shared.lock();
        Inputs {
            time: state.clock.now(),
            params: state.params.clone(),
            cancel,
        }
    }
}
