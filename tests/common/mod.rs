//! Support that several test binaries share. Each includes this folder with `#[path]`.
//!
//! - `folder`: a temporary folder for one test's files.
//! - `program`: runs the `marcha` program in such a folder, and checks how it ended.

// No binary uses all of it.
#![allow(dead_code, unused_imports)]

mod folder;
#[cfg(feature = "cli")]
mod program;

pub use folder::Folder;
#[cfg(feature = "cli")]
pub use program::ProcessOutput;
