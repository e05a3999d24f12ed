//! Draws points and lines of world space over the picture, with no depth test.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, vec2};
use glam::{DVec2, DVec3};

use crate::app::ui::navigate::view_height;
use crate::scene::{Camera, Projection};

/// An egui painter, with the camera's projection onto the picture's rectangle.
pub struct Overlay {
    pub painter: Painter,
    pub camera: Camera,
    area: Rect,
    /// The picture's width over its height. After a resize it differs from that of `area`, until a
    /// new picture arrives.
    aspect: f64,
    /// The camera's right, up and forward directions.
    basis: (DVec3, DVec3, DVec3),
}

/// Lines are clipped this far from the middle of the picture, whose edges are at 1.
const BORDER: f64 = 1.1;

impl Overlay {
    pub fn new(painter: Painter, area: Rect, camera: Camera, [width, height]: [u32; 2]) -> Self {
        Self {
            painter,
            camera,
            area,
            aspect: f64::from(width) / f64::from(height),
            basis: camera.basis(),
        }
    }

    /// The origin and direction of the ray through a point of the window.
    pub fn ray(&self, at: Pos2) -> (DVec3, DVec3) {
        let offset = 2.0 * (at - self.area.center()) / self.area.size();
        self.camera
            .ray(f64::from(offset.x) * self.aspect, f64::from(-offset.y))
    }

    /// Where `point` is in the window, unless it is clipped.
    pub fn project(&self, point: DVec3) -> Option<Pos2> {
        let clip = self.to_clip_space(point);
        margins(clip)
            .iter()
            .all(|&margin| margin > 0.0)
            .then(|| self.on_screen(clip))
    }

    /// Draws a segment, clipped in homogeneous coordinates (Liang–Barsky), so that an end behind
    /// the eye is handled rightly.
    pub fn line(&self, ends: [DVec3; 2], stroke: impl Into<Stroke>) {
        let [from, to] = ends.map(|end| self.to_clip_space(end));
        let (mut start, mut end) = (0f64, 1f64);
        for (a, b) in margins(from).into_iter().zip(margins(to)) {
            match (a < 0.0, b < 0.0) {
                (true, true) => return,
                (true, false) => start = start.max(a / (a - b)),
                (false, true) => end = end.min(a / (a - b)),
                (false, false) => {}
            }
        }
        let ends = [start, end].map(|share| self.on_screen(from.lerp(to, share)));
        if start < end && ends.iter().all(|end| end.is_finite()) {
            self.painter.line_segment(ends, stroke.into());
        }
    }

    /// Draws a sphere's outline, unless the eye is inside it.
    pub fn sphere(&self, centre: DVec3, radius: f64, stroke: Stroke) {
        const SIDES: u32 = 64;
        // The outline is a circle about the axis towards the eye. `sine` is that of the angle which
        // the radius subtends there.
        let (axis, sine) = match self.camera.projection {
            Projection::Orthographic { .. } => (-self.basis.2, 0.0),
            Projection::Perspective { .. } => {
                let back = self.camera.eye - centre;
                (back.normalize_or(DVec3::Z), radius / back.length())
            }
        };
        if sine >= 1.0 || sine.is_nan() {
            return;
        }
        let (u, v) = axis.any_orthonormal_pair();
        let corner = |index: u32| {
            let turn =
                DVec2::from_angle(std::f64::consts::TAU * f64::from(index) / f64::from(SIDES));
            centre + radius * (axis * sine + (u * turn.x + v * turn.y) * (1.0 - sine * sine).sqrt())
        };
        (0..SIDES).for_each(|index| self.line([corner(index), corner(index + 1)], stroke));
    }

    pub fn dot(&self, point: DVec3, radius: f32, color: Color32) {
        if let Some(at) = self.project(point) {
            self.painter
                .circle(at, radius, color, (1.0, Color32::BLACK));
        }
    }

    pub fn label(&self, point: DVec3, text: &str, color: Color32) {
        let Some(at) = self.project(point) else {
            return;
        };
        for (offset, color) in [(vec2(5.0, 3.0), Color32::BLACK), (vec2(4.0, 2.0), color)] {
            self.painter.text(
                at + offset,
                Align2::LEFT_TOP,
                text,
                FontId::monospace(12.0),
                color,
            );
        }
    }

    /// A point in homogeneous coordinates: the picture runs from -1 to 1 in `x / z` and `y / z`.
    fn to_clip_space(&self, point: DVec3) -> DVec3 {
        let ((right, up, forward), seen) = (self.basis, point - self.camera.eye);
        let half_height = match self.camera.projection {
            Projection::Perspective { fov } => seen.dot(forward) * (fov / 2.0).tan(),
            Projection::Orthographic { .. } => view_height(&self.camera) / 2.0,
        };
        DVec3::new(seen.dot(right) / self.aspect, seen.dot(up), half_height)
    }

    fn on_screen(&self, clip: DVec3) -> Pos2 {
        let offset = vec2((clip.x / clip.z) as f32, (-clip.y / clip.z) as f32);
        self.area.center() + 0.5 * offset * self.area.size()
    }
}

/// How far inside each of the four clipping planes a point is. It is negative outside.
fn margins(clip: DVec3) -> [f64; 4] {
    [clip.x, -clip.x, clip.y, -clip.y].map(|across| BORDER * clip.z - across)
}
