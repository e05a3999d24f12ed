//! What is asked of the renderer, and what it gives back.

use crate::compile::boundary::frame;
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

/// What a picture shows. Its discriminant is what shaders read.
#[repr(u32)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Shaded = frame::VIEW_SHADED,
    Mask = frame::VIEW_MASK,
    Normals = frame::VIEW_NORMALS,
    Depth = frame::VIEW_DEPTH,
    Steps = frame::VIEW_STEPS,
    /// The first surface, as someone who lives in it sees it.
    Geodesic = frame::VIEW_GEODESIC,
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
    /// Of the whole picture, from 0 to 1.
    pub fraction: f64,
}

/// A rectangle of a picture, in pixels, that is drawn at once.
#[derive(Clone, Copy)]
pub struct Tile {
    pub origin: [u32; 2],
    pub size: [u32; 2],
}
