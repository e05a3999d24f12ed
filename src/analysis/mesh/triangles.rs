//! An indexed triangle mesh, and its measures.

use glam::{DVec3, Vec3};

/// A closed, manifold surface. Its triangles run anticlockwise, seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    /// In sRGB, one for each position; or none, if they were not asked for.
    pub colors: Vec<[u8; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// Whether one body was seen to come apart, where it is thinner than a cell.
    pub is_split: bool,
}

impl Mesh {
    pub fn area(&self) -> f64 {
        let doubled = self
            .corners()
            .map(|[a, b, c]| (b - a).cross(c - a).length());
        doubled.sum::<f64>() / 2.0
    }

    /// The sum of the signed tetrahedra from one vertex to each triangle.
    pub fn volume(&self) -> f64 {
        let apex = self
            .positions
            .first()
            .map_or(DVec3::ZERO, |first| first.as_dvec3());
        let cone = |[a, b, c]: [DVec3; 3]| (a - apex).dot((b - a).cross(c - a));
        self.corners().map(cone).sum::<f64>() / 6.0
    }

    /// The corners of each triangle.
    pub fn corners(&self) -> impl Iterator<Item = [DVec3; 3]> {
        let position = |index: u32| self.positions[index as usize].as_dvec3();
        self.triangles.iter().map(move |each| each.map(position))
    }
}

/// The least height of a triangle, as seen along `normal`: negative if it faces away.
pub(super) fn least_altitude([a, b, c]: [DVec3; 3], normal: DVec3) -> f64 {
    let longest = (a.distance_squared(b).max(b.distance_squared(c))).max(c.distance_squared(a));
    (b - a).cross(c - a).dot(normal) / longest.sqrt().max(f64::MIN_POSITIVE)
}
