//! The winit event loop, which connects the viewer to a real window.
//!
//! - `display` is the entry point. It runs the loop, and rescues unsaved text however that ends.
//! - `event_handler` receives winit's events and other threads' messages, and decides when to draw.
//! - `open_window` draws one frame: input, then the viewer, then the surface.
//! - `recovery` finds a new surface for a window that has lost its own.
//!
//! The loop sleeps until an event or a deadline wakes it. When the surface's device is lost, the
//! surface and the egui context are made anew, while the window and the viewer stay.

mod display;
mod event_handler;
mod open_window;
mod recovery;
#[cfg(all(test, target_os = "linux"))]
mod tests;

pub use display::Display;
