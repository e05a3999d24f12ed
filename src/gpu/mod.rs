//! Draws programs with wgpu. It has no window.
//!
//! The method is deferred shading: rays fill a G-buffer, further rays test the light, and fixed
//! passes shade the result. Pictures are drawn in tiles and submissions are kept short, so that any
//! size works and a cancel takes effect soon. No fault of a driver panics: each becomes a
//! [`GpuError`].
//!
//! | Object | Holds | Lives |
//! | --- | --- | --- |
//! | [`Gpu`] | A device, and its driver's `Quirks` | Until the device is lost |
//! | `DeviceContext` | That device's layouts and fixed pipelines | As long |
//! | [`PipelineCache`] | The [`Pipelines`] of recent shaders, by their text | As long |
//! | [`Renderer`] | One program's data, and the targets for one size | While those stay the same |
//!
//! The renderer starts a `job` for each [`Shot`], which splits it into `tiles`. For each tile it
//! projects the `depth_bounds`, and for each sample it fills in the `Frame` and runs the `passes`.
//! `submissions` decides how much of that goes to the queue at once. The result is read back, with
//! `receipts` if it is for a file, or stays on the device as a [`PictureTexture`].

mod bench;
mod cache;
mod context;
mod depth_bounds;
mod driver;
mod geodesic;
mod job;
mod layouts;
mod passes;
mod pipelines;
mod receipts;
mod renderer;
mod resources;
mod stored_picture;
mod submissions;
mod tiles;

pub use crate::picture::{Picture, Progress, Shot, View};
pub use bench::{Timing, bench};
pub use cache::PipelineCache;
pub use driver::{Gpu, GpuError};
pub use pipelines::Pipelines;
pub use renderer::Renderer;
pub use stored_picture::{PictureTexture, Storage, StoredPicture};
pub use submissions::DrawTime;
