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
//! [`Renderer::render`] splits a [`Shot`] into `tiles`. For each it projects the `depth_bounds`,
//! and for each sample it fills in the `Frame` and runs the `passes`.

mod bench;
mod cache;
mod context;
mod depth_bounds;
mod driver;
mod geodesic;
mod layouts;
mod passes;
mod pipelines;
mod renderer;
mod resources;
mod tiles;

pub use crate::picture::{Picture, Progress, Shot, View};
pub use bench::{Timing, bench};
pub use cache::PipelineCache;
pub use driver::{Gpu, GpuError, search_backends};
pub use pipelines::Pipelines;
pub use renderer::Renderer;
