//! State shared by the live loop's threads, under one mutex, and the messages to the builder.
//!
//! The front writes its settings here. The builder publishes the newest scene here, and the painter
//! takes it. Only the newest value of each is kept, so a slow thread never works through old ones.

use std::collections::BTreeMap;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::canvas::Canvas;
use super::clock::Clock;
use super::event::Event;
use super::inspection::Inspection;
use super::pacing::DEFAULT_REFRESH_INTERVAL;
use super::prepared_scene::PreparedScene;
use super::settings::Settings;
use super::source::ScriptSource;
use super::watcher::FileSnapshot;
use crate::compile::Program;
use crate::diagnostic::Cancel;
use crate::eval::ParamValue;
use crate::gpu::{Gpu, GpuError, Pipelines, View};

/// The [`EngineState`], with the means to reach the painter, the builder and the front.
pub struct SharedState {
    state: Mutex<EngineState>,
    /// The painter waits on this.
    changed: Condvar,
    to_builder: Sender<BuilderMessage>,
    on_event: Box<dyn Fn(Event) + Send + Sync>,
}

/// All that the mutex guards. The front sets the fields down to `params`.
pub struct EngineState {
    pub source: ScriptSource,
    pub view: View,
    pub inspection: Inspection,
    pub canvas: Option<Canvas>,
    pub clock: Clock,
    pub params: BTreeMap<String, ParamValue>,
    /// The scene to draw, from the builder.
    pub prepared: Option<Arc<PreparedScene>>,
    /// Whether the painter has begun on `prepared`. The builder makes an animation's next frame
    /// only then, so it stays one frame ahead at most.
    pub prepared_is_taken: bool,
    /// The number of the revision last painted by the GPU, or 0.
    pub painted_revision: u64,
    /// How long the front takes to show a picture, as a moving average.
    pub present_time: Duration,
    /// The time between two refreshes of the front's display.
    pub refresh_interval: Duration,
    /// The builder's device. A window may share it.
    pub gpu: Gpu,
    /// Ends the run of the script that is under way.
    pub cancel: Cancel,
    /// Tells every thread to end.
    pub stopped: bool,
}

pub enum BuilderMessage {
    /// Only wakes the builder, to look at the [`EngineState`].
    StateChanged,
    /// The source, or a file that it reads, was found changed at this moment.
    SourceChanged(Instant),
    /// Show this earlier script until the next save.
    Recall(FileSnapshot),
    Compiled(CompileResult),
    /// A program, and the same with finer cells.
    Refined(Arc<Program>, Arc<Program>),
    RefiningCancelled,
    /// The front has found this device lost.
    DeviceLost(Box<Gpu>),
    /// The painter could not draw this scene.
    PaintFailed(Arc<PreparedScene>, GpuError),
}

/// What a compiling thread sends when it ends. The view or the device may have changed by then.
pub struct CompileResult {
    pub program: Arc<Program>,
    pub result: Result<Arc<Pipelines>, GpuError>,
    /// Whether a picture was waiting for it. If not, it was a background compile.
    pub urgent: bool,
    pub view: View,
    pub device_generation: u32,
}

impl SharedState {
    pub fn new(
        gpu: Gpu,
        settings: &Settings,
        to_builder: Sender<BuilderMessage>,
        on_event: Box<dyn Fn(Event) + Send + Sync>,
    ) -> Self {
        let state = EngineState {
            source: ScriptSource {
                added: String::new(),
                document_id: 0,
                path: settings.path.clone(),
                text: None,
            },
            view: settings.view,
            inspection: Inspection::default(),
            canvas: None,
            clock: settings.clock,
            params: settings.params.clone(),
            prepared: None,
            prepared_is_taken: false,
            painted_revision: 0,
            present_time: Duration::ZERO,
            refresh_interval: DEFAULT_REFRESH_INTERVAL,
            gpu,
            cancel: Cancel::default(),
            stopped: false,
        };
        Self {
            state: Mutex::new(state),
            changed: Condvar::new(),
            to_builder,
            on_event,
        }
    }

    /// A change made through this wakes nobody.
    pub fn lock(&self) -> MutexGuard<'_, EngineState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state and wakes both the painter and the builder.
    pub fn update(&self, change: impl FnOnce(&mut EngineState)) {
        change(&mut self.lock());
        self.changed.notify_all();
        self.send(BuilderMessage::StateChanged);
    }

    /// Waits for `ready` to hold, or for `timeout` to run out, and says whether it holds.
    pub fn wait(&self, timeout: Duration, ready: impl Fn(&EngineState) -> bool) -> bool {
        let waited = (self.changed).wait_timeout_while(self.lock(), timeout, |state| !ready(state));
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    pub fn send(&self, message: BuilderMessage) {
        _ = self.to_builder.send(message);
    }

    /// Cancels the run that is under way, so that the builder reads `message` soon.
    pub fn interrupt(&self, message: BuilderMessage) {
        self.lock().cancel.cancel();
        self.send(message);
    }

    /// Calls the front's callback, on this thread.
    pub fn emit(&self, event: Event) {
        (self.on_event)(event);
    }

    /// Asks the threads to end, and does not wait for them.
    pub fn stop(&self) {
        self.update(|state| {
            state.stopped = true;
            state.cancel.cancel();
        });
    }
}
