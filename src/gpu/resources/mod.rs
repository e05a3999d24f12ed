//! The textures and buffers that passes read and write. `bindings` and `drawings` hold one
//! program's data, `targets` holds the textures for one size of tile, and `create` has the helpers
//! that they share.

mod bindings;
mod create;
mod drawings;
mod targets;

pub use bindings::Bindings;
pub use create::filled_buffer;
pub use drawings::{RasterView, surface_inputs};
pub use targets::{Target, Targets};
