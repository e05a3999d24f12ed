//! WGSL as structured values, and the linker that turns those into a shader's text.
//!
//! `emit` writes a tape as statements, and `item` wraps those as functions. `library` holds the
//! items of the files in `shaders/`, and `linker` joins the two sorts, keeping only what is used.
//! A linked shader still lacks its `dialect`, which the device adds.

mod dialect;
pub mod emit;
mod item;
pub mod library;
mod linker;

pub use dialect::{Dialect, validate};
pub use item::{Function, Item, Parameter};
pub use library::{Module, entry_points};
pub use linker::Linker;
