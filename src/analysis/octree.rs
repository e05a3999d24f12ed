//! An octree over a grid, which finds the cells that a surface may pass through. It is walked and
//! never stored.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec3, I64Vec3};

use super::sampler::FieldSampler;
use super::{Result, Work};
use crate::host::parallel;
use crate::scene::Bounds;
use crate::scene::parts::{ListEntry, PartList, Parts};

/// A grid of leaves, from `origin` on.
#[derive(Clone, Copy)]
pub struct Octree {
    pub origin: DVec3,
    pub leaf_size: DVec3,
    /// The number of leaves along each axis.
    pub extent: I64Vec3,
}

/// A cube of `2^level` leaves on a side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct OctreeBlock {
    pub corner: I64Vec3,
    pub level: u32,
}

/// A block that is not empty, with the list that gives the surface in it, or none if it is full.
pub type OccupiedBlock = (OctreeBlock, Option<PartList>);

impl Octree {
    /// Visits each full block, and each leaf that may hold surface, on all threads. Each task has
    /// an accumulator of its own, and those come back in a fixed order. `progress` gets the share
    /// that is done.
    pub fn walk<T: Default + Send>(
        &self,
        parts: &Parts,
        work: &Work,
        progress: impl Fn(f64) + Sync,
        visit: impl Fn(&mut T, &mut FieldSampler, OccupiedBlock) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        // Enough to keep all cores busy. It is fixed, so that sums do not depend on their number.
        const TASKS: usize = 128;
        let is_open = |(block, list): &OccupiedBlock| block.level > 0 && list.is_some();
        let mut tasks = vec![self.root(parts)];
        while tasks.len() < TASKS && tasks.iter().any(is_open) {
            let children = parallel::try_map(tasks, |found| match &found {
                (block, Some(list)) if block.level > 0 => {
                    self.split(&mut FieldSampler::new(parts, work), *block, list)
                }
                _ => Ok(vec![found]),
            })?;
            tasks = children.into_iter().flatten().collect();
        }
        let (done, count) = (AtomicUsize::new(0), tasks.len());
        let run = |found| {
            let mut accumulator = T::default();
            self.descend(
                &mut FieldSampler::new(parts, work),
                found,
                &mut |sampler, found| visit(&mut accumulator, sampler, found),
            )?;
            progress(done.fetch_add(1, Ordering::Relaxed) as f64 / count as f64);
            Ok(accumulator)
        };
        parallel::try_map(tasks, run)
    }

    pub fn bounds(&self, OctreeBlock { corner, level }: OctreeBlock) -> Bounds {
        let place = |corner: I64Vec3| self.origin + corner.as_dvec3() * self.leaf_size;
        Bounds::new(place(corner), place(corner + (1 << level)))
    }

    /// The block that holds the whole grid.
    pub fn root(&self, parts: &Parts) -> OccupiedBlock {
        let side = (self.extent.max_element().max(1) as u64).next_power_of_two();
        let (corner, level) = (I64Vec3::ZERO, side.ilog2());
        (OctreeBlock { corner, level }, Some(parts.list().to_vec()))
    }

    /// Like [`Self::walk`], under one block and on this thread.
    pub fn descend(
        &self,
        sampler: &mut FieldSampler,
        found: OccupiedBlock,
        visit: &mut impl FnMut(&mut FieldSampler, OccupiedBlock) -> Result<()>,
    ) -> Result<()> {
        match &found {
            (block, Some(list)) if block.level > 0 => (self.split(sampler, *block, list)?)
                .into_iter()
                .try_for_each(|child| self.descend(sampler, child, visit)),
            _ => visit(sampler, found),
        }
    }

    fn split(
        &self,
        sampler: &mut FieldSampler,
        block: OctreeBlock,
        list: &[ListEntry],
    ) -> Result<Vec<OccupiedBlock>> {
        // Slopes are taken from points just outside a leaf.
        let pad = 1e-3 * self.leaf_size.min_element();
        let level = block.level - 1;
        let children = sampler.split(self.bounds(block), pad, list)?.into_iter();
        let children = children.map(|(octant, list)| {
            let corner = block.corner + (corner_offset(octant) << level);
            (OctreeBlock { corner, level }, list)
        });
        Ok(children
            .filter(|(child, _)| child.corner.cmplt(self.extent).all())
            .collect())
    }
}

/// Corner `index` of the unit cube, numbered as in [`Bounds::corner`].
pub fn corner_offset(index: usize) -> I64Vec3 {
    I64Vec3::from_array([0, 1, 2].map(|axis| (index as i64 >> axis) & 1))
}

/// Place `index` of a cube of `side` places, with x running fastest.
pub fn place_in_cube(index: usize, side: usize) -> I64Vec3 {
    I64Vec3::from_array([index % side, index / side % side, index / side / side].map(|n| n as i64))
}
