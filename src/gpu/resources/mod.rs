//! The textures and buffers that passes read and write. `bindings` and `drawings` hold one
//! program's data, `targets` holds the textures for one size of tile, `read_back` copies from
//! them to the CPU, and `create` has the helpers that they share.

mod bindings;
mod create;
mod drawings;
mod read_back;
mod targets;

pub use bindings::Bindings;
pub use create::{bind_group, buffer, extent, filled_buffer, texture_descriptor};
pub use drawings::{RasterView, surface_inputs};
pub use read_back::ReadBack;
pub use targets::{Target, Targets};
