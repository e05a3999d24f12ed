//! Wires along paths. Each is a union of short pieces, so that pruning keeps only the near ones.

use std::f64::consts::TAU;

use glam::DVec3;

use super::circular_arc::CircularArc;
use super::solids::round_cone;
use crate::scene::Shape;

/// How many circular arcs make one turn of a helix.
pub const ARCS_PER_TURN: f64 = 12.0;

/// A wire that starts on +x and winds anticlockwise as it rises. It is made of circular arcs,
/// since the distance to a true helix has no closed form.
pub fn helix(major: f64, minor: f64, height: f64, turns: f64) -> Shape {
    let count = (turns.abs() * ARCS_PER_TURN).ceil().max(1.0);
    let point = |half_arcs: u32| {
        let share = f64::from(half_arcs) / (2.0 * count);
        (glam::DVec2::from_angle(TAU * turns * share) * major).extend(height * (share - 0.5))
    };
    curved_tube(
        &(0..=2 * count as u32).map(point).collect::<Vec<_>>(),
        minor,
    )
}

/// A wire of circular arcs through an odd number of points.
pub fn curved_tube(points: &[DVec3], radius: f64) -> Shape {
    Shape::union(
        CircularArc::chain(points)
            .map(|arc| arc.rod(radius))
            .collect(),
    )
}

/// A wire through points, each with its radius.
pub fn tube(path: &[(DVec3, f64)]) -> Shape {
    let piece = |ends: &[(DVec3, f64)]| round_cone(ends[0].0, ends[1].0, ends[0].1, ends[1].1);
    Shape::union(path.windows(2).map(piece).collect())
}
