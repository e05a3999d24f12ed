//! A folder to work in, the program running in it, and the pictures it makes.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(120);
/// Longer than the watcher's poll and the wait for a half-written file together.
pub const QUIET: Duration = Duration::from_millis(900);

/// Picture options under which one unit is ten pixels, and a shape is white.
pub const RULED: &str = "--size 64x64 --view mask --look top --target 0,0,0 --ortho 6.4";

/// A script that covers `pixels` × 20 pixels under [`RULED`], for an even number.
pub fn slab(pixels: usize) -> String {
    format!("box({:.1}, 2, 1)\n", pixels as f64 / 10.0)
}

pub struct Folder(tempfile::TempDir);

pub struct Ended {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// A folder that holds `a.sdf`.
    pub fn with(script: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.save("a.sdf", script);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Saves in one step, so that no reader can find the file half written.
    pub fn save(&self, name: &str, text: &str) {
        fs::write(self.path("saving"), text).unwrap();
        fs::rename(self.path("saving"), self.path(name)).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> = (entries.map(|entry| entry.unwrap().file_name()))
            .map(|name| name.into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn image(&self, name: &str) -> Image {
        Image::read(&self.path(name))
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_marcha"));
        command.args(arguments.split_whitespace());
        command.current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn run(&self, arguments: &str) -> Ended {
        Ended::of(&mut self.command(arguments))
    }
}

impl Ended {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn failed(self, code: i32, words: &str) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(words), "{}", self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The program, running with `--events` until this is dropped.
pub struct Running {
    pub child: Child,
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
        let event = self.any();
        assert_eq!(event["event"], kind, "{event}");
        event
    }

    /// The next event that is `wanted`, after any others.
    #[track_caller]
    pub fn until(&self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let event = self.any();
            if wanted(&event) {
                return event;
            }
        }
    }

    #[track_caller]
    fn any(&self) -> Value {
        let Ok(line) = self.events.recv_timeout(PATIENCE) else {
            panic!("no event; stderr: {}", self.stderr());
        };
        serde_json::from_str(&line).unwrap()
    }

    #[track_caller]
    pub fn assert_quiet(&self) {
        let timeout = Err(mpsc::RecvTimeoutError::Timeout);
        assert_eq!(self.events.recv_timeout(QUIET), timeout);
    }

    /// Waits until `words` have been said this many times in all.
    #[cfg(target_os = "linux")]
    #[track_caller]
    pub fn has_said(&self, words: &str, times: usize) {
        wait_until(words, || self.stderr().matches(words).count() == times);
    }

    pub fn stderr(&self) -> String {
        fs::read_to_string(self.stderr.path()).unwrap()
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

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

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

    pub fn white(&self) -> usize {
        let is_white = |pixel: &&[u8; 4]| pixel[..3] == [255; 3];
        self.pixels.iter().filter(is_white).count()
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "never came true: {what}");
        thread::sleep(Duration::from_millis(40));
    }
}
