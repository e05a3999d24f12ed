//! Drawings: parametric curves and surfaces, points, arrows and labels. They have no field, so they
//! are rasterised as triangles and not marched.
//!
//! The evaluator samples a script's function (`sample`, `trim`) into a [`Drawing`], which travels
//! in the tree of shapes until it is shown. All that are shown become one [`DrawingMesh`]. Unlike
//! in a field, NaN has a meaning here: it marks a point where the function is undefined, and leaves
//! a gap.
//!
//! | Files | Job |
//! | --- | --- |
//! | `sample`, `trim` | A formula's points, tidied at the edge of its domain |
//! | `drawing`, `texture` | What a drawing holds |
//! | `grid`, `glyphs`, `mesh` | Tessellation, and the vertices for the GPU |
//! | `differential` | Frenet frames and curvatures, as expressions |
//! | `chart`, `observer` | Geodesics, and a viewer who walks along them |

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

pub use chart::{Chart, Domain, GeodesicState, Gluing, Halt};
pub use drawing::{Drawing, PlacedDrawing, SampledSurface};
pub use glyphs::fill_outline;
pub use mesh::{Batch, DrawingMesh, Vertex};
pub use observer::{ObservedSurface, Observer, ObserverRequest};
pub use sample::{diverging_colors, sample};
pub use texture::Texture;
