//! x

mod boxes;
mod formats;
mod layers;
mod request;

pub use formats::Format;
pub use layers::Voxels;
pub use request::LatticeRequest;
