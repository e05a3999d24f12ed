//! x

mod anchors;
mod fault;
mod lines;
mod measure;
pub mod mesh;
mod octree;
mod prepare;
mod report;
mod sampler;
mod tight_bounds;
pub mod tracer;
pub mod voxels;
mod work;

pub use anchors::{Anchor, OwnBox, Sides};
pub use fault::{Fault, Result};
pub use measure::{Measures, TOLERANCE, TOLERANCES, measure};
pub use report::Survey;
pub use tight_bounds::tight_bounds;
pub use work::Work;
