//! Finds the cells of a grid that a surface may pass through.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec3, I64Vec3};

use super::sampler::Probe;
use super::{Result, Work};
use crate::host::parallel;
use crate::scene::Bounds;
use crate::scene::parts::{Entry, List, Parts};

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
pub struct Block {
    pub corner: I64Vec3,
    pub level: u32,
}

/// A block, and the list that gives the surface in it, or none if it is full.
pub type Found = (Block, Option<List>);

impl Octree {
    /// Visits each full block, and each leaf that may hold surface. They are shared out among many
    /// tallies, which come back in a fixed order. `progress` hears the share that is done.
    pub fn walk<T: Default + Send>(
        &self,
        parts: &Parts,
        work: &Work,
        progress: impl Fn(f64) + Sync,
        visit: impl Fn(&mut T, &mut Probe, Found) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        const TASKS: usize = 128;
        let is_open = |(block, list): &Found| block.level > 0 && list.is_some();
        let mut tasks = vec![self.root(parts)];
        while tasks.len() < TASKS && tasks.iter().any(is_open) {
            let children = parallel::try_map(tasks, |found| match &found {
                (block, Some(list)) if block.level > 0 => {
                    self.split(&mut Probe::new(parts, work), *block, list)
                }
                _ => Ok(vec![found]),
            })?;
            tasks = children.into_iter().flatten().collect();
        }
        let (done, count) = (AtomicUsize::new(0), tasks.len());
        let run = |found| {
            let mut tally = T::default();
            self.descend(&mut Probe::new(parts, work), found, &mut |probe, found| {
                visit(&mut tally, probe, found)
            })?;
            progress(done.fetch_add(1, Ordering::Relaxed) as f64 / count as f64);
            Ok(tally)
        };
        parallel::try_map(tasks, run)
    }

    pub fn bounds(&self, Block { corner, level }: Block) -> Bounds {
        let place = |corner: I64Vec3| self.origin + corner.as_dvec3() * self.leaf_size;
        Bounds::new(place(corner), place(corner + (1 << level)))
    }

    pub fn root(&self, parts: &Parts) -> Found {
        let side = (self.extent.max_element().max(1) as u64).next_power_of_two();
        let (corner, level) = (I64Vec3::ZERO, side.ilog2());
        (Block { corner, level }, Some(parts.list().to_vec()))
    }

    /// Like [`Self::walk`], under one block and on this thread.
    pub fn descend(
        &self,
        probe: &mut Probe,
        found: Found,
        visit: &mut impl FnMut(&mut Probe, Found) -> Result<()>,
    ) -> Result<()> {
        match &found {
            (block, Some(list)) if block.level > 0 => (self.split(probe, *block, list)?)
                .into_iter()
                .try_for_each(|child| self.descend(probe, child, visit)),
            _ => visit(probe, found),
        }
    }

    fn split(&self, probe: &mut Probe, block: Block, list: &[Entry]) -> Result<Vec<Found>> {
        // Slopes are taken from points just outside a leaf.
        let pad = 1e-3 * self.leaf_size.min_element();
        let level = block.level - 1;
        let children = probe.split(self.bounds(block), pad, list)?.into_iter();
        let children = children.map(|(octant, list)| {
            let corner = block.corner + (corner_offset(octant) << level);
            (Block { corner, level }, list)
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
