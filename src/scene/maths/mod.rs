//! Curves and surfaces that are given by parameters: their geometry, and their triangles.

mod chart;
pub mod differential;
mod drawing;
mod grid;
mod lettering;
mod mesh;
mod sample;
mod texture;
pub mod trim;
mod world;

pub use chart::{Chart, Domain, Gluing, Halt, Traveller};
pub use drawing::{Drawing, Sheet, Shown};
pub use lettering::triangles;
pub use mesh::{Batch, Drawings, Vertex};
pub use sample::{diverging, sample};
pub use texture::Texture;
pub use world::{Observer, ObserverRequest, World};
