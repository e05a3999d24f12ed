//! x

mod bounding;
mod bounds;
mod camera;
mod contents;
pub mod curves;
pub mod drawings;
mod lattice;
mod look;
mod operations;
mod paint;
pub mod parts;
mod placement;
pub mod primitives;
mod shape;

pub use bounds::Bounds;
pub use camera::{Camera, CameraRequest, Projection, Side};
pub use contents::Scene;
pub use lattice::{Assignment, Lattice, Property, PropertyKind, Sampling};
pub use look::{Fog, Ground, Light, LightSource, Look};
pub use paint::*;
pub use placement::{Motion, Placement};
pub use shape::{Boolean, Combine, Definition, Form, Leaf, PaintSource, Shape, Surface, Trust};

pub use drawings as maths; // COMPAT scene::maths -> scene::drawings
pub use primitives as bodies; // COMPAT scene::bodies -> scene::primitives
pub use primitives::flat as figures; // COMPAT scene::figures -> scene::primitives::flat
pub use primitives::text; // COMPAT scene::text -> scene::primitives::text

#[cfg(test)]
mod tests;
