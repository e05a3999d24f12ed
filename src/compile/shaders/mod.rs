//! Writes each sort of shader.
//!
//! The passes in `shaders/passes/trace.wesl` ask four questions of a scene (`query`). There are two
//! ways to answer them: `listed` runs each cell's list as data, and `inlined` spells the whole tree
//! out as code. Both get the functions of single parts from `field_functions`, and `tracing` adds a
//! marcher and links the result. `standalone` writes a scene for people to read, `geodesic` writes
//! the view from within a surface, and `fixed` links the passes that are the same for every scene.

mod field_functions;
mod fixed;
mod geodesic;
mod inlined;
mod listed;
mod query;
mod standalone;
mod switches;
mod tracing;

pub use fixed::FixedShader;
pub use geodesic::geodesic_wgsl;
pub use listed::Features;
pub use standalone::standalone_wgsl;
pub use switches::Walk;
pub use tracing::SceneCode;
