//! Draws programs: the device, the pipeline cache, the passes and read-back. It has no window.

mod bench;
mod device;
mod drawings;
mod frame;
mod instance;
mod lane;
mod passes;
mod pipelines;
mod reach;
mod renderer;
mod resources;

pub use bench::{Timing, bench};
pub use device::{Gpu, GpuError};
pub use instance::search_backends;
pub use pipelines::{PipelineCache, Pipelines};
pub use renderer::Renderer;

use crate::scene::Camera;

/// One picture to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shot {
    pub size: [u32; 2],
    pub camera: Camera,
    pub view: View,
    /// For each pixel. A single one is at the pixel's centre.
    pub samples: u32,
    pub transparent: bool,
}

/// The order is that of the constants in `frame.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Shaded,
    Mask,
    Normals,
    Depth,
    Steps,
    /// The first surface, as someone who lives in it sees it.
    Geodesic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub size: [u32; 2],
    /// Rows from the top, in sRGB with straight alpha.
    pub rgba: Vec<u8>,
    /// How many rays ran out of steps.
    pub unfinished: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub fraction: f64,
}
