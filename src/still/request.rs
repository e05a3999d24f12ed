//! The description of a wanted picture, before the scene is known.

use crate::gpu::{Shot, View};
use crate::scene::{Camera, CameraRequest, Scene};

/// A picture's size and quality, and whatever the user has said about its camera.
#[derive(Clone, Copy, PartialEq)]
pub struct PictureRequest {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// Rays for each pixel.
    pub samples: u32,
    /// Leaves the background clear.
    pub transparent: bool,
    /// Overrides parts of the script's camera.
    pub camera: CameraRequest,
}

impl PictureRequest {
    /// Rays for each pixel, unless the user chooses. Views of data get one, since a mean of normals
    /// or of depths across an edge belongs to neither surface.
    pub fn default_samples(view: View) -> u32 {
        match view {
            View::Shaded => 16,
            View::Geodesic => 4,
            _ => 1,
        }
    }

    /// The script's camera with this request's overrides. What neither sets is chosen so that the
    /// scene fits the picture.
    pub fn camera_for(&self, scene: &Scene) -> Camera {
        let [width, height] = self.size.map(f64::from);
        scene.frame(&self.camera, width / height)
    }

    /// This picture as seen by `camera`.
    pub fn shot(&self, camera: Camera, view: View) -> Shot {
        Shot {
            size: self.size,
            camera,
            view,
            samples: self.samples,
            transparent: self.transparent,
        }
    }
}
