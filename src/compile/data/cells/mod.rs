//! Divides space into cells, each with the short list of parts that matter there.
//!
//! `tree` builds an octree of `node`s over a cube around the bounded shapes, `packing` stores it
//! for the GPU, and `occupied` sums it up in boxes. Within its cell, a list has the sign of the
//! whole scene, and near the surface its value.

mod node;
mod occupied;
mod packing;
mod tree;

use glam::DVec3;

pub use packing::ListStatistics;
pub use tree::Refinement;

use super::table::Table;
use crate::compile::boundary::cells::CELL_LEVELS;
use crate::compile::setting::Setting;
use crate::scene::Bounds;
use crate::scene::parts::Parts;
use occupied::{Occupied, occupied_boxes};
use packing::PackedTree;
use tree::TreeBuilder;

/// Lists hold this many finest cells beyond their own. It must exceed `WALL_NUDGE` in
/// `cell_walk.wesl`.
const PAD_CELLS: f64 = 0.05;

#[derive(Debug)]
pub struct Cells {
    pub tree: PackedTree,
    /// The cube's least corner.
    pub cube_min: DVec3,
    /// The finest cells in one unit of length.
    pub cells_per_unit: f64,
    /// Boxes that hold all that is solid, unless that is endless.
    pub occupied: Option<Vec<Occupied>>,
    /// Holds all that is solid.
    pub hull: Bounds,
}

/// No cells, and nothing known.
impl Default for Cells {
    fn default() -> Self {
        Self {
            tree: PackedTree::default(),
            cube_min: DVec3::ZERO,
            cells_per_unit: 0.0,
            occupied: None,
            hull: Bounds::EVERYTHING,
        }
    }
}

impl Cells {
    /// The cells' lists go into `table`.
    pub(in crate::compile) fn new(
        parts: &Parts,
        setting: &Setting,
        refinement: Option<&Refinement>,
        table: &mut Table,
    ) -> (Self, ListStatistics) {
        // Beside endless parts the cube is roomy, so that the list outside it can drop the others.
        let room = if setting.is_endless() { 1.25 } else { 1.001 };
        let side = setting.focus.size().max_element() * room;
        let cube = Bounds::around(setting.focus.centre(), DVec3::splat(side / 2.0));
        let cells_per_unit = f64::from(1 << CELL_LEVELS) / side;
        let pad = PAD_CELLS / cells_per_unit + 2.0 * setting.epsilon();
        let builder = TreeBuilder {
            parts,
            pad,
            refinement,
        };
        let root = builder.inside(cube);
        let (tree, statistics) = PackedTree::new(parts, &root, &builder.outside(cube), table);
        let occupied = (!setting.is_endless()).then(|| occupied_boxes(parts, &root, cube, pad));
        let hull = match occupied.as_deref() {
            None | Some([]) => Bounds::EVERYTHING,
            Some(cells) => Bounds::hull_of(cells.iter().map(|it| it.bounds)),
        };
        let cells = Self {
            tree,
            cube_min: cube.min,
            cells_per_unit,
            occupied,
            hull,
        };
        (cells, statistics)
    }
}
