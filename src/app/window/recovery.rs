//! A window whose surface is lost. It gets a new one in steps, so that its thread never sleeps.

use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::open_window::OpenWindow;
use crate::app::message::MessageSender;
use crate::live::{DeviceLosses, Engine};

/// How often to look whether the engine has replaced its device.
const ENGINE_INTERVAL: Duration = Duration::from_millis(50);

pub struct Recovery {
    window: Arc<Window>,
    zoom: f32,
    /// How often a new surface has been refused.
    failures: usize,
    /// When to make the next attempt.
    pub due: Instant,
}

impl Recovery {
    /// Drops the old surface, since a window can have only one.
    pub fn new(lost: OpenWindow) -> Self {
        Self {
            window: lost.window.clone(),
            zoom: lost.input.egui_ctx().zoom_factor(),
            failures: 0,
            due: Instant::now(),
        }
    }

    /// Gives nothing if it should be called again when it is due.
    pub fn attempt(
        &mut self,
        event_loop: &ActiveEventLoop,
        engine: &Engine,
        send: &MessageSender,
    ) -> Option<Result<OpenWindow, String>> {
        // The engine opens the device that both share. It also ends the program if it cannot.
        let Some(gpu) = engine.working_gpu() else {
            self.due = Instant::now() + ENGINE_INTERVAL;
            return None;
        };
        let opened = OpenWindow::new(event_loop, &self.window, &gpu, send);
        match (&opened, DeviceLosses::RETRY_PAUSES.get(self.failures)) {
            (Ok(open), _) => open.input.egui_ctx().set_zoom_factor(self.zoom),
            (Err(_), Some(&pause)) => {
                (self.due, self.failures) = (Instant::now() + pause, self.failures + 1);
                return None;
            }
            (Err(_), None) => {}
        }
        Some(opened)
    }
}
