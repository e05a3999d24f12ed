//! x

mod circular_arc;
mod definition;
pub mod flat;
mod polyhedra;
mod solids;
pub mod text;
mod tubes;
mod unbounded;

pub(super) use circular_arc::inside_circle;
pub use polyhedra::*;
pub use solids::*;
pub use tubes::*;
pub use unbounded::*;
