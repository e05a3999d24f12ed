//! Everything that the commands print: results to stdout, diagnostics to stderr.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use super::Failure;
use crate::app::{Observer, Pick};
use crate::diagnostic::{Diagnostic, Sources};
use crate::eval::{Param, ParamValue};
use crate::gpu::{Gpu, Picture};
use crate::live::{Event, Frame};

/// Prints a line of results. A reader that has gone, such as `head`, is no failure.
pub fn result(line: impl Display) -> Result<(), Failure> {
    match write_stdout(line) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Job(format!("cannot write to stdout: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn note(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}

pub fn error(message: impl Display) {
    note(format_args!("error: {message}"));
}

pub fn diagnostics(sources: &Sources, diagnostics: &[Diagnostic]) {
    let color = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    for diagnostic in diagnostics {
        note(sources.render(diagnostic, color).trim_end());
    }
}

/// Adds a diagnostic's `message`, `file`, `line` and `column` to a JSON object. One that has no
/// place stands at the start of `script`.
pub fn describe(mut object: Value, sources: &Sources, script: &Path, found: &Diagnostic) -> Value {
    let location = found.span.map(|span| sources.locate(span));
    let (file, line, column) = match location {
        Some(at) => (at.file, at.line, at.column),
        None => (script.display().to_string(), 1, 1),
    };
    object["message"] = json!(found.message);
    object["file"] = json!(file);
    object["line"] = json!(line);
    object["column"] = json!(column);
    object
}

pub fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}

/// Opens the GPU, and says so if it is a software one.
pub fn open_gpu() -> Result<Gpu, Failure> {
    let gpu = Gpu::open()?;
    if gpu.is_software() {
        let name = gpu.adapter_name();
        note(format_args!("note: drawing in software, on {name}"));
    }
    Ok(gpu)
}

/// Shows how far a job is, once it proves long: as a bar on a terminal, else as a line now and then.
pub struct Meter {
    bar: ProgressBar,
    started: Instant,
    lines: AtomicU64,
}

impl Meter {
    const STEPS: u64 = 1000;
    const SECONDS_PER_LINE: u64 = 10;

    /// Runs `job`, which tells the share that it has done to the function that it is given.
    pub fn during<T>(job: impl FnOnce(&(dyn Fn(f64) + Sync)) -> T) -> T {
        let style = ProgressStyle::with_template("{bar:40} {percent}%, {eta} left");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        let meter = Self {
            bar: ProgressBar::new(Self::STEPS).with_style(style),
            started: Instant::now(),
            lines: AtomicU64::new(0),
        };
        job(&|fraction| meter.set(fraction))
    }

    fn set(&self, fraction: f64) {
        let seconds = self.started.elapsed().as_secs();
        if seconds >= 1 {
            self.bar
                .set_position((fraction * Self::STEPS as f64) as u64);
        }
        let due = seconds / Self::SECONDS_PER_LINE;
        if self.lines.fetch_max(due, Ordering::Relaxed) < due && self.bar.is_hidden() {
            note(format_args!("{:.0}% done", 100.0 * fraction));
        }
    }
}

/// Tells of the saves of one script, in words and, with `--events`, in JSON.
pub struct Narrator {
    script: PathBuf,
    events: bool,
    shown: u64,
    warned_unfinished: u64,
    /// Those of the picture last presented.
    params: Arc<[Param]>,
    /// Whether a pipeline has been waited for since the last `shown` or `adjusted` event.
    compiled: bool,
    /// Nobody reads the events any more.
    pub abandoned: bool,
}

impl Narrator {
    pub fn new(script: &Path, events: bool) -> Self {
        Self {
            script: script.to_owned(),
            events,
            shown: 0,
            warned_unfinished: 0,
            params: Arc::default(),
            compiled: false,
            abandoned: false,
        }
    }

    pub fn prints(&self, lines: &[String]) {
        for line in lines {
            if self.events {
                note(line);
            } else {
                _ = write_stdout(line);
            }
        }
    }

    pub fn diagnostics(&mut self, sources: &Sources, found: &[Diagnostic]) {
        diagnostics(sources, found);
        for error in found.iter().filter(|found| found.is_error()) {
            let event = json!({"event": "error"});
            self.event(&describe(event, sources, &self.script, error));
        }
    }

    /// Tells of a revision's first picture. Later ones pass in silence.
    pub fn shown(&mut self, revision: u64, compiled: bool, noticed: Instant) {
        if revision > self.shown {
            self.shown = revision;
            let ms = milliseconds(noticed.elapsed());
            self.event(
                &json!({"event": "shown", "revision": revision, "compiled": compiled, "ms": ms}),
            );
        }
    }

    pub fn unfinished_rays(&mut self, revision: u64, picture: &Picture) {
        if picture.unfinished > 0 && revision > self.warned_unfinished {
            self.warned_unfinished = revision;
            note(format_args!(
                "warning: {} of the rays ran out of steps, so the picture may have flaws; \
                 `--view steps` shows where",
                picture.unfinished
            ));
        }
    }

    fn event(&mut self, event: &Value) {
        self.abandoned |= self.events && write_stdout(event).is_err();
    }
}

impl Observer for Narrator {
    fn heard(&mut self, event: &Event) {
        match event {
            Event::Checked(report) => self.diagnostics(report.sources(), &report.diagnostics),
            Event::Printed(lines) => self.prints(lines),
            Event::Painted(frame) if frame.finished => {
                self.unfinished_rays(frame.stage.revision.number, &frame.picture);
            }
            Event::Compiling(compiling) => self.compiled |= compiling,
            Event::Painted(_) | Event::Stopped(_) => {}
        }
    }

    fn presented(&mut self, frame: &Frame) {
        let revision = &frame.stage.revision;
        let before = std::mem::replace(&mut self.params, frame.stage.params.clone());
        let values = |params: &[Param]| params.iter().map(describe_param).collect::<Value>();
        if revision.number > self.shown {
            self.compiled = false;
            self.shown(revision.number, revision.compiled, revision.noticed);
        } else if values(&before) != values(&self.params) {
            let (params, compiled) = (values(&self.params), std::mem::take(&mut self.compiled));
            self.event(&json!({"event": "adjusted", "params": params, "compiled": compiled}));
        }
    }

    fn picked(&mut self, pick: &Pick) {
        let mut event = json!({"event": "picked", "position": pick.position.to_array()});
        if let Some(at) = pick.location() {
            (event["file"], event["line"]) = (json!(at.file), json!(at.line));
            event["column"] = json!(at.column);
        }
        self.event(&event);
    }

    fn noted(&mut self, message: &str) {
        note(message);
    }
}

fn describe_param(param: &Param) -> (String, Value) {
    let value = match param.value {
        ParamValue::Number(number) => json!(number),
        ParamValue::Bool(truth) => json!(truth),
        ParamValue::Color(components) => json!(components),
    };
    (param.name.clone(), value)
}

fn write_stdout(line: impl Display) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    writeln!(stdout, "{line}")?;
    stdout.flush()
}
