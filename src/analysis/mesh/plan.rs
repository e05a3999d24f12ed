//! Chooses the size of a mesh's cells, checks that the job can be done, and runs its steps.

use super::fidelity::{Fidelity, JUDGING_TOLERANCE};
use super::{Mesh, bricks, colors, contour, crumbs, repair, simplify};
use crate::analysis::fault::{bytes_in_words, check_job};
use crate::analysis::prepare::loose_bounds;
use crate::analysis::{Fault, Measures, Result, Work, measure, tight_bounds};
use crate::diagnostic::limits::{MESH_SIZE, count_in_words};
use crate::scene::parts::Parts;
use crate::scene::{Bounds, Shape};

/// Before flat faces are merged, a surface has about so many triangles for each square cell.
const TRIANGLES_PER_CELL: f64 = 3.0;
/// The tolerance of the measures that plan a job.
const ROUGH_TOLERANCE: f64 = 0.05;
/// The limit on a mesh's size.
const MOST_TRIANGLES: f64 = MESH_SIZE.max as f64;
/// The memory that meshing takes, roughly. It only informs the message that refuses a job.
const BYTES_PER_TRIANGLE: f64 = 170.0;

/// A meshing job that has passed the checks on its size and precision.
pub struct MeshPlan {
    shape: Shape,
    loose_bounds: Bounds,
    /// Whether the cell was chosen here, and so may be made finer.
    may_refine: bool,
    /// The side of the grid's cells.
    pub cell: f64,
    /// No triangle is lower than this, so single precision cannot flatten one.
    least_height: f64,
}

impl MeshPlan {
    /// With no `cell`, it chooses one from the shape's size and the thickness of its walls.
    pub fn new(shape: &Shape, cell: Option<f64>, work: &Work) -> Result<Self> {
        let loose_bounds = loose_bounds(shape, work)?;
        // Each cell has three edges of its own, and each of those at most two triangles.
        let surely_fits = |cell: &f64| {
            6.0 * (loose_bounds.size() / *cell + 2.0).element_product() <= MOST_TRIANGLES
        };
        let may_refine = cell.is_none();
        let (cell, rough) = match cell.filter(surely_fits) {
            Some(cell) => (cell, None),
            None => {
                let rough = measure(shape, ROUGH_TOLERANCE, work)?;
                (cell.unwrap_or_else(|| usual_cell(&rough)), Some(rough))
            }
        };
        let triangles = rough.map_or(0.0, |rough| TRIANGLES_PER_CELL * rough.area / (cell * cell));
        check_job(MESH_SIZE, triangles, || {
            let area = rough.map_or(0.0, |rough| rough.area);
            format!(
                "cells of {cell:?} would make about {} million triangles and take {} \
                 ({:.1e} is the least that fits)",
                count_in_words(triangles / 1e6),
                bytes_in_words(triangles * BYTES_PER_TRIANGLE),
                1.05 * (TRIANGLES_PER_CELL * area / MOST_TRIANGLES).sqrt(),
            )
        })?;
        let reach = |bounds: Bounds| bounds.min.abs().max(bounds.max.abs()).max_element();
        // The spacing of `f32` values at the shape's far side. If the loose box makes it matter,
        // the tight box decides.
        let mut f32_spacing = reach(loose_bounds) * f64::from(f32::EPSILON);
        if f32_spacing > 1e-4 * cell {
            f32_spacing = reach(tight_bounds(shape, work)?) * f64::from(f32::EPSILON);
        }
        if f32_spacing > cell / 32.0 {
            return Err(Fault::Refused(format!(
                "mesh files hold 7 digits, too few for cells of {cell:.1e} so far from the \
                 origin; move the shape nearer, or use larger cells"
            )));
        }
        Ok(Self {
            shape: shape.clone(),
            loose_bounds,
            may_refine,
            cell,
            least_height: (1e-3 * cell).max(4.0 * f32_spacing),
        })
    }

    pub fn mesh(&self, colored: bool, work: &Work) -> Result<Mesh> {
        let parts = Parts::new(&self.shape);
        let bricks = bricks::Bricks::find(&parts, self.loose_bounds, self.cell, work)?;
        let colors = colored.then(|| colors::SurfaceColors::new(&parts));
        let (vertices, mut patches) = contour::contour(&bricks, &parts, colors.as_ref(), work)?;
        let is_split = crumbs::remove_crumbs(&bricks, &parts, &vertices, &mut patches, work)?;
        let triangles = simplify::simplify(&vertices, patches, self.least_height);
        if triangles.is_empty() {
            let cell = self.cell;
            let reason = format!("the shape is too small or thin for cells of {cell:?}");
            return Err(Fault::Refused(reason));
        }
        // Only the vertices that are still in use are kept, in the order of their first use.
        let mut mesh = Mesh {
            is_split,
            ..Mesh::default()
        };
        let mut numbers = vec![u32::MAX; vertices.len()];
        for triangle in triangles {
            let corners = triangle.map(|old| {
                let (number, vertex) = (&mut numbers[old as usize], &vertices[old as usize]);
                if *number == u32::MAX {
                    *number = mesh.positions.len() as u32;
                    mesh.positions.push(vertex.position.as_vec3());
                    mesh.colors.extend(colored.then_some(vertex.color));
                }
                *number
            });
            mesh.triangles.push(corners);
        }
        repair::repair(&mut mesh, self.least_height)?;
        Ok(mesh)
    }

    /// Like [`Self::mesh`], and judges the result. If no cell was given and the volume is off, it
    /// changes to a finer one and starts again, unless that would make too many triangles.
    pub fn checked_mesh(&mut self, colored: bool, work: &Work) -> Result<(Mesh, Fidelity)> {
        const MOST_RETRIES: usize = 2;
        const MOST_REFINED_TRIANGLES: f64 = 4e6;
        let mut mesh = self.mesh(colored, work)?;
        let exact = measure(&self.shape, JUDGING_TOLERANCE, work)?;
        let fits =
            |cell: &f64| TRIANGLES_PER_CELL * exact.area / (cell * cell) <= MOST_REFINED_TRIANGLES;
        for _ in 0..if self.may_refine { MOST_RETRIES } else { 0 } {
            let better = Fidelity::of(&mesh, &exact, self.cell).better_cell();
            let Some(cell) = better.filter(fits) else {
                break;
            };
            *self = match Self::new(&self.shape, Some(cell), work) {
                // The file's digits may be too few for the finer cell.
                Err(Fault::Refused(_)) => break,
                finer => finer?,
            };
            mesh = self.mesh(colored, work)?;
        }
        let fidelity = Fidelity::of(&mesh, &exact, self.cell);
        Ok((mesh, fidelity))
    }
}

/// The cell where none is given, to two digits. It is smaller than half a wall's mean thickness,
/// unless that would make too many triangles.
fn usual_cell(rough: &Measures) -> f64 {
    // Thin walls may raise the count from the first to the second.
    const USUAL_TRIANGLES: f64 = 2e5;
    const THIN_WALL_TRIANGLES: f64 = 2e6;
    let making = |triangles: f64| (TRIANGLES_PER_CELL * rough.area / triangles).sqrt();
    let half_wall = rough.volume / rough.area;
    let cell = (0.8 * half_wall)
        .min(making(USUAL_TRIANGLES))
        .max(making(THIN_WALL_TRIANGLES));
    format!("{cell:.1e}").parse().unwrap_or(cell)
}
