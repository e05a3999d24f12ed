//! Places a cell's vertex at the point nearest the tangent planes at its crossings. That minimises
//! the quadratic error function of dual contouring, and keeps edges and corners sharp.

use glam::{DMat3, DVec3};

use crate::analysis::Result;
use crate::analysis::sampler::Crossing;
use crate::scene::Bounds;

/// The vertex of one sheet of surface in one cell.
#[derive(Clone, Copy)]
pub struct CellVertex {
    pub position: DVec3,
    pub color: [u8; 3],
    /// Whether the surface is straight or sharp here, so that the vertex may prove needless.
    pub removable: bool,
}

/// How many cells a vertex may lie outside its own, to reach a sharp feature.
const MOST_STRAY_WHEN_SHARP: f64 = 4.0;
/// The same on a smooth surface. Beyond it, the mean of the crossings is safer.
const MOST_STRAY: f64 = 0.25;
/// Two normals whose cosine is below this lie on either side of a sharp edge.
const SHARP: f64 = 0.95;

impl CellVertex {
    /// `field` gives the field's value at a point near `cell`.
    pub fn place(
        crossings: &[&Crossing],
        cell: Bounds,
        mut field: impl FnMut(DVec3) -> Result<f64>,
    ) -> Result<Self> {
        let count = crossings.len() as f64;
        let middle = crossings.iter().map(|each| each.point).sum::<DVec3>() / count;
        // The normal equations, `matrix * shift = pull`, for a shift from the crossings' mean.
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
        // How far a point lies outside the cell, in cells.
        let stray = |point: DVec3| (cell.min - point).max(point - cell.max).max_element() / size;
        let vertex = |position| Self {
            position,
            color: [0; 3],
            removable: sharp || has_plane || matrix.determinant() < 1e-12,
        };
        if sharp || has_plane {
            // A sharp edge or a tip may pass through a cell and change none of its corners. A
            // neighbour's vertex must then leave its own cell to reach it, which is allowed if it
            // lands near the surface.
            let slope = crossings.iter().map(|each| each.slope).sum::<f64>() / count;
            for (damping, steps) in [(1e-3, 8), (0.05, 6)] {
                let point = solve(damping, steps);
                if stray(point) <= 0.0
                    || (stray(point) < MOST_STRAY_WHEN_SHARP
                        && field(point)?.abs() < 0.1 * size * slope)
                {
                    return Ok(vertex(point));
                }
            }
        }
        let point = solve(0.2, 3);
        Ok(vertex(if stray(point) < MOST_STRAY {
            point
        } else {
            middle
        }))
    }
}
