//! The live window. It shows the engine's pictures, and never draws a scene itself.

mod actions;
mod background;
mod code;
mod console;
mod files;
mod history;
mod input;
mod listing;
mod measures;
mod navigate;
mod numbers;
mod overlay;
mod pane;
mod params;
mod platform;
mod rescue;
mod screen;
mod shell;
mod snapshot;
mod style;
mod teach;
mod viewer;

use std::panic::{self, AssertUnwindSafe};

use winit::error::EventLoopError;
use winit::event_loop::EventLoop;

use crate::gpu::Gpu;
use crate::live::{Canvas, Event, Frame, Settings};
pub use files::{STARTER, Slides, script_path};
use rescue::Unsaved;
use shell::{Message, Shell};
pub use teach::Pick;

/// A connection to the window system.
pub struct Display {
    event_loop: EventLoop<Message>,
    unsaved: Unsaved,
}

pub struct Launch {
    pub gpu: Gpu,
    pub settings: Settings,
    pub canvas: Canvas,
    /// The canvas's size is in pixels, whatever the screen's scale.
    pub exact_size: bool,
    /// The user's choice, which then holds for every view.
    pub samples: Option<u32>,
    pub slides: Option<Slides>,
}

/// Follows the window from outside, as a terminal does.
pub trait Observer {
    fn heard(&mut self, event: &Event);
    fn presented(&mut self, frame: &Frame);
    fn picked(&mut self, pick: &Pick);
    fn noted(&mut self, message: &str);
}

impl Display {
    /// The error says why there can be no window, and what would help.
    pub fn connect() -> Result<Self, String> {
        Ok(Self {
            event_loop: platform::event_loop()?,
            unsaved: Unsaved::default(),
        })
    }

    /// Gives a function for another thread to call before it ends the process. It writes out any
    /// unsaved text.
    pub fn rescuer(&self) -> impl Fn() + Send + Sync + use<> {
        let unsaved = self.unsaved.clone();
        move || unsaved.rescue()
    }

    /// Runs the window until it is closed.
    pub fn run(self, launch: Launch, observer: &mut dyn Observer) -> Result<(), String> {
        self.unsaved.rescue_at_exit();
        let proxy = self.event_loop.create_proxy();
        let mut shell = Shell::new(launch, proxy, self.unsaved.clone(), observer);
        let ended = panic::catch_unwind(AssertUnwindSafe(|| self.event_loop.run_app(&mut shell)));
        self.unsaved.rescue();
        shell.finish()?;
        match ended {
            Ok(Ok(())) => Ok(()),
            Ok(Err(EventLoopError::ExitFailure(_))) => Err("the display has gone away".into()),
            Ok(Err(error)) => Err(format!("the window failed: {error}")),
            Err(_) => Err("the window failed; this is a bug in Marcha, please report it".into()),
        }
    }
}

#[cfg(test)]
impl Launch {
    fn for_tests(path: std::path::PathBuf) -> Self {
        Self {
            gpu: Gpu::open().unwrap(),
            settings: Settings::for_tests(path),
            canvas: Canvas {
                size: [8, 8],
                samples: 1,
                transparent: false,
                viewpoint: Default::default(),
                hidden: false,
            },
            exact_size: true,
            samples: None,
            slides: None,
        }
    }
}
