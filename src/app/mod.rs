//! The live window: a winit event loop, with an immediate-mode interface in egui.
//!
//! The window does not draw the scene. A `live::Engine` does that on its own threads, and sends
//! pictures, which stay on the GPU where both share a device. In each frame the window hands the
//! engine what the user wants: the script's text, the camera, the picture's size and the params.
//!
//! Each entry uses only those above it.
//!
//! | Entry | Holds |
//! | --- | --- |
//! | `ui/` | What the panels share: the theme, the key table, highlighting, background jobs |
//! | `platform/` | What depends on the window system: the connection, the surface, raw input |
//! | `documents/` | The open scripts, with their unsaved text, history and slides |
//! | `teach/` | The tools that explain the picture: grid, cut, one ray, picking, geodesics |
//! | `panels/` | The picture, the editor, the console, the sliders and the dialogs |
//! | `launch`, `listener` | What the caller gives to the window, and hears from it |
//! | `message` | What other threads send to the window's thread |
//! | `viewer/` | All the window's state, its layout, and what each action does |
//! | `window/` | The event loop, which decides when to draw. [`Display`] is the entry point |
//!
//! # Invariants
//!
//! - The window's thread does not run scripts, compile the scene's shaders or trace rays. Such work
//!   goes to the engine or to a `ui::background` job.
//! - Frames are drawn on demand, so a still scene costs nothing. Code that changes the display
//!   later must ask egui for a repaint.
//! - Unsaved text is dropped only with the user's consent. If there is no chance to ask, it is
//!   written out (`documents::rescue`).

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
