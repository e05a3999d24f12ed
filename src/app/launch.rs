//! What the command line gives the window to start with.

use super::documents::Slides;
use crate::gpu::Gpu;
use crate::live::{Canvas, Settings};

/// The first script, and how to draw it.
pub struct LaunchOptions {
    pub gpu: Gpu,
    pub settings: Settings,
    /// Its size is the first size of the window.
    pub canvas: Canvas,
    /// Whether the canvas's size is in physical pixels. If not, it grows with the screen's scale.
    pub exact_size: bool,
    /// Samples per pixel, if the user chose a number. Otherwise each view has its own default.
    pub samples: Option<u32>,
    /// The folder that the first script is from, if it is shown as slides.
    pub slides: Option<Slides>,
}

#[cfg(test)]
impl LaunchOptions {
    pub(super) fn for_tests(path: std::path::PathBuf) -> Self {
        Self {
            gpu: Gpu::open().unwrap(),
            settings: Settings::for_tests(path),
            canvas: Canvas::from(crate::still::PictureRequest {
                size: [8, 8],
                samples: 1,
                transparent: false,
                camera: Default::default(),
            }),
            exact_size: true,
            samples: None,
            slides: None,
        }
    }
}
