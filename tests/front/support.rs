//! The program while it runs, and the pictures that it makes.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use serde_json::Value;

use crate::common::Folder;
use crate::waiting::TIMEOUT;

/// Options for a picture from above, in which one unit is ten pixels and a shape is white.
pub const TOP_MASK: &str = "--size 64x64 --view mask --look top --target 0,0,0 --ortho 6.4";

/// A script that covers `pixels` × 20 pixels under [`TOP_MASK`]. `pixels` must be even.
pub fn slab(pixels: usize) -> String {
    format!("box({:.1}, 2, 1)\n", pixels as f64 / 10.0)
}

/// The program, running with `--events` until this is dropped.
pub struct Running {
    pub child: Child,
    /// The lines of its stdout.
    events: Receiver<String>,
    stderr: tempfile::NamedTempFile,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let stderr = tempfile::NamedTempFile::new().unwrap();
        command.arg("--events").stdout(Stdio::piped());
        let mut child = command.stderr(stderr.reopen().unwrap()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let (sender, events) = mpsc::channel();
        thread::spawn(move || lines.map_while(Result::ok).try_for_each(|l| sender.send(l)));
        Self {
            child,
            events,
            stderr,
        }
    }

    /// The next event, which must be of this kind.
    #[track_caller]
    pub fn next(&self, kind: &str) -> Value {
        let event = self.next_event();
        assert_eq!(event["event"], kind, "{event}");
        event
    }

    /// The next event that is `wanted`, after any others.
    #[track_caller]
    pub fn until(&self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let event = self.next_event();
            if wanted(&event) {
                return event;
            }
        }
    }

    /// The next `finished` event, after any others.
    #[cfg(target_os = "linux")]
    #[track_caller]
    pub fn finished(&self) -> Value {
        let mut events = std::iter::repeat_with(|| self.any_event());
        events.find(|event| event["event"] == "finished").unwrap()
    }

    /// Whether a picture is finished before the next save overtakes it depends on timing, so this
    /// skips those events.
    #[track_caller]
    fn next_event(&self) -> Value {
        let mut events = std::iter::repeat_with(|| self.any_event());
        events.find(|event| event["event"] != "finished").unwrap()
    }

    #[track_caller]
    fn any_event(&self) -> Value {
        let Ok(line) = self.events.recv_timeout(TIMEOUT) else {
            panic!("no event; stderr: {}", self.stderr());
        };
        serde_json::from_str(&line).unwrap()
    }

    /// Waits until stderr holds `words` this many times in all.
    #[cfg(target_os = "linux")]
    #[track_caller]
    pub fn wait_for_stderr(&self, words: &str, times: usize) {
        crate::waiting::wait_until(words, || self.stderr().matches(words).count() == times);
    }

    /// All that the program has written to stderr so far.
    pub fn stderr(&self) -> String {
        fs::read_to_string(self.stderr.path()).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Asks a process to end. `Child::kill` would give a server no chance to remove its socket.
#[cfg(target_os = "linux")]
pub fn terminate(child: &mut Child) {
    if let Ok(None) = child.try_wait() {
        let kill = format!("kill {}", child.id());
        _ = Command::new("sh").args(["-c", &kill]).status();
        _ = child.wait();
    }
}

/// A pipe that nobody reads.
pub fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

/// A picture or a screenshot, as RGBA pixels in rows from the top.
#[derive(PartialEq)]
pub struct Image {
    pub size: [u32; 2],
    pub pixels: Vec<[u8; 4]>,
}

impl Image {
    fn read(path: &Path) -> Self {
        let file = BufReader::new(File::open(path).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        assert!(reader.info().srgb.is_some(), "not marked as sRGB");
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        assert_eq!(info.color_type, png::ColorType::Rgba);
        Self {
            size: [info.width, info.height],
            pixels: bytes.as_chunks().0.to_vec(),
        }
    }

    pub fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[(y * self.size[0] + x) as usize]
    }

    /// How many pixels are pure white.
    pub fn white_pixels(&self) -> usize {
        let is_white = |pixel: &&[u8; 4]| pixel[..3] == [255; 3];
        self.pixels.iter().filter(is_white).count()
    }
}

impl Folder {
    /// Reads a PNG, which must be in the form that the program promises: RGBA, marked as sRGB.
    pub fn image(&self, name: &str) -> Image {
        Image::read(&self.path(name))
    }
}
