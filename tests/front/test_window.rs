//! The real window on an X server of its own, driven by simulated mouse and keyboard input.
//!
//! Input is sent without waiting for the window to handle it. The window takes events in order,
//! so a test needs to wait, with a `see` method, only where input depends on what is on screen.

use std::ops::Range;
use std::process::Command;

use crate::common::Folder;
use crate::support::{Image, Running};
use crate::waiting::wait_until;
use crate::xvfb::Xvfb;

/// Options for a picture from the front, in which one unit is a sixth of the height and a shape is
/// white.
pub const FRONT_MASK: &str = "--view mask --look front --target 0,0,0 --ortho 6";

/// A pixel of a [`TestWindow::wide`] window that lies in the panel of tools, below its controls.
pub const TOOL_PANEL: [u32; 2] = [630, 300];

/// The program with its window open, and its first picture shown.
pub struct TestWindow {
    pub marcha: Running,
    pub server: Xvfb,
    pub folder: Folder,
    /// The window's X11 id.
    pub id: String,
}

impl TestWindow {
    /// Shows `script` in 320 by 240 pixels. `scale` is the pixels to a point, as on a dense screen.
    pub fn open(script: &str, options: &str, scale: &str) -> Self {
        Self::start(
            Folder::with(script),
            [320, 240],
            &format!("a.sdf {options}"),
            scale,
        )
    }

    /// Shows `script` with room for panels: 640 by 360 pixels, of which 60 are one unit.
    pub fn wide(script: &str) -> Self {
        Self::start(
            Folder::with(script),
            [640, 360],
            &format!("a.sdf {FRONT_MASK}"),
            "1",
        )
    }

    pub fn start(folder: Folder, size: [u32; 2], arguments: &str, scale: &str) -> Self {
        Self::adjusted(folder, size, arguments, |command| {
            command.env("WINIT_X11_SCALE_FACTOR", scale);
        })
    }

    /// Lets `adjust` change the command before it starts.
    pub fn adjusted(
        folder: Folder,
        size: [u32; 2],
        arguments: &str,
        adjust: impl FnOnce(&mut Command),
    ) -> Self {
        let server = Xvfb::start(size);
        let mut command = folder.command(&format!("{arguments} --size {}x{}", size[0], size[1]));
        command
            .env("DISPLAY", &server.display)
            .env("WINIT_X11_SCALE_FACTOR", "1");
        adjust(&mut command);
        let marcha = Running::start(&mut command);
        marcha.next("shown");
        let id = server.xdotool("search --class marcha").trim().to_owned();
        // There is no window manager to do this.
        server.xdotool(&format!("windowfocus --sync {id}"));
        Self {
            marcha,
            server,
            folder,
            id,
        }
    }

    /// Saves `a.sdf`, and waits for the next event, which must be of the kind `event`.
    pub fn save(&self, script: &str, event: &str) {
        self.folder.save("a.sdf", script);
        self.marcha.next(event);
    }

    /// Waits until the screen meets a condition.
    #[track_caller]
    pub fn see(&self, what: &str, holds: impl Fn(&Image) -> bool) {
        wait_until(what, || holds(&self.server.screen()));
    }

    /// Waits for a white rectangle, with nothing else on screen.
    #[track_caller]
    pub fn see_only(&self, xs: Range<u32>, ys: Range<u32>) {
        self.see(&format!("white in just {xs:?} by {ys:?}"), |screen| {
            (0..screen.size[1]).all(|y| {
                (0..screen.size[0]).all(|x| {
                    let inside = xs.contains(&x) && ys.contains(&y);
                    screen.at(x, y)[..3] == [if inside { 255 } else { 0 }; 3]
                })
            })
        });
    }

    /// Waits until the longest run of white across the middle of the screen has this length.
    #[track_caller]
    pub fn see_width(&self, pixels: usize) {
        self.see(&format!("a shape {pixels} pixels wide"), |screen| {
            white_width(screen).abs_diff(pixels) <= 1
        });
    }

    #[track_caller]
    pub fn see_title(&self, start: &str) {
        let title = || self.server.xdotool(&format!("getwindowname {}", self.id));
        wait_until(&format!("the title {start}"), || title().starts_with(start));
    }

    /// Presses and releases each of `keys`, which are xdotool's names with spaces between.
    pub fn press(&self, keys: &str) {
        self.server.xdotool(&format!("key {keys}"));
    }

    /// Presses `key`, and waits until its panel covers a pixel of the mask's black background.
    #[track_caller]
    pub fn open_panel(&self, key: &str, [x, y]: [u32; 2]) {
        self.press(key);
        self.see("the panel", |screen| screen.at(x, y) != [0, 0, 0, 255]);
    }

    /// Types `text`, which must have no spaces.
    pub fn type_text(&self, text: &str) {
        self.server.xdotool(&format!("type {text}"));
    }

    pub fn click(&self, [x, y]: [u32; 2]) {
        self.server.xdotool(&format!("mousemove {x} {y} click 1"));
    }

    /// Sends a whole drag at once, so that its steps often reach the window within one frame.
    pub fn drag(&self, button: u32, [x0, y0]: [u32; 2], [x, y]: [u32; 2]) {
        self.server.xdotool(&format!(
            "mousemove {x0} {y0} mousedown {button} mousemove {x} {y} mouseup {button}"
        ));
    }
}

/// The longest run of white pixels in the middle row of the screen.
pub fn white_width(screen: &Image) -> usize {
    let row: Vec<_> = (0..screen.size[0])
        .map(|x| screen.at(x, screen.size[1] / 2))
        .collect();
    row.split(|pixel| *pixel != [255; 4])
        .map(<[_]>::len)
        .max()
        .unwrap_or(0)
}
