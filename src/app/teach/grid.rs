//! The axes and a ruled grid, with the stretches that shapes hide left out.
//!
//! The picture has no depth buffer to test against, so visibility is found by casting rays on the
//! CPU.

use egui::Color32;
use glam::DVec3;

use super::overlay::Overlay;
use crate::analysis::tracer::{Ray, Tracer};
use crate::app::ui::navigate::view_height;
use crate::app::ui::numbers::{round_step, rounded};
use crate::diagnostic::Cancel;
use crate::scene::parts::Parts;
use crate::scene::{Camera, Projection, Scene};

const AXES: [(&str, Color32); 3] = [
    ("x", Color32::from_rgb(255, 110, 110)),
    ("y", Color32::from_rgb(120, 220, 120)),
    ("z", Color32::from_rgb(120, 170, 255)),
];
/// The number of squares from the middle of the grid to its edge.
const HALF_SQUARES: i32 = 8;
/// Once this many operations are spent, the rest of the grid counts as visible.
const BUDGET: u64 = 200_000_000;
/// The squares are of a round size, such that at most this many span the picture's height.
const SQUARES_PER_HEIGHT: f64 = 12.0;
/// The camera looks along an axis if the cosine between them is above this: within 2.6°.
const ALONG_AXIS: f64 = 0.999;

#[derive(Default)]
pub struct AxisGrid {
    /// The ends of each visible stretch, with its width and colour.
    segments: Vec<([DVec3; 2], (f32, Color32))>,
    labels: Vec<(DVec3, String, Color32)>,
}

impl AxisGrid {
    /// A grid around the camera's target. It lies in the plane z = 0, or faces a camera that looks
    /// along x or y.
    pub fn new(scene: &Scene, camera: &Camera, cancel: &Cancel) -> Self {
        let (height, forward) = (view_height(camera), camera.basis().2);
        let (parts, bounds) = (Parts::new(scene.whole()), scene.framed_bounds());
        // Walls thinner than a pixel or two may be missed, which keeps the rays cheap.
        let mut tracer = Tracer::new(scene, &parts, height / 400.0, BUDGET, cancel);
        let mut is_visible = |point: DVec3| {
            let ray = match camera.projection {
                Projection::Perspective { .. } => {
                    (camera.eye, (point - camera.eye).normalize_or(forward))
                }
                Projection::Orthographic { .. } => (point, forward),
            };
            let ray = Ray::from_camera(camera, ray, bounds);
            // The ray stops a little short, so that a line that lies on a floor is not hidden by
            // it.
            let distance = (point - ray.origin).dot(ray.direction) - height / 200.0;
            distance <= 0.0 || tracer.hit(ray, distance).is_none()
        };

        let normal = (0..2)
            .find(|&axis| forward[axis].abs() > ALONG_AXIS)
            .unwrap_or(2);
        let step = round_step(height / SQUARES_PER_HEIGHT);
        let mut middle = (camera.target / step).round() * step;
        middle[normal] = 0.0;
        let (mut grid, half) = (Self::default(), f64::from(HALF_SQUARES) * step);
        let marks = || (-HALF_SQUARES..=HALF_SQUARES).map(|index| f64::from(index) * step);
        for turns in [[1, 2], [2, 1]] {
            let [along, across] = turns.map(|turn| DVec3::AXES[(normal + turn) % 3]);
            for centre in marks().map(|mark| middle + across * mark) {
                let stroke = (1.0, Color32::from_rgba_unmultiplied(175, 180, 190, 95));
                grid.add_line(
                    [centre - along * half, centre + along * half],
                    stroke,
                    &mut is_visible,
                );
            }
        }
        for (axis, (name, color)) in DVec3::AXES.into_iter().zip(AXES) {
            if axis.dot(forward).abs() > ALONG_AXIS {
                continue;
            }
            let centre = axis * (camera.target.dot(axis) / step).round() * step;
            grid.add_line(
                [centre - axis * half, centre + axis * half],
                (1.8, color),
                &mut is_visible,
            );
            for point in marks().map(|mark| centre + axis * mark) {
                let count = (point.dot(axis) / step).round();
                if count != 0.0 && count % 2.0 == 0.0 && is_visible(point) {
                    let label = format!("{name}={}", rounded(count * step, step, 2));
                    grid.labels.push((point, label, color));
                }
            }
        }
        grid
    }

    pub fn paint(&self, overlay: &Overlay) {
        for &(ends, stroke) in &self.segments {
            overlay.line(ends, stroke);
        }
        for (point, text, color) in &self.labels {
            overlay.dot(*point, 2.5, *color);
            overlay.label(*point, text, *color);
        }
    }

    /// Adds the visible stretches of a line. It is sampled evenly, and each change of visibility is
    /// narrowed down by bisection.
    fn add_line(
        &mut self,
        [from, to]: [DVec3; 2],
        stroke: (f32, Color32),
        is_visible: &mut impl FnMut(DVec3) -> bool,
    ) {
        const SAMPLES: u32 = 96;
        const BISECTIONS: u32 = 4;
        let mut start = is_visible(from).then_some(from);
        let sample = |index: u32| from.lerp(to, f64::from(index) / f64::from(SAMPLES));
        for index in 1..=SAMPLES {
            let (mut before, mut after) = (sample(index - 1), sample(index));
            if is_visible(after) == start.is_some() {
                continue;
            }
            for _ in 0..BISECTIONS {
                let middle = before.midpoint(after);
                *(if is_visible(middle) == start.is_some() {
                    &mut before
                } else {
                    &mut after
                }) = middle;
            }
            match start.take() {
                Some(start) => self.segments.push(([start, before], stroke)),
                None => start = Some(after),
            }
        }
        self.segments
            .extend(start.map(|start| ([start, to], stroke)));
    }
}
