//! Shows the engine's picture, and moves the camera with the mouse.

use egui::{
    Color32, ColorImage, Painter, Rect, Response, Sense, TextureHandle, TextureId, TextureOptions,
    Ui, pos2,
};
use glam::DVec3;

use crate::app::ui::navigate::{Gesture, view_height};
use crate::app::ui::numbers;
use crate::gpu::{Storage, View};
use crate::live::{Canvas, Engine, Frame};
use crate::scene::{Camera, Projection, Side};
use crate::still::PictureRequest;

/// Owns the engine, and keeps its canvas in step with the size of the pane and the camera.
pub struct PicturePane {
    pub engine: Engine,
    canvas: Canvas,
    /// Samples per pixel, if the user chose a number. Otherwise each view has its own default.
    samples: Option<u32>,
    /// Whether the canvas has been given the pane's size. A picture drawn before would be wasted.
    sized: bool,
    frame: Option<Frame>,
    /// The surface's name for the picture of `frame`, if that is on the GPU.
    shared_texture: Option<TextureId>,
    /// For pictures from the CPU.
    texture: Option<TextureHandle>,
    /// Whether `texture` holds the picture of `frame`.
    texture_is_current: bool,
}

impl PicturePane {
    pub fn new(engine: Engine, canvas: Canvas, samples: Option<u32>) -> Self {
        Self {
            engine,
            canvas,
            samples,
            sized: false,
            frame: None,
            shared_texture: None,
            texture: None,
            texture_is_current: false,
        }
    }

    pub fn frame(&self) -> Option<&Frame> {
        self.frame.as_ref()
    }

    pub fn receive(&mut self, frame: Frame) {
        (self.frame, self.texture_is_current) = (Some(frame), false);
    }

    pub fn set_hidden(&mut self, hidden: bool) {
        self.canvas.hidden = hidden;
        if self.sized || hidden {
            self.engine.set_canvas(self.canvas.clone());
        }
    }

    pub fn set_surface(&mut self, storage: Storage, texture: Option<TextureId>) {
        (self.canvas.storage, self.shared_texture) = (storage, texture);
    }

    /// Call this when the egui context has been replaced. The picture is then uploaded again.
    pub fn forget_texture(&mut self) {
        (self.texture, self.texture_is_current) = (None, false);
    }

    pub fn set_view(&mut self, view: View) {
        self.canvas.request.samples = self
            .samples
            .unwrap_or(PictureRequest::default_samples(view));
        self.engine.set_view(view);
    }

    pub fn frame_scene(&mut self) {
        self.canvas.viewpoint.frame_scene();
    }

    /// The camera where the user has put it. The picture may not have caught up yet.
    pub fn camera(&self) -> Option<Camera> {
        let frame = self.frame.as_ref()?;
        Some((self.canvas.viewpoint.moved_camera(&frame.prepared)).unwrap_or(frame.shot.camera))
    }

    pub fn is_orthographic(&self) -> bool {
        (self.camera())
            .is_some_and(|camera| matches!(camera.projection, Projection::Orthographic { .. }))
    }

    pub fn look_from(&mut self, side: Side) {
        self.move_camera(|camera| Camera {
            eye: camera.target + side.direction() * camera.eye.distance(camera.target),
            up: DVec3::Z,
            ..camera
        });
    }

    /// Switches between perspective and orthographic. Things at the target keep their size.
    pub fn toggle_projection(&mut self) {
        let scripted = self
            .frame
            .as_ref()
            .and_then(|frame| frame.prepared.scene.camera.fov);
        let fov = scripted.unwrap_or(Camera::DEFAULT_FOV);
        self.move_camera(|camera| match camera.projection {
            Projection::Perspective { .. } => Camera {
                projection: Projection::Orthographic {
                    height: view_height(&camera),
                },
                ..camera
            },
            Projection::Orthographic { height } => Camera {
                eye: camera.target - camera.basis().2 * (0.5 * height / (fov / 2.0).tan()),
                projection: Projection::Perspective { fov },
                ..camera
            },
        });
    }

    /// The line of script that gives the present view.
    pub fn camera_line(&self) -> Option<String> {
        let camera = self.camera()?;
        let scale = view_height(&camera) / 10.0;
        let [eye, target] = [camera.eye, camera.target].map(|point| numbers::point(point, scale));
        let rounded = |value| numbers::rounded(value, value, 4);
        let rest = match camera.projection {
            Projection::Perspective { fov } => format!(", fov: {}deg)", rounded(fov.to_degrees())),
            Projection::Orthographic { height } => format!(")  # with --ortho {}", rounded(height)),
        };
        Some(format!("camera(eye: {eye}, target: {target}{rest}"))
    }

    /// Shows the picture in `area`, and returns the mouse's response and the picture's rectangle.
    ///
    /// The listing will hide the fraction `covered` of the area, on the left. The picture then
    /// extends as far past the right edge, which centres it in the part that stays visible.
    pub fn show(&mut self, ui: &mut Ui, area: Rect, covered: f32) -> (Response, Rect) {
        let response = ui.allocate_rect(area, Sense::CLICK | Sense::DRAG);
        let picture = area.with_max_x(area.right() + (covered * area.width()).round());
        // The picture is `1 + covered` areas wide, and `covered` is out of sight on each side.
        self.canvas.viewpoint.covered_fraction = f64::from(2.0 * covered / (1.0 + covered));
        if let Some(gesture) = Gesture::read(&response) {
            self.move_camera(|camera| gesture.apply(camera));
        }
        self.fit_canvas(ui, picture);
        self.paint(&ui.painter_at(area), picture);
        (response, picture)
    }

    fn move_camera(&mut self, change: impl FnOnce(Camera) -> Camera) {
        if let (Some(camera), Some(frame)) = (self.camera(), &self.frame) {
            self.canvas
                .viewpoint
                .move_camera(&frame.prepared, change(camera));
        }
    }

    /// Asks the engine for pictures of the area's size in pixels, or as large as a texture can be.
    fn fit_canvas(&mut self, ui: &Ui, area: Rect) {
        let pixels = area.size() * ui.pixels_per_point();
        let largest = ui.input(|input| input.max_texture_side) as f32;
        let pixels = pixels * (largest / pixels.max_elem()).min(1.0);
        self.canvas.request.size = [pixels.x, pixels.y].map(|side| (side.round() as u32).max(1));
        self.sized = true;
        self.engine.set_canvas(self.canvas.clone());
    }

    fn paint(&mut self, painter: &Painter, area: Rect) {
        if let Some(texture) = self.shared_texture.or_else(|| self.upload(painter)) {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            painter.image(texture, area, whole, Color32::WHITE);
        }
    }

    /// The texture for a picture from the CPU.
    fn upload(&mut self, painter: &Painter) -> Option<TextureId> {
        let picture = self.frame.as_ref()?.picture.pixels()?;
        if !std::mem::replace(&mut self.texture_is_current, true) {
            let size = picture.size.map(|side| side as usize);
            let image = ColorImage::from_rgba_unmultiplied(size, &picture.rgba);
            let options = TextureOptions::LINEAR;
            match &mut self.texture {
                Some(texture) => texture.set(image, options),
                None => self.texture = Some(painter.ctx().load_texture("picture", image, options)),
            }
        }
        self.texture.as_ref().map(TextureHandle::id)
    }
}
