//! x

use std::array::from_fn;

use crate::field::Interval;
use crate::scene::Bounds;
use crate::scene::parts::{List, Parts, Pruner};

/// How many cells may be split at once, which sets how tightly a flat face is found.
const MOST_CELLS: usize = 1200;

pub struct Search<'a> {
    parts: &'a Parts,
    pub pruner: Pruner<'a>,
    pub budget: u64,
}

/// A cell that the shape may touch. Its list is `None` if it is full.
pub type Cell = (Bounds, Option<List>);

impl<'a> Search<'a> {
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
        const ROUNDS: usize = 4;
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

    pub fn shrink(&mut self, mut bounds: Bounds) -> Bounds {
        const MOST_ROUNDS: usize = 40;
        for _ in 0..MOST_ROUNDS {
            let tighter = self.peel(bounds);
            if tighter.is_empty() {
                return Bounds::NOTHING;
            }
            let settled = tighter.size().cmpge(bounds.size() * 0.8).all();
            bounds = tighter;
            if settled {
                break;
            }
        }
        bounds
    }

    /// Splits the cells on the outside of the hull, again and again.
    fn peel(&mut self, mut hull: Bounds) -> Bounds {
        const MOST_LEVELS: usize = 64;
        let mut cells: Vec<Cell> = vec![(hull, Some(self.parts.list().to_vec()))];
        for _ in 0..MOST_LEVELS {
            let outer = |(bounds, list): &Cell| {
                let coarse = bounds.size().cmpgt(hull.size() / 256.0);
                list.is_some()
                    && ((bounds.min.cmple(hull.min) | bounds.max.cmpge(hull.max)) & coarse).any()
            };
            let (outer, inner): (Vec<Cell>, Vec<Cell>) = cells.into_iter().partition(outer);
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
    pub fn fill(&mut self, bounds: Bounds) -> Vec<Cell> {
        const LEVELS: usize = 5;
        let mut cells: Vec<Cell> = vec![(bounds, Some(self.parts.list().to_vec()))];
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

    pub fn split(&mut self, cell: Cell, cells: &mut Vec<Cell>) {
        let (bounds, Some(list)) = &cell else {
            return cells.push(cell);
        };
        self.pruner
            .split_occupied(*bounds, 0.0, list, |octant, list| {
                cells.push((bounds.octant(octant), list));
            });
    }
}
