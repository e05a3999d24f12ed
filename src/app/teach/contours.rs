//! The field's contour lines on the cutting plane, found by marching squares.

use egui::{Color32, Stroke};
use glam::DVec3;

use super::overlay::Overlay;
use crate::app::ui::numbers::round_step;
use crate::diagnostic::Cancel;
use crate::live::Cut;
use crate::scene::Scene;

pub const OUTSIDE: Color32 = Color32::from_rgb(255, 170, 80);
pub const INSIDE: Color32 = Color32::from_rgb(30, 110, 230);
/// How many lines are drawn on each side of the surface.
const MAX_LEVEL: f64 = 14.0;
/// About how many operations the samples of the field may cost in all.
const OPERATION_BUDGET: f64 = 1e8;
/// The limits on the squares along a side of the sampling grid.
const MIN_CELLS: usize = 16;
const MAX_CELLS: usize = 144;
/// For a distance field: at most this many lines fit in the radius of the sampled bounds.
const LINES_PER_RADIUS: f64 = 40.0;

pub struct Contours {
    /// The difference in the field from one line to the next.
    pub spacing: f64,
    /// The ends of each segment, and its level in units of `spacing`.
    segments: Vec<([DVec3; 2], i32)>,
    /// The rectangle of the plane that was sampled.
    corners: [DVec3; 4],
    /// The normal of the cut face.
    facing: DVec3,
}

impl Contours {
    pub fn new(scene: &Scene, cut: Cut, cancel: &Cancel) -> Self {
        let (shape, bounds) = (scene.whole(), scene.framed_bounds());
        let bounds = bounds.grown(0.3 * bounds.radius());
        let [across, along] = [1, 2].map(|turn| DVec3::AXES[(cut.axis + turn) % 3] * bounds.size());
        let mut corner = bounds.min;
        corner[cut.axis] = cut.at;
        // Each sample evaluates the whole scene, so a large scene gets a coarser grid.
        let cells = ((OPERATION_BUDGET / (shape.operations() + 20 * shape.size()) as f64).sqrt()
            as usize)
            .clamp(MIN_CELLS, MAX_CELLS);
        let node = |index: usize| {
            let (row, column) = (index / (cells + 1), index % (cells + 1));
            corner + (across * column as f64 + along * row as f64) / cells as f64
        };
        let nodes = (0..(cells + 1).pow(2)).take_while(|_| !cancel.is_cancelled());
        let values: Vec<_> = nodes.map(|index| shape.distance(node(index))).collect();
        // A field that is no distance can have any scale, so its own values set the spacing.
        let spacing = round_step(match shape.trust().lipschitz {
            true => bounds.radius() / LINES_PER_RADIUS,
            false => median_magnitude(&values) / 4.0,
        });

        let mut segments = Vec::new();
        for first in
            (0..values.len().saturating_sub(cells + 2)).filter(|index| index % (cells + 1) < cells)
        {
            let square = [first, first + 1, first + cells + 2, first + cells + 1];
            march_square(
                square.map(|index| (node(index), values[index] / spacing)),
                &mut segments,
            );
        }
        Self {
            spacing,
            segments,
            corners: [
                corner,
                corner + across,
                corner + across + along,
                corner + along,
            ],
            facing: cut.facing(),
        }
    }

    pub fn paint(&self, overlay: &Overlay) {
        // Seen from behind, the plane is hidden by the solid, so its lines are faint.
        let strength = if overlay.camera.basis().2.dot(self.facing) < 0.0 {
            1.0
        } else {
            0.25
        };
        for index in 0..4 {
            let edge = [self.corners[index], self.corners[(index + 1) % 4]];
            overlay.line(edge, (1.0, Color32::from_white_alpha(90)));
        }
        for &(ends, level) in &self.segments {
            let (width, color) = match level {
                0 => (2.2, Color32::WHITE),
                1.. => (1.2, OUTSIDE.gamma_multiply(1.0 - 0.05 * level as f32)),
                _ => (1.4, INSIDE),
            };
            overlay.line(ends, Stroke::new(width, color.gamma_multiply(strength)));
        }
    }
}

/// Adds one square's segments, for each whole level between its corners' values. The corners go
/// round the square, each with its position and its value in levels.
fn march_square(corners: [(DVec3, f64); 4], segments: &mut Vec<([DVec3; 2], i32)>) {
    let values = corners.map(|(_, value)| value);
    let low = values.into_iter().fold(f64::MAX, f64::min).max(-MAX_LEVEL);
    let high = values.into_iter().fold(f64::MIN, f64::max).min(MAX_LEVEL);
    for level in low.ceil() as i32..=high.floor() as i32 {
        let crossing = |edge: usize| {
            let [(from, a), (to, b)] = [corners[edge], corners[(edge + 1) % 4]];
            let [a, b] = [a, b].map(|value| value - f64::from(level));
            ((a < 0.0) != (b < 0.0)).then(|| from.lerp(to, a / (a - b)))
        };
        let crossings: Vec<_> = (0..4).filter_map(crossing).collect();
        segments.extend(crossings.as_chunks().0.iter().map(|&ends| (ends, level)));
    }
}

/// The median of the absolute values, leaving out zeros and infinities.
fn median_magnitude(values: &[f64]) -> f64 {
    let mut sizes: Vec<_> = values
        .iter()
        .filter(|value| value.is_normal())
        .map(|value| value.abs())
        .collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::primitives::sphere;

    #[test]
    fn a_spheres_contours_lie_at_their_distances() {
        let cut = Cut {
            axis: 1,
            at: 0.5,
            flipped: false,
        };
        let contours = Contours::new(&Scene::new(vec![sphere(1.0)]), cut, &Cancel::default());
        for level in [-2, 0, 2] {
            assert!(contours.segments.iter().any(|segment| segment.1 == level));
        }
        for (ends, level) in contours.segments {
            let radius = 1.0 + f64::from(level) * contours.spacing;
            assert!(
                ends.iter()
                    .all(|end| (end.y - 0.5).abs() < 1e-9 && (end.length() - radius).abs() < 1e-3)
            );
        }
    }
}
