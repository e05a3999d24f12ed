//! The live window.

mod documents;
mod launch;
mod listener;
mod message;
mod panels;
mod platform;
mod teach;
mod ui;
mod viewer;
mod window;

pub use documents::{STARTER, Slides, script_path};
pub use launch::Launch;
pub use listener::Observer;
pub use teach::Pick;
pub use window::Display;
