//! The priority queue of the search for a shape's lowest point.

use std::collections::BTreeSet;

use super::subdivision::OccupiedCell;

/// Gives the lowest cell first. A flat underside leaves tens of thousands of cells waiting.
pub struct CellQueue {
    /// Each with the number of times that it has been halved.
    cells: Vec<(OccupiedCell, u32)>,
    /// Each cell's height, and its index in `cells`.
    order: BTreeSet<(i64, usize)>,
    by_tops: bool,
    /// Each halving counts as this much lower, so that of level cells the smallest comes first.
    level_bonus: f64,
}

impl CellQueue {
    /// It starts with the cells in the order of their bottoms.
    pub fn new(level_bonus: f64) -> Self {
        Self {
            cells: Vec::new(),
            order: BTreeSet::new(),
            by_tops: false,
            level_bonus,
        }
    }

    pub fn push(&mut self, cell: OccupiedCell, level: u32) {
        self.cells.push((cell, level));
        self.order.insert(self.key(self.cells.len() - 1));
    }

    pub fn pop(&mut self) -> Option<(OccupiedCell, u32)> {
        let (_, index) = self.order.pop_first()?;
        // The last cell moves into its place.
        let (height, last) = self.key(self.cells.len() - 1);
        if self.order.remove(&(height, last)) {
            self.order.insert((height, index));
        }
        Some(self.cells.swap_remove(index))
    }

    pub fn order_by_tops(&mut self) {
        if !std::mem::replace(&mut self.by_tops, true) {
            self.sort();
        }
    }

    /// Drops the cells that do not reach below `height`.
    pub fn keep_below(&mut self, height: f64) {
        self.cells.retain(|((bounds, _), _)| bounds.min.z < height);
        self.sort();
    }

    fn sort(&mut self) {
        self.order = (0..self.cells.len()).map(|index| self.key(index)).collect();
    }

    fn key(&self, index: usize) -> (i64, usize) {
        let ((bounds, _), level) = &self.cells[index];
        let side = if self.by_tops { bounds.max } else { bounds.min };
        let bits = (side.z - self.level_bonus * f64::from(*level))
            .to_bits()
            .cast_signed();
        // The bits of negative floats run backwards.
        (if bits < 0 { bits ^ i64::MAX } else { bits }, index)
    }
}
