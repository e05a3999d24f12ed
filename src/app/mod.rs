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
pub use launch::LaunchOptions;
pub use listener::WindowListener;
pub use teach::Pick;
pub use window::Display;

pub use launch::LaunchOptions as Launch; // COMPAT Launch -> LaunchOptions
pub use listener::WindowListener as Observer; // COMPAT Observer -> WindowListener
