//! Tools that explain the picture, for teaching and for debugging a script.
//!
//! | File | Holds |
//! | --- | --- |
//! | `tools` | [`TeachingTools`], which the viewer calls, and which runs the others |
//! | `grid` | The axes and a grid, with hidden lines removed by ray casting |
//! | `contours` | The field's contour lines on the cutting plane, by marching squares |
//! | `pick` | The surface under a click, and the line of script that made it |
//! | `geodesics` | A pane with the view from within a surface, along its geodesics |
//! | `overlay` | Projects and clips points and lines, for all of these |
//!
//! The grid, the contours, the pick and the sphere tracing of one ray are computed on the CPU by
//! background jobs, in world space. They are projected in each frame with the camera of the picture
//! on show, so they line up with it even while a job lags behind. Only the geodesic pane uses the
//! GPU.

mod contours;
mod geodesics;
mod grid;
mod overlay;
mod pick;
mod tools;

pub use pick::Pick;
pub use tools::{EnabledTools, TeachingTools};
