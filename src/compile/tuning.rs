//! Chooses the sort of shader that draws a still scene fastest, by estimates in operations.

use super::data::ListStatistics;
use super::kinds::Kinds;
use crate::scene::parts::Parts;

/// What it costs to fetch one entry of a list.
const ENTRY_COST: f64 = 150.0;

/// What it costs to place one inlined part and to join it.
const JOIN_COST: f64 = 8.0;

/// Up to this cost, walking through cells takes longer than evaluating the whole tree.
const CHEAP_SCENE: f64 = 1000.0;

/// More parts than this take too long to compile, however well they would run, unless nearly all
/// are of different kinds and must be compiled anyway.
const MOST_INLINED: usize = 64;

/// From this cost on, the compile of an unrolled series takes longer than it could save.
const LONG_SERIES: f64 = 1500.0;

/// With more parts than this, cells are as fine as refining could afford to make them.
const MOST_REFINED: usize = 20_000;

pub enum Tuning {
    /// The whole tree is code, and there are no cells.
    Inlined,
    /// The whole tree is code, and cells serve only to skip empty space.
    InlinedWithCells,
    /// Each cell's list is data.
    Listed,
}

impl Tuning {
    pub fn gains_from_refining(&self, parts: &Parts, kinds: &Kinds) -> bool {
        // With no cells to walk, finer ones only let rays start nearer. That matters to intervals.
        let is_indifferent = matches!(self, Self::Inlined) && kinds.are_distances();
        !is_indifferent && parts.parts.len() <= MOST_REFINED
    }

    pub fn choose(parts: &Parts, kinds: &Kinds, has_series: bool, lists: &ListStatistics) -> Self {
        let costs = parts.parts.iter().map(|part| part.leaf().cost as f64);
        let whole: f64 = costs.map(|cost| cost + JOIN_COST).sum();
        // Neighbouring pixels run in step, so each may pay for every kind's branch at every entry.
        let listed = lists.mean_length * (ENTRY_COST + kinds.cost() as f64);
        let few = parts.parts.len() <= MOST_INLINED || kinds.fields.len() * 4 > parts.parts.len();
        let beats_lists = few && whole < listed;
        // Inlined numbers cannot be read by a loop, and without the loop a series compiles slowly.
        if has_series && whole > LONG_SERIES {
            return Self::Listed;
        }
        if whole < CHEAP_SCENE {
            Self::Inlined
        } else if beats_lists {
            Self::InlinedWithCells
        } else {
            Self::Listed
        }
    }
}
