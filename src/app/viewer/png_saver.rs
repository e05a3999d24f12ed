//! Saves the picture in the window as a PNG, while the window runs on.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use crate::app::message::{MessageSender, WindowMessage};
use crate::live::Frame;
use crate::output::Destination;

pub struct PngSaver {
    send: MessageSender,
    /// The thread of the newest save. It waits for the one before it, so joining it joins all.
    last: Option<JoinHandle<()>>,
}

impl PngSaver {
    pub fn new(send: MessageSender) -> Self {
        Self { send, last: None }
    }

    /// Starts to save `frame` beside `script`, and returns a notice to show meanwhile. The outcome
    /// arrives as a [`WindowMessage::Notice`].
    pub fn save(&mut self, script: &Path, frame: Option<Frame>) -> &'static str {
        let Some(frame) = frame else {
            return "There is no picture to save yet";
        };
        let (script, send, before) = (script.to_owned(), self.send.clone(), self.last.take());
        self.last = Some(thread::spawn(move || {
            // Saves run one at a time, or two could choose the same free name.
            _ = before.map(JoinHandle::join);
            let notice = match write(&script, &frame) {
                Ok(path) => format!("Saved {}", path.display()),
                Err(error) => format!("Not saved: {error}"),
            };
            send(WindowMessage::Notice(notice));
        }));
        "Saving…"
    }

    /// Waits for all saves.
    pub fn finish(&mut self) {
        _ = self.last.take().map(JoinHandle::join);
    }
}

/// Writes the PNG, and returns its path. A draft or a preview is first drawn again in full quality,
/// with the same scene and camera.
fn write(script: &Path, frame: &Frame) -> Result<PathBuf, Box<dyn Error>> {
    let destination = Destination::numbered(script, "png")?;
    let picture = if frame.finished {
        frame.picture.clone()
    } else {
        Arc::new(frame.prepared.draw_finished(&frame.shot)?)
    };
    destination.write_png(&picture, &frame.metadata())?;
    Ok(destination.path().to_owned())
}
