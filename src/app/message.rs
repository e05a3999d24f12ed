//! Messages from other threads to the window's thread.

use std::sync::Arc;

use super::teach::Pick;
use crate::live::Event;

/// Each one wakes the event loop.
pub enum WindowMessage {
    Engine(Event),
    /// Text to show in the window, and to pass on to the listener.
    Notice(String),
    /// The result of a click on the picture, for the listener.
    Picked(Pick),
    /// The file of an open document has changed on disk.
    FilesChanged,
    /// Another thread has asked egui for a frame, as a background job does when it ends.
    Repaint,
}

/// Sends a message from any thread. It is a closure so that tests need no event loop.
pub type MessageSender = Arc<dyn Fn(WindowMessage) + Send + Sync>;
