//! Which points of the grid are inside. The grid is sparse: it holds only the bricks, cubes of
//! 4×4×4 cells, that the surface passes through.

use std::array::from_fn;

use glam::{DVec3, I64Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::octree::{OccupiedBlock, Octree, OctreeBlock, corner_offset, place_in_cube};
use crate::analysis::{Result, Work};
use crate::host::parallel;
use crate::scene::Bounds;
use crate::scene::parts::{PartList, Parts};

/// The cells along a brick's side. The bit masks here and in `contour` assume that it is 4.
pub const SIDE: usize = 4;
/// The grid is shifted by these shares of a cell, so that faces seldom lie on it.
const SHIFT: DVec3 = DVec3::new(0.4142, 0.3819, 0.5772);
/// Roughly the share of a mesh's time that finding the bricks takes, for reporting progress.
pub const PROGRESS_SHARE: f64 = 0.4;

/// The sparse grid.
pub struct Bricks {
    origin: DVec3,
    pub cell: f64,
    pub bricks: Vec<Brick>,
    /// The index in `bricks` of the brick at each place.
    numbers: FxHashMap<I64Vec3, usize>,
}

pub struct Brick {
    /// Its position in the grid, counted in bricks.
    pub place: I64Vec3,
    pub list: PartList,
    /// A bit for each of the 5 × 5 × 5 corners of its cells that is inside.
    signs: u128,
}

/// The one sign of each point of the grid. Two pruned lists may disagree on a point very near the
/// surface, which would open the mesh. So each point has one owner: the brick with the cell whose
/// lowest corner it is.
#[derive(Default)]
struct Signs {
    /// For each brick that was sampled, a bit for each point that it owns and that is inside.
    mixed: FxHashMap<I64Vec3, u64>,
    full: FxHashSet<OctreeBlock>,
    /// The greatest level of a block in `full`.
    highest_full: u32,
}

impl Bricks {
    pub fn find(parts: &Parts, loose_bounds: Bounds, cell: f64, work: &Work) -> Result<Self> {
        let mut grid = Self {
            origin: loose_bounds.min - (1.0 + SHIFT) * cell,
            cell,
            bricks: Vec::new(),
            numbers: FxHashMap::default(),
        };
        let leaf_size = DVec3::splat(cell * SIDE as f64);
        let octree = Octree {
            origin: grid.origin,
            leaf_size,
            extent: ((loose_bounds.max + cell - grid.origin) / leaf_size).as_i64vec3() + 1,
        };
        let batches = octree.walk(
            parts,
            work,
            |done| (work.progress)(PROGRESS_SHARE * done),
            |batch: &mut Vec<(OccupiedBlock, u64)>, sampler, found| {
                let mut inside = 0;
                if let (block, Some(list)) = &found {
                    let points: [_; SIDE.pow(3)] =
                        from_fn(|index| grid.point(block.corner, place_in_cube(index, SIDE)));
                    for (index, value) in sampler.values(list, &points)?.into_iter().enumerate() {
                        inside |= u64::from(value < 0.0) << index;
                    }
                }
                batch.push((found, inside));
                Ok(())
            },
        )?;
        let (mut signs, mut candidates) = (Signs::default(), Vec::new());
        for ((block, list), inside) in batches.into_iter().flatten() {
            if let Some(list) = list {
                signs.mixed.insert(block.corner, inside);
                candidates.push((block.corner, list));
            } else {
                signs.full.insert(block);
                signs.highest_full = signs.highest_full.max(block.level);
            }
        }
        grid.bricks = parallel::flat_map(candidates, |(place, list)| {
            Some(signs.brick(place, list)).filter(|brick| brick.is_mixed(EVERY_POINT))
        });
        grid.numbers = (grid.bricks.iter().map(|brick| brick.place).zip(0..)).collect();
        grid.follow_surface(&signs);
        Ok(grid)
    }

    /// Where a point of the brick at `place` lies.
    pub fn point(&self, place: I64Vec3, within: I64Vec3) -> DVec3 {
        self.origin + (place * SIDE as i64 + within).as_dvec3() * self.cell
    }

    /// The index in `bricks` of the brick at `place`.
    pub fn number(&self, place: I64Vec3) -> Option<usize> {
        self.numbers.get(&place).copied()
    }

    /// The numbers of the brick at `place` and of those that touch one corner of it, indexed like
    /// corners. `towards` is 1 for its highest corner and -1 for its lowest.
    pub fn around(&self, place: I64Vec3, towards: i64) -> [Option<usize>; 8] {
        from_fn(|index| self.number(place + corner_offset(index) * towards))
    }

    /// Adds a brick wherever the surface passes out of those that were found. That happens only if
    /// an `sdf` overstates its distance, so that pruning has dropped a brick in error.
    fn follow_surface(&mut self, signs: &Signs) {
        let faces: [(I64Vec3, u128); 6] = from_fn(|face| {
            let (axis, side) = (face / 2, (face % 2) as i64);
            let on_face = |n: &usize| place_in_cube(*n, SIDE + 1)[axis] == side * SIDE as i64;
            let points = (0..POINTS).filter(on_face).map(|n| 1 << n).sum();
            (I64Vec3::AXES[axis] * (2 * side - 1), points)
        });
        let mut next = 0;
        while next < self.bricks.len() {
            for (step, points) in faces {
                let brick = &self.bricks[next];
                let place = brick.place + step;
                if brick.is_mixed(points) && !self.numbers.contains_key(&place) {
                    self.numbers.insert(place, self.bricks.len());
                    self.bricks.push(signs.brick(place, brick.list.clone()));
                }
            }
            next += 1;
        }
    }
}

/// The corners of a brick's cells.
const POINTS: usize = (SIDE + 1).pow(3);
const EVERY_POINT: u128 = (1 << POINTS) - 1;

impl Brick {
    /// A bit for each corner of a cell that is inside.
    pub fn case(&self, cell: usize) -> usize {
        let first = cell % 4 + 5 * (cell / 4 % 4) + 25 * (cell / 16);
        let bits = (self.signs >> first) as usize;
        bits & 3 | (bits >> 5 & 3) << 2 | (bits >> 25 & 3) << 4 | (bits >> 30 & 3) << 6
    }

    /// Whether the points in this mask have both signs.
    fn is_mixed(&self, points: u128) -> bool {
        ![0, points].contains(&(self.signs & points))
    }
}

impl Signs {
    /// Gathers the signs of a brick's corners from it and from its seven higher neighbours.
    fn brick(&self, place: I64Vec3, list: PartList) -> Brick {
        let owners: [u64; 8] = from_fn(|index| self.owned_by(place + corner_offset(index)));
        let mut signs = 0;
        for (y, z) in (0..5).flat_map(|z| (0..5).map(move |y| (y, z))) {
            let (owner, row) = (2 * (y / 4) + 4 * (z / 4), 4 * (y % 4) + 16 * (z % 4));
            let bits = owners[owner] >> row & 15 | (owners[owner + 1] >> row & 1) << 4;
            signs |= u128::from(bits) << (5 * y + 25 * z);
        }
        Brick { place, list, signs }
    }

    /// The signs of the points that the brick at `place` owns.
    fn owned_by(&self, place: I64Vec3) -> u64 {
        let is_full = |level: u32| {
            let corner = place >> level << level;
            self.full.contains(&OctreeBlock { corner, level })
        };
        match self.mixed.get(&place) {
            Some(&inside) => inside,
            None if (0..=self.highest_full).any(is_full) => u64::MAX,
            None => 0,
        }
    }
}
