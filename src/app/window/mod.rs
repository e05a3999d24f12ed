//! The event loop.

mod display;
mod event_handler;
mod open_window;
#[cfg(all(test, target_os = "linux"))]
mod tests;

pub use display::Display;
