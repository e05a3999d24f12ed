//! The picture that a front wants from the engine, and where the user has moved the camera.

use super::prepared_scene::PreparedScene;
use crate::gpu::{Shot, View};
use crate::scene::{Camera, CameraRequest, Scene};
use crate::still::PictureRequest;

/// A [`PictureRequest`] that changes as the window is resized, covered or dragged in.
#[derive(Clone, PartialEq)]
pub struct Canvas {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// Rays for each pixel of the finished picture.
    pub samples: u32,
    pub transparent: bool,
    pub viewpoint: Viewpoint,
    /// Whether the window cannot be seen. Saves are then still drawn, but animation is not.
    pub hidden: bool,
}

/// The user's say in the camera.
#[derive(Clone, Default, PartialEq)]
pub struct Viewpoint {
    /// Overrides parts of the script's camera.
    pub request: CameraRequest,
    /// The fraction of the picture's width that framing leaves empty, for a panel that covers it.
    pub covered_fraction: f64,
    /// Where the user has put the camera, and [`PreparedScene::camera_edits`] at that moment.
    moved: Option<(Camera, u64)>,
    /// Counts requests to frame the scene anew, so that each makes the viewpoint compare unequal.
    framings: u64,
}

impl From<PictureRequest> for Canvas {
    fn from(request: PictureRequest) -> Self {
        Self {
            size: request.size,
            samples: request.samples,
            transparent: request.transparent,
            viewpoint: Viewpoint::new(request.camera),
            hidden: false,
        }
    }
}

impl Canvas {
    /// The script's camera with the viewpoint's overrides. What neither sets is chosen so that the
    /// scene fits the picture.
    pub(super) fn camera_for(&self, scene: &Scene) -> Camera {
        let [width, height] = self.size.map(f64::from);
        scene.frame(
            &self.viewpoint.request,
            (1.0 - self.viewpoint.covered_fraction) * width / height,
        )
    }

    pub(super) fn shot(&self, camera: Camera, view: View) -> Shot {
        Shot {
            size: self.size,
            camera,
            view,
            samples: self.samples,
            transparent: self.transparent,
        }
    }
}

impl Viewpoint {
    /// Follows the script's camera, but for what `request` overrides.
    pub fn new(request: CameraRequest) -> Self {
        Self {
            request,
            ..Self::default()
        }
    }

    /// Where the user has put the camera, unless the script's camera has been edited since.
    pub fn moved_camera(&self, prepared: &PreparedScene) -> Option<Camera> {
        let (camera, camera_edits) = self.moved?;
        (camera_edits == prepared.camera_edits).then_some(camera)
    }

    /// Puts the camera in a place that holds until the script's camera is edited.
    pub fn move_camera(&mut self, prepared: &PreparedScene, camera: Camera) {
        self.moved = Some((camera, prepared.camera_edits));
    }

    /// Goes back to the scene's own camera.
    pub fn frame_scene(&mut self) {
        self.moved = None;
        self.framings += 1;
    }
}
