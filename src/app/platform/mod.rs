//! The window system.

pub mod input;
pub mod surface;
pub mod window_system;
