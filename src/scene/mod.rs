//! What a script shows: a tree of shapes, with its paints, drawings, lights and camera.
//!
//! The method is constructive solid geometry over signed distance fields and other implicit
//! functions. A [`Shape`] is an immutable tree that shares its subtrees, and its solid is where its
//! field is negative. Each field says how far it can be taken for a distance ([`Trust`]).
//!
//! Constructors take numbers that make sense: finite, and positive where they are sizes. Checking
//! those, and saying where in the script they came from, is the evaluator's job. Angles are in
//! radians, and z is up.
//!
//! Each row uses only those above it.
//!
//! | Files and folders | Job |
//! | --- | --- |
//! | `bounds`, `placement`, `paint`, `curves` | Boxes, affine transforms, materials and splines |
//! | `camera`, `look`, `lattice` | What a script sets beside its shapes |
//! | `drawings` | Curves and surfaces that have no inside, and their triangles |
//! | `shape` | The tree, its booleans and transforms, and its field |
//! | `primitives` | The leaves that the language has built in |
//! | `parts` | The tree flattened, and pruned to cells of space |
//! | `bounding` | Where a shape lies |
//! | `operations` | Modifiers, blends, extrusions, and shapes from formulas |
//! | `contents` | The [`Scene`], which holds all of these |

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
pub use placement::{Placement, TransformClass};
pub use shape::{
    Boolean, Combine, Form, Leaf, PaintSource, PrimitiveDefinition, Shape, Surface, Trust,
};

#[cfg(test)]
mod tests;
