//! x

mod bricks;
mod cases;
mod colors;
mod contour;
mod formats;
mod plan;
mod repair;
mod simplify;
mod triangles;
mod vertex;

pub use formats::Format;
pub use plan::Plan;
pub use triangles::Mesh;
