//! The library's renderer, its options and its pictures. The commands share the options' checks.

use std::fmt;
use std::path::{Path, PathBuf};

use glam::DVec3;

use super::{Error, ErrorKind, Scene};
use crate::compile::Method;
use crate::diagnostic::limits::{self, count_in_words};
use crate::gpu::{Gpu, Picture, View};
use crate::output::Destination;
use crate::scene::{CameraRequest, Side};
use crate::still::{PictureRequest, PngMetadata, StillRenderer};

const DEFAULT_SIZE: [u32; 2] = [1280, 720];

/// Draws scenes on the GPU, with no display. Keep one for many pictures: it is slow to open, and
/// keeps the shaders that it has compiled.
pub struct Renderer {
    renderer: StillRenderer,
    is_software: bool,
}

/// How a scene is drawn. Start from `ImageOptions::default()`, and set its fields. Those of the
/// camera override the script's `camera(...)`, and what neither settles frames the scene.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImageOptions {
    /// Width and height in pixels. The default is the script's `picture_size`, or else 1280 by 720.
    pub size: Option<[u32; 2]>,
    /// Rays for each pixel, 16 by default. A single one goes through the pixel's centre.
    pub samples: Option<u32>,
    /// Leaves the background clear.
    pub transparent: bool,
    /// Where the camera stands. z is up.
    pub eye: Option<[f64; 3]>,
    /// The point that the camera looks at.
    pub target: Option<[f64; 3]>,
    /// No perspective, with so many units from the bottom of the picture to its top.
    pub ortho: Option<f64>,
}

/// A finished picture.
#[derive(Clone)]
pub struct Image {
    picture: Picture,
    metadata: PngMetadata,
    /// The files that the script read, which `save_png` must not replace.
    inputs: Vec<PathBuf>,
}

impl Renderer {
    /// Opens a graphics adapter: a fast one if there is a choice.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Gpu`], which says what to install if there is no adapter.
    pub fn new() -> Result<Self, Error> {
        let gpu = Gpu::open().map_err(|error| ErrorKind::Gpu.error(error))?;
        Ok(Self {
            is_software: gpu.is_software(),
            renderer: StillRenderer::new(gpu),
        })
    }

    /// Whether the adapter draws on the CPU, and so slowly.
    pub fn is_software(&self) -> bool {
        self.is_software
    }

    /// Draws the picture that `marcha render` would, and waits for it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Options`] or [`ErrorKind::Gpu`].
    pub fn render(&mut self, scene: &Scene, options: &ImageOptions) -> Result<Image, Error> {
        let options = ImageOptions {
            size: options.size.or(scene.picture_size),
            ..*options
        };
        let request = options.request(View::Shaded, None)?;
        let shot = request.shot(request.camera_for(&scene.shown), View::Shaded);
        let program = self.renderer.prepare(&scene.shown, Method::Auto, &shot);
        let drawn = self.renderer.draw(&program, &shot, &|_| {});
        Ok(Image {
            picture: drawn.map_err(|error| ErrorKind::Gpu.error(error))?,
            metadata: PngMetadata::new(&shot.camera, scene.time, &scene.params),
            inputs: scene.files.clone(),
        })
    }
}

impl Image {
    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.picture.size
    }

    /// Red, green, blue and alpha for each pixel, in rows from the top. Colours are sRGB, and not
    /// multiplied by alpha.
    pub fn rgba(&self) -> &[u8] {
        &self.picture.rgba
    }

    /// Writes a PNG, whole or not at all.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Write`], also if `path` is named like a script or is a file that the script
    /// read.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Destination::check(path.as_ref(), &self.inputs)
            .and_then(|destination| destination.write_png(&self.picture, &self.metadata))
            .map_err(|error| ErrorKind::Write.error(error))
    }
}

impl ImageOptions {
    /// Checks the options, and fills in their defaults. Only the commands have a choice of `view`,
    /// and of a `side` to look from.
    pub(crate) fn request(&self, view: View, side: Option<Side>) -> Result<PictureRequest, Error> {
        let camera = CameraRequest {
            eye: self.eye.map(DVec3::from),
            target: self.target.map(DVec3::from),
            side,
            ortho: self.ortho,
            ..CameraRequest::default()
        };
        let size = self.size.unwrap_or(DEFAULT_SIZE);
        let samples = self
            .samples
            .unwrap_or(PictureRequest::default_samples(view));
        (check_size(size).and(check_samples(samples)))
            .and(check_camera(&camera))
            .map_err(|why| ErrorKind::Options.error(why))?;
        Ok(PictureRequest {
            size,
            samples,
            transparent: self.transparent,
            camera,
        })
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Renderer").finish_non_exhaustive()
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (f.debug_struct("Image").field("size", &self.size())).finish_non_exhaustive()
    }
}

/// Refuses a picture with no pixels, or with more than the limit.
pub fn check_size([width, height]: [u32; 2]) -> Result<(), String> {
    if width == 0 || height == 0 {
        return Err("a picture needs a width and a height of at least 1".into());
    }
    let pixels = f64::from(width) * f64::from(height);
    limits::PIXELS.check_job(pixels, || {
        let (count, gibibytes) = (count_in_words(pixels), 4.0 * pixels / f64::from(1 << 30));
        format!("the picture would have {count} pixels and take {gibibytes:.1} GiB")
    })
}

/// Refuses a count of rays for each pixel that is 0, or over the limit.
pub fn check_samples(samples: u32) -> Result<(), String> {
    if samples == 0 {
        return Err("a pixel needs at least 1 ray".into());
    }
    let count = f64::from(samples);
    limits::SAMPLES.check_job(count, || format!("that is {} rays", count_in_words(count)))
}

fn check_camera(request: &CameraRequest) -> Result<(), String> {
    let CameraRequest { eye, target, .. } = *request;
    let is_length = |height: f64| height.is_finite() && height > 0.0;
    Err(
        if !eye.iter().chain(&target).all(|point| point.is_finite()) {
            "the eye and the target must be finite".into()
        } else if eye.is_some() && eye == target {
            "the eye and the target are the same point, so the camera has no direction".into()
        } else if !request.ortho.is_none_or(is_length) {
            "the height of an orthographic view must be finite, and greater than 0".into()
        } else {
            return Ok(());
        },
    )
}
