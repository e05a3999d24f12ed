//! Where a cell's vertex goes: to the point nearest the tangent planes at its crossings.

use glam::{DMat3, DVec3};

use crate::analysis::Result;
use crate::analysis::sampler::Crossing;
use crate::scene::Bounds;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: DVec3,
    pub color: [u8; 3],
    /// Whether the surface is straight or sharp here, so that the vertex may prove needless.
    pub removable: bool,
}

/// Normals that differ by more, as a cosine, lie on either side of an edge.
const SHARP: f64 = 0.95;

impl Vertex {
    /// `field` gives the field's value at a point near `cell`.
    pub fn place(
        crossings: &[&Crossing],
        cell: Bounds,
        mut field: impl FnMut(DVec3) -> Result<f64>,
    ) -> Result<Self> {
        let count = crossings.len() as f64;
        let middle = crossings.iter().map(|each| each.point).sum::<DVec3>() / count;
        let (mut matrix, mut pull) = (DMat3::ZERO, DVec3::ZERO);
        let (mut sharp, mut has_plane) = (false, false);
        for (index, &&Crossing { point, normal, .. }) in crossings.iter().enumerate() {
            matrix += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
            pull += normal * normal.dot(point - middle);
            for other in &crossings[..index] {
                let cosine = normal.dot(other.normal);
                sharp |= cosine < SHARP;
                has_plane |= cosine > 1.0 - 1e-12;
            }
        }
        // Each damped step goes nearly all the way along directions that the planes fix, and hardly
        // moves along those that they leave free.
        let solve = |damping: f64, steps: usize| {
            let inverse = (matrix + DMat3::IDENTITY * damping).inverse();
            let step = |shift: DVec3, _| shift + inverse * (pull - matrix * shift);
            middle + (0..steps).fold(DVec3::ZERO, step)
        };
        let size = cell.size().x;
        let stray = |point: DVec3| (cell.min - point).max(point - cell.max).max_element() / size;
        let vertex = |position| Self {
            position,
            color: [0; 3],
            removable: sharp || has_plane || matrix.determinant() < 1e-12,
        };
        if sharp || has_plane {
            // An edge or a tip may pass through a cell and change none of its corners. It then
            // falls to a neighbour, whose vertex must leave its cell.
            let slope = crossings.iter().map(|each| each.slope).sum::<f64>() / count;
            for (damping, steps) in [(1e-3, 8), (0.05, 6)] {
                let point = solve(damping, steps);
                if stray(point) <= 0.0
                    || (stray(point) < 4.0 && field(point)?.abs() < 0.1 * size * slope)
                {
                    return Ok(vertex(point));
                }
            }
        }
        let point = solve(0.2, 3);
        Ok(vertex(if stray(point) < 0.25 { point } else { middle }))
    }
}
