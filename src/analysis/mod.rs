//! Measures, meshes, voxels and rays of shapes, on the CPU.
//!
//! All of them subdivide space and prune the shape's list of parts as they go, so that the field is
//! sampled only near the surface and only from the parts that are near. They need no distance: any
//! field with the right sign will do. Results never depend on the number of threads. All but the
//! tracer charge their operations to a [`Work`], which can limit or cancel them.
//!
//! | Files and folders | Job |
//! | --- | --- |
//! | `fault`, `work`, `prepare` | Errors, the budget, and the first steps of a job |
//! | `batch`, `sampler`, `octree`, `lines` | Values and roots of the field; cells with surface |
//! | `measure`, `tight_bounds`, `report` | Volume, area, centroid and the smallest box |
//! | `anchors` | Named points on a shape's box |
//! | `blank` | Why a picture would have nothing in it |
//! | `mesh`, `voxels` | Exports, each with its file formats |
//! | `tracer` | Single rays, for picking and for teaching |

mod anchors;
mod batch;
mod blank;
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

pub use anchors::{Anchor, BoxSides, OrientedBox};
pub use blank::{why_blank, window_view};
pub use fault::{Fault, Result};
pub use measure::{Measures, TOLERANCE, TOLERANCES, measure};
pub use report::MeasureReport;
pub use tight_bounds::tight_bounds;
pub use work::Work;
