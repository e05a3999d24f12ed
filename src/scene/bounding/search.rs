//! Bounds, framing boxes and the lowest point of any shape, by interval subdivision on a budget.
//! Bounds never clip the shape, provided that it does not begin beyond [`HORIZON`].

use glam::DVec3;

use super::queue::CellQueue;
use super::subdivision::Subdivision;
use crate::scene::bounds::finite_or;
use crate::scene::parts::Parts;
use crate::scene::{Bounds, Shape};

/// A side of an endless box is searched for this far from the origin.
const HORIZON: f64 = 1e7;
/// The most work for one search, in the unit of `Pruner::spent`. It is small because a script runs
/// for each frame of an animation. A search that only refines known bounds gets a fraction.
const BUDGET: u64 = 1_200_000;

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
            let mut search = Subdivision::new(&parts, BUDGET);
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
        // The sides that were missing and that the search did not move in.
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
        // Search again within a nearer horizon. A side that moves with the horizon, as a
        // paraboloid's does, is really endless.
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
    pub(in crate::scene) fn framing_boxes(&self, boxes: Vec<Bounds>) -> Vec<Bounds> {
        // So many boxes follow the shape closely enough as they are.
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
        let mut search = Subdivision::new(&parts, BUDGET / 6);
        let tight = search.shrink(found);
        let mut cells = if tight.is_empty() {
            Vec::new()
        } else {
            search
                .occupied_cells(tight)
                .into_iter()
                .map(|(bounds, _)| bounds)
                .collect()
        };
        // Without this, a floor would count wherever it passes through the hull.
        if !boxes.is_empty() {
            cells.retain(|cell| {
                boxes
                    .iter()
                    .any(|bounds| !bounds.intersection(*cell).is_empty())
            });
        }
        if cells.is_empty() { vec![found] } else { cells }
    }

    /// The least z within some finite boxes, found by following the lowest cells down.
    pub(in crate::scene) fn lowest_point(&self, mut boxes: Vec<Bounds>) -> f64 {
        // Only so many of the lowest boxes are searched, and each is halved `LEVELS` times.
        const MOST_BOXES: usize = 32;
        const LEVELS: u32 = 13;
        let parts = Parts::new(self);
        let mut search = Subdivision::new(&parts, BUDGET / 12 + 40 * self.operations());
        let mut lowest = f64::INFINITY;
        let hull = Bounds::hull_of(boxes.iter().copied());
        boxes.sort_by(|a, b| a.min.z.total_cmp(&b.min.z));
        let mut pending = CellQueue::new(1e-9 * hull.size().z);
        for bounds in boxes.into_iter().take(MOST_BOXES) {
            pending.push((bounds, Some(parts.list().to_vec())), 0);
        }
        // Until half the budget is spent, this splits the cell whose bottom is lowest (best-first
        // search). Then it goes by the cells' tops, which favours small cells and so reaches an
        // answer soon. It runs over the budget only while it has no answer at all.
        while search.pruner.spent() < search.budget + if lowest.is_finite() { 0 } else { BUDGET } {
            if 2 * search.pruner.spent() > search.budget {
                pending.order_by_tops();
            }
            let Some((cell, level)) = pending.pop() else {
                break;
            };
            if level == LEVELS || cell.1.is_none() {
                lowest = lowest.min(cell.0.min.z);
                pending.keep_below(lowest - 1e-4 * hull.size().z);
                continue;
            }
            let mut children = Vec::new();
            search.split(cell, &mut children);
            for child in children
                .into_iter()
                .filter(|(bounds, _)| bounds.min.z < lowest)
            {
                pending.push(child, level + 1);
            }
        }
        if lowest.is_finite() {
            lowest
        } else {
            hull.min.z
        }
    }
}
