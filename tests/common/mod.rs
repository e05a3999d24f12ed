//! Support that several test binaries share. Each includes this folder with `#[path]`.
//!
//! - `folder`: a temporary folder for one test's files.
//! - `program`: runs the `marcha` program in such a folder, and checks how it ended.
//! - `stand_ins`: libraries that watch or disturb the program's calls to a graphics driver.

// No binary uses all of it.
#![allow(dead_code, unused_imports)]

mod folder;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "cli")]
mod stand_ins;

pub use folder::Folder;
#[cfg(feature = "cli")]
pub use program::ProcessOutput;
#[cfg(feature = "cli")]
pub use stand_ins::{egl_stand_in, vulkan_stand_in};
