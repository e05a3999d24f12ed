//! The real window on a screen of its own, worked with a real mouse and keyboard.

use std::ops::Range;
use std::process::Command;

use crate::support::{Folder, Image, Running, wait_until};
use crate::xvfb::Xvfb;

/// One unit is a sixth of the picture's height, and a shape is white.
pub const RULED: &str = "--view mask --look front --target 0,0,0 --ortho 6";
/// For the window to lay out what a key or a click has opened.
const PAUSE: &str = "sleep 0.3";

pub struct Desk {
    pub marcha: Running,
    pub server: Xvfb,
    pub folder: Folder,
    pub window: String,
}

impl Desk {
    /// 320 by 240 pixels.
    pub fn open(script: &str, options: &str, scale: &str) -> Self {
        Self::start(
            Folder::with(script),
            [320, 240],
            &format!("a.sdf {options}"),
            scale,
        )
    }

    /// With room for panels: 640 by 360 pixels, of which 60 are one unit.
    pub fn wide(script: &str) -> Self {
        Self::start(
            Folder::with(script),
            [640, 360],
            &format!("a.sdf {RULED}"),
            "1",
        )
    }

    pub fn start(folder: Folder, size: [u32; 2], arguments: &str, scale: &str) -> Self {
        Self::adjusted(folder, size, arguments, |command| {
            command.env("WINIT_X11_SCALE_FACTOR", scale);
        })
    }

    pub fn adjusted(
        folder: Folder,
        size: [u32; 2],
        arguments: &str,
        adjust: impl FnOnce(&mut Command),
    ) -> Self {
        let server = Xvfb::start(size);
        let mut command = folder.command(&format!("{arguments} --size {}x{}", size[0], size[1]));
        // The window is killed, which leaves its temporary files.
        command
            .env("DISPLAY", &server.display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .env("TMPDIR", folder.path(""));
        adjust(&mut command);
        let marcha = Running::start(&mut command);
        marcha.next("shown");
        let window = server.xdotool("search --class marcha").trim().to_owned();
        // There is no window manager to do this.
        server.xdotool(&format!("windowfocus --sync {window}"));
        Self {
            marcha,
            server,
            folder,
            window,
        }
    }

    pub fn save(&self, script: &str, event: &str) {
        self.folder.save("a.sdf", script);
        self.marcha.next(event);
    }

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
        let title = || {
            self.server
                .xdotool(&format!("getwindowname {}", self.window))
        };
        wait_until(&format!("the title {start}"), || title().starts_with(start));
    }

    pub fn press(&self, keys: &str) {
        for key in keys.split(' ') {
            self.server.xdotool(&format!("key {key} {PAUSE}"));
        }
    }

    /// `text` has no spaces.
    pub fn write(&self, text: &str) {
        self.server.xdotool(&format!("type {text}"));
    }

    pub fn click(&self, [x, y]: [u32; 2]) {
        self.server
            .xdotool(&format!("mousemove {x} {y} {PAUSE} click 1 {PAUSE}"));
    }

    /// All at once, so that its steps often reach the window within one frame.
    pub fn drag(&self, button: u32, [x0, y0]: [u32; 2], [x, y]: [u32; 2]) {
        self.server.xdotool(&format!(
            "mousemove {x0} {y0} mousedown {button} mousemove {x} {y} mouseup {button}"
        ));
    }
}

pub fn white_width(screen: &Image) -> usize {
    let row: Vec<_> = (0..screen.size[0])
        .map(|x| screen.at(x, screen.size[1] / 2))
        .collect();
    row.split(|pixel| *pixel != [255; 4])
        .map(<[_]>::len)
        .max()
        .unwrap_or(0)
}
