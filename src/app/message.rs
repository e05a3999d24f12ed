//! Messages from other threads to the window's thread.

use std::sync::Arc;

use super::teach::Pick;
use crate::live::Event;

/// What other threads tell the window.
pub enum WindowMessage {
    Engine(Event),
    /// For the window and for the terminal.
    Notice(String),
    Picked(Pick),
    /// A file that is open in the editor has changed.
    FilesChanged,
    Repaint,
}

pub type MessageSender = Arc<dyn Fn(WindowMessage) + Send + Sync>;
