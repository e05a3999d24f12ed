//! Reads all the files that a script needs, before it runs.
//!
//! `files` parses the main file and follows its imports, depth first. `assets` then reads the fonts
//! and pictures that string literals name. A script can touch no other file.
//!
//! Every path that was tried is recorded with its bytes, even if it failed. The live loop watches
//! those paths, and can load the same script again from the record alone.

mod assets;
mod extensions;
mod files;

pub use assets::Assets;
pub use files::{LoadedFiles, Module, SeenFile, read_file};
