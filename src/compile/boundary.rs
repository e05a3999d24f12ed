//! The layouts and constants that Rust and WGSL share.
//!
//! They are declared and explained in `shaders/boundary/`. The build script writes a module here
//! for each file there, and fails the build if the two sides would lay a structure out differently.

use crate::scene::Look;

include!(concat!(env!("OUT_DIR"), "/boundary.rs"));

// The language states its limit without knowing of shaders.
const _: () = assert!(Look::MAX_LIGHTS == frame::MAX_LIGHTS as usize);
