//! Samples a lattice layer by layer, with slabs of layers on separate threads.

use glam::{DVec3, I64Vec3};

use crate::analysis::fault::check_job;
use crate::analysis::octree::{OccupiedBlock, Octree, place_in_cube};
use crate::analysis::sampler::FieldSampler;
use crate::analysis::{Fault, Result, Work};
use crate::diagnostic::limits::{LATTICE_LAYER, count_in_words};
use crate::field::Formula;
use crate::host::parallel;
use crate::scene::parts::Parts;
use crate::scene::{Lattice, Property, PropertyKind, Scene};

/// The cells along the side of the octree's leaves, and so the layers that are made at once.
const LEAF: i64 = 4;

/// A scene made ready for sampling. It holds no cells.
pub struct Voxels<'a> {
    pub lattice: Lattice,
    pub(super) properties: &'a [Property],
    pub(super) solids: Vec<SampledShape>,
    /// The values of each of the scene's assignments, with the index of their property.
    values: Vec<Vec<(usize, Formula)>>,
    work: &'a Work<'a>,
}

/// One of the scene's shapes.
pub(super) struct SampledShape {
    parts: Parts,
    /// The first cell that it may hold, and the one after the last.
    cells: [I64Vec3; 2],
    /// An index into [`Voxels::values`].
    assignment: Option<usize>,
}

/// The cells that have one index along x or along z. In both, y changes slower than the other axis.
#[derive(Clone, Copy)]
pub(super) struct CellLayer<'a> {
    pub(super) axis: usize,
    pub(super) index: i64,
    /// The number of cells in a row.
    pub(super) width: usize,
    /// For each cell, 0 or the number of its shape.
    pub(super) solids: &'a [u32],
}

impl<'a> Voxels<'a> {
    pub fn new(scene: &'a Scene, lattice: Lattice, work: &'a Work<'a>) -> Self {
        let index = |point: DVec3| (point - lattice.bounds.min) / lattice.cell_size();
        let within = |index: DVec3| index.max(DVec3::ZERO).min(lattice.counts.as_dvec3());
        let mut solids = parallel::map(scene.shapes(), |shape| {
            let bounds = shape.bounds();
            let cells = [index(bounds.min).floor(), index(bounds.max).ceil()];
            SampledShape {
                parts: Parts::new(shape),
                cells: cells.map(|index| within(index).as_i64vec3()),
                assignment: None,
            }
        });
        let mut values = Vec::new();
        for assignment in &scene.sampling.assignments {
            for solid in &mut solids[assignment.shapes.clone()] {
                solid.assignment = Some(values.len());
            }
            let own = assignment.values.iter();
            let own = own.map(|(index, value)| (*index, Formula::new(std::slice::from_ref(value))));
            values.push(own.collect());
        }
        Self {
            lattice,
            properties: &scene.sampling.properties,
            solids,
            values,
            work,
        }
    }

    /// Fails if one layer across `axis` would take too much memory.
    pub(super) fn refuse_wide_layers(&self, axis: usize) -> Result<()> {
        let cells = self.lattice.cells() / f64::from(self.lattice.counts[axis]);
        check_job(LATTICE_LAYER, cells, || {
            format!(
                "a layer of this lattice has {} cells",
                count_in_words(cells)
            )
        })
    }

    /// Hands each layer across `axis`, which is 0 or 2, to `take` in order. For reporting progress,
    /// `pass` is the index of this run and the number of runs.
    pub(super) fn layers<E: From<Fault>>(
        &self,
        axis: usize,
        pass: [usize; 2],
        mut take: impl FnMut(CellLayer) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.refuse_wide_layers(axis)?;
        let counts = self.lattice.counts.as_i64vec3();
        let (width, area) = (counts[2 - axis], counts[2 - axis] * counts.y);
        // The slabs in hand hold at most an eighth as many bytes as the lattice has cells.
        let at_once = (counts[axis] / (32 * LEAF)).clamp(2, parallel::thread_count() as i64 + 2);
        for batch in (0..counts[axis]).step_by((at_once * LEAF) as usize) {
            let firsts = (0..at_once).map(|slab| batch + slab * LEAF);
            let slabs = parallel::try_map(firsts, |first| self.slab(axis, first))?;
            let layers = slabs.iter().flat_map(|slab| slab.chunks(area as usize));
            for (solids, index) in layers.zip(batch..) {
                take(CellLayer {
                    axis,
                    index,
                    width: width as usize,
                    solids,
                })?;
            }
            let done = batch as f64 / counts[axis] as f64;
            (self.work.progress)((pass[0] as f64 + done) / pass[1] as f64);
        }
        Ok(())
    }

    /// Up to [`LEAF`] layers from `first` on. Each shape is laid over those before it.
    fn slab(&self, axis: usize, first: i64) -> Result<Vec<u32>> {
        let (mut low, mut high) = (I64Vec3::ZERO, self.lattice.counts.as_i64vec3());
        (low[axis], high[axis]) = (first.min(high[axis]), (first + LEAF).min(high[axis]));
        let size = high - low;
        let mut slab = vec![0; size.element_product() as usize];
        let row =
            |cell: I64Vec3| (((cell[axis] - first) * size.y + cell.y) * size[2 - axis]) as usize;
        for (solid, number) in self.solids.iter().zip(1..) {
            let (from, to) = (solid.cells[0].max(low), solid.cells[1].min(high));
            if from.cmpge(to).any() {
                continue;
            }
            let cell_size = self.lattice.cell_size();
            let octree = Octree {
                origin: self.lattice.centre(from) - cell_size / 2.0,
                leaf_size: cell_size * LEAF as f64,
                extent: (to - from + LEAF - 1) / LEAF,
            };
            let mut fill = |sampler: &mut FieldSampler, (block, list): OccupiedBlock| {
                let start = from + block.corner * LEAF;
                let Some(list) = list else {
                    let end = (start + (LEAF << block.level)).min(to);
                    let along = start[2 - axis] as usize..end[2 - axis] as usize;
                    for layer in start[axis]..end[axis] {
                        for y in start.y..end.y {
                            slab[row(I64Vec3::new(layer, y, layer))..][along.clone()].fill(number);
                        }
                    }
                    return Ok(());
                };
                let side = LEAF as usize;
                let cells = (0..side.pow(3)).map(|index| start + place_in_cube(index, side));
                let cells: Vec<_> = cells.filter(|cell| cell.cmplt(to).all()).collect();
                let centres: Vec<_> = cells.iter().map(|&at| self.lattice.centre(at)).collect();
                for (cell, value) in cells.into_iter().zip(sampler.values(&list, &centres)?) {
                    if value < 0.0 {
                        slab[row(cell) + cell[2 - axis] as usize] = number;
                    }
                }
                Ok(())
            };
            let mut sampler = FieldSampler::new(&solid.parts, self.work);
            octree.descend(&mut sampler, octree.root(&solid.parts), &mut fill)?;
        }
        Ok(slab)
    }

    /// The value of a property in a cell that holds shape number `solid`, or 0 for none. `cell` is
    /// called only if the value depends on position.
    pub(super) fn value(&self, property: usize, solid: u32, cell: impl FnOnce() -> I64Vec3) -> f64 {
        let given = || {
            let assignment = self.solids[solid.checked_sub(1)? as usize].assignment?;
            (self.values[assignment].iter()).find(|(index, _)| *index == property)
        };
        let Property { kind, default, .. } = self.properties[property];
        let value = match given() {
            None => return default,
            Some((_, formula))
                if formula.tape.instrs().len() == 1 && formula.numbers.len() == 1 =>
            {
                formula.numbers[0]
            }
            Some((_, formula)) => formula.value(&self.lattice.centre(cell()).to_array()),
        };
        match kind {
            PropertyKind::Real => value,
            _ => f64::from(value.round() as i32),
        }
    }
}

impl CellLayer<'_> {
    /// The indices of the cell at a place in [`Self::solids`].
    pub(super) fn cell(&self, place: usize) -> I64Vec3 {
        let mut cell = I64Vec3::splat((place / self.width) as i64);
        (cell[self.axis], cell[2 - self.axis]) = (self.index, (place % self.width) as i64);
        cell
    }
}
