//! Where a shape lies, found by interval search. The answer never clips the shape, provided that
//! it does not begin beyond [`HORIZON`].

use std::array::from_fn;

use glam::DVec3;

use super::parts::{List, Parts, Pruner, Verdict};
use super::{Bounds, Shape};
use crate::field::Interval;

/// A side of an endless box is searched for this far from the origin.
const HORIZON: f64 = 1e7;
/// The most work for one search, in [`Pruner::spent`]'s unit. Scripts run for each frame of an
/// animation. A search that only refines known bounds gets a fraction.
const BUDGET: u64 = 1_200_000;
/// How many cells may be split at once, which sets how tightly a flat face is found.
const MOST_CELLS: usize = 1200;

impl Shape {
    /// A box that holds the shape: within a few percent for distances, looser for polynomials.
    pub fn search_bounds(&self) -> Bounds {
        let known = self.bounds();
        if known.is_empty() {
            return Bounds::NOTHING;
        }
        let parts = Parts::new(self);
        let within = |horizon: f64| {
            let start = Bounds::new(
                finite_or(known.min, known.max.min(DVec3::ZERO) - horizon),
                finite_or(known.max, known.min.max(DVec3::ZERO) + horizon),
            );
            let mut search = Search::new(&parts, BUDGET);
            (
                start,
                search.shrink(if known.is_finite() {
                    start
                } else {
                    search.trim(start)
                }),
            )
        };
        let (start, far) = within(HORIZON);
        let open = |found: Bounds| {
            (
                found.min.cmple(start.min) & !known.min.is_finite_mask(),
                found.max.cmpge(start.max) & !known.max.is_finite_mask(),
            )
        };
        let (open_min, open_max) = open(far);
        if far.is_empty() || !(open_min | open_max).any() {
            return far;
        }
        // A side that moves with the horizon, as a paraboloid's does, is no side at all.
        let (_, near) = within(HORIZON / 100.0);
        let steady = |far: DVec3, near_side: DVec3, open: glam::BVec3| {
            let scale = finite_or(near.size(), DVec3::ZERO).min(near_side.abs() + 1.0);
            (far - near_side).abs().cmple(scale) & !open
        };
        Bounds::new(
            DVec3::select(steady(far.min, near.min, open_min), far.min, known.min),
            DVec3::select(steady(far.max, near.max, open_max), far.max, known.max),
        )
    }

    /// Finite boxes that follow the bounded shapes closely enough to frame them. Where nothing is
    /// bounded, one box around a likely middle. `boxes` are the finite ones of [`Self::boxes`].
    pub(super) fn cover(&self, boxes: Vec<Bounds>) -> Vec<Bounds> {
        const MANY_BOXES: usize = 64;
        if boxes.len() > MANY_BOXES {
            return boxes;
        }
        let found = if boxes.is_empty() {
            self.search_bounds()
        } else {
            Bounds::hull_of(boxes.iter().copied())
        };
        if !found.is_finite() {
            return vec![found.or_nearby()];
        }
        let parts = Parts::new(self);
        let mut search = Search::new(&parts, BUDGET / 6);
        let tight = search.shrink(found);
        let mut cells = if tight.is_empty() {
            Vec::new()
        } else {
            search
                .fill(tight)
                .into_iter()
                .map(|(bounds, _)| bounds)
                .collect()
        };
        // Without this, a floor would count wherever it passes through the hull.
        if !boxes.is_empty() {
            cells.retain(|cell| boxes.iter().any(|bounds| !bounds.meet(*cell).is_empty()));
        }
        if cells.is_empty() { vec![found] } else { cells }
    }

    /// The least z within some finite boxes, found by following the lowest cells down.
    pub(super) fn lowest_point(&self, mut boxes: Vec<Bounds>) -> f64 {
        const MOST_BOXES: usize = 32;
        const LEVELS: u32 = 13;
        let parts = Parts::new(self);
        let mut search = Search::new(&parts, BUDGET / 12 + 40 * self.operations());
        let mut lowest = f64::INFINITY;
        let hull = Bounds::hull_of(boxes.iter().copied());
        boxes.sort_by(|a, b| a.min.z.total_cmp(&b.min.z));
        let mut pending: Vec<_> = boxes
            .into_iter()
            .take(MOST_BOXES)
            .map(|bounds| ((bounds, Some(parts.list().to_vec())), 0))
            .collect();
        // First the lowest cell of all, until the budget is half spent; then straight down from those.
        while search.pruner.spent() < search.budget + if lowest.is_finite() { 0 } else { BUDGET } {
            let diving = 2 * search.pruner.spent() > search.budget;
            let height = |index: &usize| {
                let ((bounds, _), level): &(Cell, u32) = &pending[*index];
                (if diving { bounds.max.z } else { bounds.min.z })
                    - 1e-9 * hull.size().z * f64::from(*level)
            };
            let Some(best) = (0..pending.len()).min_by(|a, b| height(a).total_cmp(&height(b)))
            else {
                break;
            };
            let (cell, level) = pending.swap_remove(best);
            if level == LEVELS || cell.1.is_none() {
                lowest = lowest.min(cell.0.min.z);
                pending.retain(|((bounds, _), _)| bounds.min.z < lowest - 1e-4 * hull.size().z);
                continue;
            }
            let mut children = Vec::new();
            search.split(cell, &mut children);
            pending.extend(
                children
                    .into_iter()
                    .filter(|(bounds, _)| bounds.min.z < lowest)
                    .map(|child| (child, level + 1)),
            );
        }
        if lowest.is_finite() {
            lowest
        } else {
            hull.min.z
        }
    }
}

impl Bounds {
    /// This box with its missing sides filled in, near the origin.
    pub fn or_nearby(self) -> Self {
        const USUAL_SIZE: f64 = 6.0;
        if self.is_empty() {
            return Self::centred(DVec3::splat(USUAL_SIZE / 2.0));
        }
        let size = (4.0 * finite_or(self.size(), DVec3::ZERO).max_element()).max(0.0);
        let size = if size > 0.0 { size } else { USUAL_SIZE };
        let min = finite_or(
            self.min,
            (self.max - size / 2.0).min(DVec3::splat(-size / 2.0)),
        );
        Self::new(
            min,
            finite_or(self.max, (min + size / 2.0).max(DVec3::splat(size / 2.0))),
        )
    }
}

fn finite_or(value: DVec3, fallback: DVec3) -> DVec3 {
    DVec3::select(value.is_finite_mask(), value, fallback)
}

struct Search<'a> {
    parts: &'a Parts,
    pruner: Pruner<'a>,
    budget: u64,
}

/// A cell that the shape may touch. Its list is `None` if it is full.
type Cell = (Bounds, Option<List>);

impl<'a> Search<'a> {
    fn new(parts: &'a Parts, budget: u64) -> Self {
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
    fn trim(&self, mut bounds: Bounds) -> Bounds {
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

    fn shrink(&mut self, mut bounds: Bounds) -> Bounds {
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
    fn fill(&mut self, bounds: Bounds) -> Vec<Cell> {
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

    fn split(&mut self, cell: Cell, cells: &mut Vec<Cell>) {
        let (bounds, Some(list)) = &cell else {
            return cells.push(cell);
        };
        self.pruner
            .split(*bounds, 0.0, list, |octant, verdict| match verdict {
                Verdict::Empty => {}
                Verdict::Full => cells.push((bounds.octant(octant), None)),
                Verdict::Mixed(list) => cells.push((bounds.octant(octant), Some(list.to_vec()))),
            });
    }
}
