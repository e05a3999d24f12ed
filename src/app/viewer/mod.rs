//! The window's state and behaviour, apart from the window system.
//!
//! [`Viewer`] owns the documents, the panels and the teaching tools. It needs only an egui context,
//! so its tests run with no display. The event loop passes it messages, and calls [`Viewer::show`]
//! for each egui pass.
//!
//! Keys, menus and buttons become `Action`s. These are collected while the panels are drawn, and
//! carried out afterwards.
//!
//! Each file uses only those above it.
//!
//! | File | Holds |
//! | --- | --- |
//! | `statements`, `png_saver` | Threads for the console's statements and for saving pictures |
//! | `state` | The `Viewer`, and what messages do to it |
//! | `perform` | What each action does |
//! | `bars` | The menus, the time bar and the status line |
//! | `layout` | Which panels stand around the picture, and where |
//! | `show` | The order of work in one frame |

mod bars;
mod layout;
mod perform;
mod png_saver;
mod show;
mod state;
mod statements;
#[cfg(test)]
mod tests;

pub use state::Viewer;
