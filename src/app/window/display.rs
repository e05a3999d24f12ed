//! The entry point: connects to the window system, and runs the event loop.

use std::panic::{self, AssertUnwindSafe};

use winit::error::EventLoopError;
use winit::event_loop::EventLoop;

use super::event_handler::EventHandler;
use crate::app::documents::UnsavedTexts;
use crate::app::message::WindowMessage;
use crate::app::platform::window_system;
use crate::app::{LaunchOptions, WindowListener};

/// A connection to the window system.
pub struct Display {
    event_loop: EventLoop<WindowMessage>,
    unsaved: UnsavedTexts,
}

impl Display {
    /// The error says why there can be no window, and what would help.
    pub fn connect() -> Result<Self, String> {
        Ok(Self {
            event_loop: window_system::event_loop()?,
            unsaved: UnsavedTexts::default(),
        })
    }

    /// Returns a function that writes out any unsaved text. Another thread can call it before it
    /// ends the process, as on Ctrl-C.
    pub fn rescuer(&self) -> impl Fn() + Send + Sync + use<> {
        let unsaved = self.unsaved.clone();
        move || unsaved.rescue()
    }

    /// Runs the window until it is closed.
    pub fn run(
        self,
        options: LaunchOptions,
        listener: &mut dyn WindowListener,
    ) -> Result<(), String> {
        self.unsaved.rescue_at_exit();
        let proxy = self.event_loop.create_proxy();
        let mut handler = EventHandler::new(options, proxy, self.unsaved.clone(), listener);
        let ended = panic::catch_unwind(AssertUnwindSafe(|| self.event_loop.run_app(&mut handler)));
        self.unsaved.rescue();
        handler.finish()?;
        match ended {
            Ok(Ok(())) => Ok(()),
            Ok(Err(EventLoopError::ExitFailure(_))) => Err("the display has gone away".into()),
            Ok(Err(error)) => Err(format!("the window failed: {error}")),
            Err(_) => Err("the window failed; this is a bug in Marcha, please report it".into()),
        }
    }
}
