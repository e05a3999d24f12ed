//! The front's handle on the live loop.

use std::collections::BTreeMap;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::builder::Builder;
use super::canvas::Canvas;
use super::clock::Clock;
use super::event::Event;
use super::inspection::Inspection;
use super::pacing::DEFAULT_REFRESH_INTERVAL;
use super::painter::Painter;
use super::settings::Settings;
use super::shared_state::{BuilderMessage, SharedState};
use super::source::ScriptSource;
use super::watcher::FileSnapshot;
use crate::eval::ParamValue;
use crate::gpu::{Gpu, View};

/// Keeps the picture of one script up to date, until it is dropped. No method waits for a script
/// or for the GPU.
pub struct Engine {
    shared: Arc<SharedState>,
}

impl Engine {
    /// Starts the threads, which call `on_event`. Nothing is drawn until there is a canvas.
    pub fn start(
        gpu: Gpu,
        settings: Settings,
        on_event: impl Fn(Event) + Send + Sync + 'static,
    ) -> Self {
        let (to_builder, inbox) = mpsc::channel();
        let shared = Arc::new(SharedState::new(
            gpu,
            &settings,
            to_builder,
            Box::new(on_event),
        ));
        let (for_painter, for_builder) = (shared.clone(), shared.clone());
        let painter_settings = settings.clone();
        thread::spawn(move || Painter::new(for_painter, painter_settings).run());
        thread::spawn(move || Builder::new(for_builder, settings).run(&inbox));
        Self { shared }
    }

    pub fn set_canvas(&self, canvas: Canvas) {
        if self.shared.lock().canvas.as_ref() != Some(&canvas) {
            self.shared.update(|state| state.canvas = Some(canvas));
        }
    }

    /// Tells how long the front took to show a picture, which bounds the useful frame rate.
    pub fn record_present_time(&self, took: Duration) {
        let mut state = self.shared.lock();
        // A moving average, which damps the effect of one slow frame on the size of the previews.
        let is_first = state.present_time.is_zero();
        state.present_time = (state.present_time * 3 + took) / 4;
        if is_first {
            self.shared.send(BuilderMessage::StateChanged);
        }
    }

    /// Tells the time between two refreshes of the display, if it is known. Animations follow it.
    pub fn set_refresh_interval(&self, interval: Option<Duration>) {
        self.shared.lock().refresh_interval = interval.unwrap_or(DEFAULT_REFRESH_INTERVAL);
    }

    /// The engine's device, for a window to share. If that is lost there is none for a moment, and
    /// the engine is told, since an idle one would not notice.
    pub fn working_gpu(&self) -> Option<Gpu> {
        let gpu = self.shared.lock().gpu.clone();
        // One that a window cannot share is not asked, since it may be held up by a compile.
        if !gpu.quirks.compile_blocks_device && gpu.is_lost() {
            self.shared.send(BuilderMessage::DeviceLost(Box::new(gpu)));
            return None;
        }
        Some(gpu)
    }

    pub fn clock(&self) -> Clock {
        self.shared.lock().clock
    }

    pub fn set_clock(&self, clock: Clock) {
        self.shared.update(|state| state.clock = clock);
    }

    pub fn set_param(&self, name: &str, value: ParamValue) {
        (self.shared).update(|state| _ = state.params.insert(name.to_owned(), value));
    }

    /// Lets a parameter follow its default again.
    pub fn reset_param(&self, name: &str) {
        self.shared.update(|state| _ = state.params.remove(name));
    }

    /// The values that override the defaults of the script's `param`s.
    pub fn params(&self) -> BTreeMap<String, ParamValue> {
        self.shared.lock().params.clone()
    }

    pub fn set_params(&self, params: BTreeMap<String, ParamValue>) {
        self.shared.update(|state| state.params = params);
    }

    pub fn view(&self) -> View {
        self.shared.lock().view
    }

    pub fn set_view(&self, view: View) {
        self.shared.update(|state| state.view = view);
    }

    pub fn set_inspection(&self, inspection: Inspection) {
        if self.shared.lock().inspection != inspection {
            self.shared.update(|state| state.inspection = inspection);
        }
    }

    pub fn set_source(&self, source: ScriptSource) {
        if self.shared.lock().source != source {
            self.shared.lock().source = source;
            self.resume();
        }
    }

    /// Shows an earlier script, until the source changes or [`Self::resume`] is called.
    pub fn recall(&self, files: FileSnapshot) {
        self.shared.interrupt(BuilderMessage::Recall(files));
    }

    /// Reads the source again, and so goes back to it from a recalled script.
    pub fn resume(&self) {
        self.shared
            .interrupt(BuilderMessage::SourceChanged(Instant::now()));
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.shared.stop();
    }
}
