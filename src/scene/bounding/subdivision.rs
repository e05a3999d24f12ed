//! Shrinks a box around a shape from outside, by discarding cells that intervals prove empty.

use std::array::from_fn;

use crate::field::Interval;
use crate::scene::Bounds;
use crate::scene::parts::{PartList, Parts, Pruner};

/// The most cells that one level may split, which sets how tightly a flat face is found.
const MOST_CELLS: usize = 1200;

/// An octree subdivision of one shape, which stops when its budget is spent.
pub struct Subdivision<'a> {
    parts: &'a Parts,
    pub pruner: Pruner<'a>,
    /// In the unit of [`Pruner::spent`].
    pub budget: u64,
}

/// A cell that the shape may touch. Its list is `None` if it is full.
pub type OccupiedCell = (Bounds, Option<PartList>);

impl<'a> Subdivision<'a> {
    pub fn new(parts: &'a Parts, budget: u64) -> Self {
        Self {
            parts,
            pruner: Pruner::new(parts),
            budget,
        }
    }

    fn is_spent(&self) -> bool {
        self.pruner.spent() > self.budget
    }

    /// Moves each side in past the thickest slab that is empty as a whole. That takes a few
    /// evaluations however far it goes, so it suits formulas too large for the budget.
    pub fn trim(&self, mut bounds: Bounds) -> Bounds {
        // Each round tries eight cuts at once, and narrows the range that is left ninefold.
        const ROUNDS: usize = 4;
        // Nearer to the origin than this, cuts are spaced evenly and not by their logarithm.
        const FINEST: f64 = 1e-6;
        let mut registers = Vec::new();
        for (axis, upper) in (0..3).flat_map(|axis| [(axis, true), (axis, false)]) {
            // Cuts are evenly spaced in the logarithm of their distance from the origin.
            let [low, high] =
                [bounds.min[axis], bounds.max[axis]].map(|side| (side / FINEST).asinh());
            let (mut clear, mut blocked) = if upper { (high, low) } else { (low, high) };
            for _ in 0..ROUNDS {
                let cut = |lane: usize| clear + (blocked - clear) * (lane + 1) as f64 / 9.0;
                let mut slabs =
                    from_fn(|axis| [Interval::new(bounds.min[axis], bounds.max[axis]); 8]);
                for (lane, slab) in slabs[axis].iter_mut().enumerate() {
                    *(if upper { &mut slab.low } else { &mut slab.high }) =
                        cut(lane).sinh() * FINEST;
                }
                let empty = self
                    .parts
                    .evaluate(self.parts.list(), &slabs, &mut registers)
                    .iter()
                    .take_while(|range| range.low > 0.0)
                    .count();
                let Some(last) = empty.checked_sub(1) else {
                    blocked = cut(0);
                    continue;
                };
                (clear, blocked) = (cut(last), cut(empty));
                (if upper {
                    &mut bounds.max
                } else {
                    &mut bounds.min
                })[axis] = clear.sinh() * FINEST;
            }
        }
        bounds
    }

    /// Repeats [`Self::refine_hull`] on its own result, whose cells are finer, until that gains
    /// little.
    pub fn shrink(&mut self, mut bounds: Bounds) -> Bounds {
        // A round that leaves each side this share of its length is the last.
        const SETTLED: f64 = 0.8;
        const MOST_ROUNDS: usize = 40;
        for _ in 0..MOST_ROUNDS {
            let tighter = self.refine_hull(bounds);
            if tighter.is_empty() {
                return Bounds::NOTHING;
            }
            let settled = tighter.size().cmpge(bounds.size() * SETTLED).all();
            bounds = tighter;
            if settled {
                break;
            }
        }
        bounds
    }

    /// The hull of the cells that may hold the shape. Only cells that touch the hull's sides can
    /// move it, so only those are split.
    fn refine_hull(&mut self, mut hull: Bounds) -> Bounds {
        // A cell is fine enough once so many would span the hull.
        const RESOLUTION: f64 = 256.0;
        const MOST_LEVELS: usize = 64;
        let mut cells: Vec<OccupiedCell> = vec![(hull, Some(self.parts.list().to_vec()))];
        for _ in 0..MOST_LEVELS {
            let outer = |(bounds, list): &OccupiedCell| {
                let coarse = bounds.size().cmpgt(hull.size() / RESOLUTION);
                list.is_some()
                    && ((bounds.min.cmple(hull.min) | bounds.max.cmpge(hull.max)) & coarse).any()
            };
            let (outer, inner): (Vec<OccupiedCell>, Vec<OccupiedCell>) =
                cells.into_iter().partition(outer);
            if outer.is_empty() || outer.len() > MOST_CELLS || self.is_spent() {
                break;
            }
            cells = inner;
            outer
                .into_iter()
                .for_each(|cell| self.split(cell, &mut cells));
            hull = Bounds::hull_of(cells.iter().map(|(bounds, _)| *bounds));
        }
        hull
    }

    /// The cells of a grid over `bounds` that the shape may touch.
    pub fn occupied_cells(&mut self, bounds: Bounds) -> Vec<OccupiedCell> {
        const LEVELS: usize = 5;
        let mut cells: Vec<OccupiedCell> = vec![(bounds, Some(self.parts.list().to_vec()))];
        let start = self.pruner.spent();
        for _ in 0..LEVELS {
            // The next level costs about three times all those before it.
            if 4 * (self.pruner.spent() - start) < self.budget {
                std::mem::take(&mut cells)
                    .into_iter()
                    .for_each(|cell| self.split(cell, &mut cells));
            }
        }
        cells
    }

    /// Appends the octants that are not empty, or the cell itself if it is full.
    pub fn split(&mut self, cell: OccupiedCell, cells: &mut Vec<OccupiedCell>) {
        let (bounds, Some(list)) = &cell else {
            return cells.push(cell);
        };
        self.pruner
            .split_occupied(*bounds, 0.0, list, |octant, list| {
                cells.push((bounds.octant(octant), list));
            });
    }
}
