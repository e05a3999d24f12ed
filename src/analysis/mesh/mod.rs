//! Closed triangle meshes, by manifold dual contouring on a uniform grid.
//!
//! The connections follow from the signs at the grid's points alone, so no field, however wrong,
//! can open the mesh. `plan` chooses the cell, refuses a job that is too large, and runs these
//! steps:
//!
//! 1. `bricks` fixes which points of the grid are inside.
//! 2. `contour` gives each sheet of surface in a cell (`cases`) a `vertex` with its colour
//!    (`colors`), and joins those.
//! 3. `crumbs` removes the stray shells that sharp edges leave.
//! 4. `simplify` merges the triangles of flat faces.
//! 5. `repair` makes the result safe to store in single precision.
//!
//! The result is the [`Mesh`] of `triangles`, which `formats` writes to files. `fidelity` holds
//! it against the shape, and `plan` tries finer cells if too much was lost.

mod bricks;
mod cases;
mod colors;
mod contour;
mod crumbs;
mod fidelity;
mod formats;
mod plan;
mod repair;
mod simplify;
mod triangles;
mod vertex;

pub use fidelity::Fidelity;
pub use formats::MeshFormat;
pub use plan::MeshPlan;
pub use triangles::Mesh;
