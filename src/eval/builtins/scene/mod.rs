//! The built-ins that say how a scene looks and what is in it.
//!
//! `colors` has `color`, `material` and the colour spaces. `settings` has `show`, the camera and
//! the lights. `lattices` has what the export of voxels needs.

pub mod colors;
pub mod lattices;
pub mod settings;
