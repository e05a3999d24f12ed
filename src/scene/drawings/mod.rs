//! Curves and surfaces that are given by parameters: their geometry, and their triangles.

mod chart;
pub mod differential;
mod drawing;
mod glyphs;
mod grid;
mod mesh;
mod observer;
mod sample;
mod texture;
pub mod trim;

pub use chart::{Chart, Domain, Gluing, Halt, Traveller};
pub use drawing::{Drawing, Sheet, Shown};
pub use glyphs::triangles;
pub use mesh::{Batch, Drawings, Vertex};
pub use observer::{Observer, ObserverRequest, World};
pub use sample::{diverging, sample};
pub use texture::Texture;
