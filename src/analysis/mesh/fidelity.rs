//! Holds a mesh against the measures of its shape, and says what was lost.

use super::Mesh;
use crate::analysis::Measures;

/// The tolerance of the measures that judge a mesh.
pub const JUDGING_TOLERANCE: f64 = 0.002;
/// A mesh that differs from those by no more than this has its volume within 1%.
const ALLOWED: f64 = 0.01 - JUDGING_TOLERANCE;
/// With less than this share of the area, whole walls have slipped between the cells.
const LEAST_AREA: f64 = 0.9;

/// How a mesh differs from its shape.
pub struct Fidelity {
    /// The share of the volume that is missing. It is negative if the mesh has too much.
    lost_volume: f64,
    lost_area: f64,
    /// Whether one body has come apart.
    is_split: bool,
    cell: f64,
}

impl Fidelity {
    pub fn of(mesh: &Mesh, exact: &Measures, cell: f64) -> Self {
        Self {
            lost_volume: 1.0 - mesh.volume() / exact.volume,
            lost_area: 1.0 - mesh.area() / exact.area,
            is_split: mesh.is_split,
            cell,
        }
    }

    /// A cell that should keep the volume, unless this one does. What a thin edge loses goes with
    /// the square of the cell.
    pub fn better_cell(&self) -> Option<f64> {
        let error = self.lost_volume.abs();
        let cell = self.cell * (0.75 * ALLOWED / error).sqrt();
        (error > ALLOWED).then(|| format!("{cell:.1e}").parse().unwrap_or(cell))
    }

    /// What to tell a user, unless the mesh is true to the shape.
    pub fn warning(&self) -> Option<String> {
        let percent = 100.0 * self.lost_volume.abs();
        let advice = "try a smaller --cell";
        Some(match self.better_cell() {
            Some(cell) if self.lost_volume > 0.0 => format!(
                "the mesh lacks {percent:.1}% of the shape's volume, in thin parts; \
                 try --cell {cell}"
            ),
            Some(cell) => format!(
                "the mesh has {percent:.1}% more volume than the shape, whose detail is too fine; \
                 try --cell {cell}"
            ),
            None if self.lost_area > 1.0 - LEAST_AREA => format!(
                "thin parts of the shape are missing, with {:.0}% of its area; {advice}",
                100.0 * self.lost_area
            ),
            None if self.is_split => format!("the mesh comes apart at a thin place; {advice}"),
            None => return None,
        })
    }
}
