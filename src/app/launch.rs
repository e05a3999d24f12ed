//! What the command line gives the window to start with.

use super::documents::Slides;
use crate::gpu::Gpu;
use crate::live::{Canvas, Settings};

pub struct LaunchOptions {
    pub gpu: Gpu,
    pub settings: Settings,
    pub canvas: Canvas,
    /// The canvas's size is in pixels, whatever the screen's scale.
    pub exact_size: bool,
    /// The user's choice, which then holds for every view.
    pub samples: Option<u32>,
    pub slides: Option<Slides>,
}

#[cfg(test)]
impl LaunchOptions {
    pub(super) fn for_tests(path: std::path::PathBuf) -> Self {
        Self {
            gpu: Gpu::open().unwrap(),
            settings: Settings::for_tests(path),
            canvas: Canvas {
                size: [8, 8],
                samples: 1,
                transparent: false,
                viewpoint: Default::default(),
                hidden: false,
            },
            exact_size: true,
            samples: None,
            slides: None,
        }
    }
}
