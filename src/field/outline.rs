//! The signed distance to closed outlines in the plane.
//!
//! This is one operation with its edges as data, so that every polygon and every letter share one
//! piece of shader code.

use std::sync::Arc;

use glam::DVec2;

/// Closed loops of straight edges, filled by the non-zero winding rule.
#[derive(Clone, Debug)]
pub struct Outline {
    edges: Arc<[[DVec2; 2]]>,
    /// The greatest distance from the first corner to another. Tolerances scale with it.
    size: f64,
}

impl Outline {
    /// Each loop is closed from its last point to its first. Returns `None` if there is no edge.
    pub fn new<'a>(loops: impl IntoIterator<Item = &'a [DVec2]>) -> Option<Self> {
        let edges: Arc<[[DVec2; 2]]> = loops
            .into_iter()
            .flat_map(|points| points.iter().zip(points.iter().cycle().skip(1)))
            .filter(|(from, to)| from != to)
            .map(|(&from, &to)| [from, to])
            .collect();
        let first = edges.first()?[0];
        let size = edges
            .iter()
            .map(|[from, _]| from.distance(first))
            .fold(0.0, f64::max);
        Some(Self { edges, size })
    }

    pub fn edges(&self) -> &[[DVec2; 2]] {
        &self.edges
    }

    /// Roughly how many simple operations one evaluation takes.
    pub fn cost(&self) -> u64 {
        30 * self.edges.len() as u64
    }

    /// The direction in which [`Self::distance`] grows, and that distance.
    pub fn nearest(&self, point: DVec2) -> (DVec2, f64) {
        let (mut away, mut nearest_edge) = (DVec2::INFINITY, DVec2::X);
        let mut winding = 0;
        for &[from, to] in self.edges.iter() {
            let (edge, offset) = (to - from, point - from);
            let gap = offset - edge * (offset.dot(edge) / edge.length_squared()).clamp(0.0, 1.0);
            if gap.length_squared() < away.length_squared() {
                (away, nearest_edge) = (gap, edge);
            }
            let rise = i32::from(to.y > point.y) - i32::from(from.y > point.y);
            if f64::from(rise) * edge.perp_dot(offset) > 0.0 {
                winding += rise;
            }
        }
        let side = if winding == 0 { 1.0 } else { -1.0 };
        // On the outline itself the gap has no direction, so the edge's normal stands in.
        let direction = if away.length() > 1e-12 * self.size {
            away * side
        } else {
            -nearest_edge.perp()
        };
        (direction.normalize_or_zero(), side * away.length())
    }

    /// Negative inside.
    pub fn distance(&self, point: DVec2) -> f64 {
        self.nearest(point).1
    }

    /// One part of [`Self::nearest`]: 0 and 1 are the direction's x and y, and 2 is the distance.
    pub(super) fn component(&self, component: u8, point: DVec2) -> f64 {
        let (direction, distance) = self.nearest(point);
        direction.extend(distance)[usize::from(component)]
    }

    /// Whether both hold the very same edges, and not merely equal ones.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.edges, &other.edges)
    }
}

// Edges are data, like numbers: tapes that differ only in them are the same code.
impl PartialEq for Outline {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Outline {}

impl std::hash::Hash for Outline {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}
