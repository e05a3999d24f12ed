//! The picture that a front wants from the engine, and where the user has moved the camera.

use super::prepared_scene::PreparedScene;
use crate::gpu::Storage;
use crate::scene::{Camera, Scene};
use crate::still::PictureRequest;

/// A [`PictureRequest`] that changes as the window is resized, covered or dragged in.
#[derive(Clone, PartialEq)]
pub struct Canvas {
    pub request: PictureRequest,
    /// Where the front wants its pictures. Drafts are always on the CPU.
    pub storage: Storage,
    pub viewpoint: Viewpoint,
    /// Whether the window cannot be seen. Saves are then still drawn, but animation is not.
    pub hidden: bool,
}

/// What the user has done to the camera in the window.
#[derive(Clone, Default, PartialEq)]
pub struct Viewpoint {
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
            request,
            storage: Storage::Cpu,
            viewpoint: Viewpoint::default(),
            hidden: false,
        }
    }
}

impl Canvas {
    /// The script's camera with the request's overrides. What neither sets is chosen so that the
    /// scene fits the picture.
    pub(super) fn camera_for(&self, scene: &Scene) -> Camera {
        let [width, height] = self.request.size.map(f64::from);
        scene.frame(
            &self.request.camera,
            (1.0 - self.viewpoint.covered_fraction) * width / height,
        )
    }
}

impl Viewpoint {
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
