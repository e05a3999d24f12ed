//! A real window, which is driven by saving its script and watched through `--events`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use crate::Result;

/// Longer than the window waits before it starts any work of its own accord.
const QUIET: Duration = Duration::from_millis(800);

pub struct Window {
    process: Child,
    events: BufReader<ChildStdout>,
    script: PathBuf,
    _cache: tempfile::TempDir,
}

/// With no shader kept from an earlier run. It works in `folder`, which must be new.
pub fn command(binary: &Path, folder: &Path) -> Command {
    let mut command = Command::new(binary);
    command.env("MESA_SHADER_CACHE_DISABLE", "true");
    command.env("XDG_CACHE_HOME", folder).current_dir(folder);
    command.stderr(Stdio::null());
    command
}

impl Window {
    /// The window, and the milliseconds until its first picture.
    pub fn open(binary: &Path, script: &Path) -> Result<(Self, f64)> {
        let (cache, started) = (tempfile::tempdir()?, Instant::now());
        // One sample shortens the wait between edits, and changes no first picture.
        let options = "--events --size 640x480 --samples 1";
        let mut command = command(binary, cache.path());
        let command = command.arg(script).args(options.split(' '));
        let mut process = command.stdout(Stdio::piped()).spawn()?;
        let mut window = Self {
            events: BufReader::new(process.stdout.take().ok_or("no pipe")?),
            process,
            script: script.to_owned(),
            _cache: cache,
        };
        let wait = window.wait_until_shown(started)?;
        Ok((window, wait))
    }

    pub fn on_text(binary: &Path, script: &Path, text: &str) -> Result<Self> {
        fs::write(script, text)?;
        Ok(Self::open(binary, script)?.0)
    }

    /// Waits until the window is idle, saves, and gives the milliseconds until the new picture.
    pub fn save(&mut self, text: &str) -> Result<f64> {
        let mut before = self.processor_ticks()?;
        loop {
            std::thread::sleep(QUIET);
            let now = self.processor_ticks()?;
            if now - std::mem::replace(&mut before, now) <= 2 {
                break;
            }
        }
        let temporary = self.script.with_extension("new");
        fs::write(&temporary, text)?;
        let started = Instant::now();
        fs::rename(temporary, &self.script)?;
        self.wait_until_shown(started)
    }

    fn wait_until_shown(&mut self, started: Instant) -> Result<f64> {
        for line in (&mut self.events).lines() {
            let event: serde_json::Value = serde_json::from_str(&line?)?;
            match event["event"].as_str() {
                Some("shown") => return Ok(1e3 * started.elapsed().as_secs_f64()),
                Some("error") => return Err(event.to_string().into()),
                _ => {}
            }
        }
        Err("the window closed; is there a display?".into())
    }

    /// The user time and the system time so far.
    fn processor_ticks(&self) -> Result<u64> {
        let status = fs::read_to_string(format!("/proc/{}/stat", self.process.id()))?;
        let after_name = status.rsplit(')').next().unwrap_or_default();
        let times = after_name.split_whitespace().skip(11).take(2);
        times.map(|ticks| Ok(ticks.parse::<u64>()?)).sum()
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
