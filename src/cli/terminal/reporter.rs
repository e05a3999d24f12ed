//! Reports a script's prints, errors and pictures: in words and, with `--events`, as JSON lines.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use serde_json::{Value, json};

use super::console::{self, milliseconds, note};
use crate::app::{Pick, WindowListener};
use crate::diagnostic::{Diagnostic, Sources};
use crate::eval::Param;
use crate::live::{Event, Frame};
use crate::still::params_as_json;

pub struct Reporter {
    script: PathBuf,
    /// Whether stdout carries JSON events. Prints then go to stderr.
    events: bool,
    /// The newest revision that has had its `shown` event.
    shown: u64,
    /// The same for the `finished` event. Only the window sends it, since a file is always
    /// finished.
    finished: Option<u64>,
    /// The newest revision that has had a warning about unfinished rays.
    warned_unfinished: u64,
    /// The parameters of the picture last presented.
    params: Arc<[Param]>,
    /// Whether a pipeline has been waited for since the last `shown` or `adjusted` event.
    compiled: bool,
}

impl Reporter {
    pub fn new(script: &Path, events: bool) -> Self {
        Self {
            script: script.to_owned(),
            events,
            shown: 0,
            finished: None,
            warned_unfinished: 0,
            params: Arc::default(),
            compiled: false,
        }
    }

    /// One that also tells when each revision's picture is finished.
    #[must_use]
    pub fn for_window(self) -> Self {
        Self {
            finished: Some(0),
            ..self
        }
    }

    /// Whether events are wanted, and can no longer be written.
    pub fn has_lost_its_reader(&self) -> bool {
        self.events && console::stdout_failed()
    }

    pub fn prints(&self, lines: &[String]) {
        for line in lines {
            if self.events {
                note(line);
            } else {
                console::result(line);
            }
        }
    }

    pub fn diagnostics(&self, sources: &Sources, found: &[Diagnostic]) {
        console::diagnostics(sources, found);
        for error in found.iter().filter(|found| found.is_error()) {
            let event = json!({"event": "error"});
            self.event(&add_diagnostic_fields(event, sources, &self.script, error));
        }
    }

    /// Sends the `shown` event, for a revision's first picture.
    pub fn shown(&mut self, revision: u64, compiled: bool, draft: bool, noticed: Instant) {
        self.shown = revision;
        let ms = milliseconds(noticed.elapsed());
        self.event(&json!({
            "event": "shown", "revision": revision, "compiled": compiled, "ms": ms, "draft": draft
        }));
    }

    /// Warns if rays ran out of steps, once for each revision.
    pub fn unfinished_rays(&mut self, revision: u64, count: u64) {
        if count > 0 && revision > self.warned_unfinished {
            self.warned_unfinished = revision;
            note(format_args!(
                "warning: {count} of the rays ran out of steps, so the picture may have flaws; \
                 `--view steps` shows where"
            ));
        }
    }

    fn event(&self, event: &Value) {
        if self.events {
            console::result(event);
        }
    }
}

impl WindowListener for Reporter {
    fn on_event(&mut self, event: &Event) {
        match event {
            Event::Checked(report) => self.diagnostics(report.sources(), &report.diagnostics),
            Event::Printed(lines) => self.prints(lines),
            Event::Painted(frame) if frame.finished => {
                self.unfinished_rays(frame.prepared.revision.number, frame.unfinished_rays);
            }
            Event::Compiling(compiling) => self.compiled |= compiling,
            Event::Painted(_) | Event::Stopped(_) => {}
        }
    }

    fn on_present(&mut self, frame: &Frame) {
        let revision = &frame.prepared.revision;
        let before = std::mem::replace(&mut self.params, frame.prepared.params.clone());
        let params = params_as_json(&self.params);
        if revision.number > self.shown {
            self.compiled = false;
            let draft = frame.prepared.is_draft();
            self.shown(revision.number, revision.compiled, draft, revision.noticed);
        } else if params_as_json(&before) != params {
            let compiled = std::mem::take(&mut self.compiled);
            self.event(&json!({"event": "adjusted", "params": params, "compiled": compiled}));
        }
        if frame.finished && self.finished.is_some_and(|last| revision.number > last) {
            self.finished = Some(revision.number);
            let ms = milliseconds(revision.noticed.elapsed());
            self.event(&json!({"event": "finished", "revision": revision.number, "ms": ms}));
        }
    }

    fn on_pick(&mut self, pick: &Pick) {
        let mut event = json!({"event": "picked", "position": pick.position.to_array()});
        if let Some(at) = pick.location() {
            (event["file"], event["line"]) = (json!(at.file), json!(at.line));
            event["column"] = json!(at.column);
        }
        self.event(&event);
    }

    fn on_notice(&mut self, message: &str) {
        note(message);
    }
}

/// Adds a diagnostic's `message`, `file`, `line` and `column` to a JSON object. One that has no
/// place is put at the start of `script`.
pub fn add_diagnostic_fields(
    mut object: Value,
    sources: &Sources,
    script: &Path,
    found: &Diagnostic,
) -> Value {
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
