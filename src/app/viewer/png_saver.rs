//! Saves the picture in the window as a PNG, while the window runs on.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use crate::app::message::{Message, Post};
use crate::gpu::Renderer;
use crate::live::Frame;
use crate::output::Destination;

pub struct Snapshots {
    post: Post,
    last: Option<JoinHandle<()>>,
}

impl Snapshots {
    pub fn new(post: Post) -> Self {
        Self { post, last: None }
    }

    /// Begins to save, and says so. How it ends comes as a [`Message::Notice`].
    pub fn save(&mut self, script: &Path, frame: Option<Frame>) -> &'static str {
        let Some(frame) = frame else {
            return "There is no picture to save yet";
        };
        let (script, post, before) = (script.to_owned(), self.post.clone(), self.last.take());
        self.last = Some(thread::spawn(move || {
            // One at a time, so that each finds a free name.
            _ = before.map(JoinHandle::join);
            let notice = match write(&script, &frame) {
                Ok(path) => format!("Saved {}", path.display()),
                Err(error) => format!("Not saved: {error}"),
            };
            post(Message::Notice(notice));
        }));
        "Saving…"
    }

    pub fn finish(&mut self) {
        _ = self.last.take().map(JoinHandle::join);
    }
}

/// A draft is drawn again in full, as it was at the moment of the key press.
fn write(script: &Path, frame: &Frame) -> Result<PathBuf, Box<dyn Error>> {
    let destination = Destination::numbered(script, "png")?;
    let picture = if frame.finished {
        frame.picture.clone()
    } else {
        let (pipelines, program) = (&frame.stage.pipelines, &frame.stage.program);
        Arc::new(Renderer::default().render(pipelines, program, &frame.shot, &mut |_| true)?)
    };
    destination.write_png(&picture, &frame.record())?;
    Ok(destination.path().to_owned())
}
