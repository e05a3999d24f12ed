//! The live window. It shows the engine's pictures, and never draws a scene itself.

mod actions;
mod background;
mod code;
mod console;
mod files;
mod history;
mod listing;
mod measures;
mod navigate;
mod numbers;
mod overlay;
mod pane;
mod params;
mod screen;
mod shell;
mod snapshot;
mod style;
mod teach;
mod viewer;

use std::panic;
use std::sync::mpsc;
use std::time::Duration;

use winit::event_loop::EventLoop;

use crate::gpu::Gpu;
use crate::live::{Canvas, Event, Frame, Settings};
pub use files::{STARTER, Slides, script_path};
use shell::{Message, Shell};
pub use teach::Pick;

/// A connection to the window system.
pub struct Display {
    event_loop: EventLoop<Message>,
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
        const LIBRARIES: &str = "on Debian, a window needs the packages libxkbcommon-x11-0, \
            libxcursor1, libxi6 and libx11-xcb1 under X11, or libwayland-client0 and \
            libxkbcommon0 under Wayland";
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let names_display = cfg!(all(unix, not(target_os = "macos")));
        if names_display
            && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
                .map(is_set)
                .contains(&true)
        {
            return Err("there is no display".into());
        }
        // winit panics when it cannot load the keyboard library.
        let hook = panic::take_hook();
        panic::set_hook(Box::new(|_| {}));
        let built = panic::catch_unwind(|| EventLoop::with_user_event().build());
        panic::set_hook(hook);
        match built {
            Ok(Ok(event_loop)) => Ok(Self { event_loop }),
            Ok(Err(error)) if !names_display => Err(error.to_string()),
            Ok(Err(_)) => Err(format!(
                "the display does not answer, or a library is missing ({LIBRARIES})"
            )),
            Err(_) => Err(format!("a display library is missing ({LIBRARIES})")),
        }
    }

    /// Gives a function for another thread to call before it ends the process. The window then
    /// writes out any unsaved text.
    pub fn rescuer(&self) -> impl Fn() + Send + Sync + use<> {
        let proxy = self.event_loop.create_proxy();
        move || {
            let (done, wait) = mpsc::channel();
            _ = proxy.send_event(Message::Rescue(done));
            _ = wait.recv_timeout(Duration::from_secs(5));
        }
    }

    /// Runs the window until it is closed.
    pub fn run(self, launch: Launch, observer: &mut dyn Observer) -> Result<(), String> {
        let mut shell = Shell::new(launch, self.event_loop.create_proxy(), observer);
        let ended = self.event_loop.run_app(&mut shell);
        shell.finish()?;
        ended.map_err(|error| format!("the window failed: {error}"))
    }
}
