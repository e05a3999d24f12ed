//! Single rays through a scene, on the CPU.
//!
//! `intersect` finds where a `ray` first meets the shapes, by interval bisection, for picking and
//! for overlays that shapes hide. `march` records the steps of sphere tracing, to show how the
//! method works. Neither draws the picture, and neither sees drawings.

mod intersect;
mod march;
mod ray;

pub use intersect::{PICK_BUDGET, Tracer};
pub use march::SphereTrace;
pub use ray::Ray;
