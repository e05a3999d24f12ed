//! Saves the picture in the window as a PNG, while the window runs on.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use crate::app::message::{MessageSender, WindowMessage};
use crate::gpu::{Picture, Shot};
use crate::live::{Frame, PreparedScene};
use crate::output::Destination;
use crate::still::PngMetadata;

pub struct PngSaver {
    send: MessageSender,
    /// The thread of the newest save. It waits for the one before it, so joining it joins all.
    last: Option<JoinHandle<()>>,
}

/// What a save keeps of a frame. A picture on the GPU is let go, since the painter needs it back.
struct Snapshot {
    finished_pixels: Option<Arc<Picture>>,
    prepared: Arc<PreparedScene>,
    shot: Shot,
    metadata: PngMetadata,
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
        let snapshot = Snapshot {
            finished_pixels: frame.picture.pixels().filter(|_| frame.finished).cloned(),
            metadata: frame.metadata(),
            prepared: frame.prepared,
            shot: frame.shot,
        };
        let (script, send, before) = (script.to_owned(), self.send.clone(), self.last.take());
        self.last = Some(thread::spawn(move || {
            // Saves run one at a time, or two could choose the same free name.
            _ = before.map(JoinHandle::join);
            let notice = match write(&script, snapshot) {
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

/// Writes the PNG, and returns its path. A draft, a preview or a picture on the GPU is first drawn
/// again as an export, with the same scene and camera.
fn write(script: &Path, snapshot: Snapshot) -> Result<PathBuf, Box<dyn Error>> {
    let destination = Destination::numbered(script, "png")?;
    let picture = match snapshot.finished_pixels {
        Some(picture) => picture,
        None => Arc::new(snapshot.prepared.draw_finished(&snapshot.shot)?),
    };
    destination.write_png(&picture, &snapshot.metadata)?;
    Ok(destination.path().to_owned())
}
