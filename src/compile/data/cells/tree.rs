//! Builds the octree of cells, by halving each cell whose list is worth shortening.

use crate::compile::boundary::cells::CELL_LEVELS;
use crate::field::Interval;
use crate::host::parallel;
use crate::scene::Bounds;
use crate::scene::parts::{ListEntry, ListRoot, Occupancy, Part, PartList, Parts, Pruner};

/// The top so many levels are stored as one grid, and tell where the picture can show anything.
pub const ROOT_BITS: u32 = 5;

/// Cells that the surface meets are split down to this level however short their lists, so that
/// rays skip most of the empty space.
const FREE_LEVELS: u32 = 4;

/// Above this level each child is a task for a thread. Below, tasks would be too small.
const PARALLEL_LEVELS: u32 = 3;

/// Scripts run for each frame of an animation, so work is rationed, in [`Pruner::spent`]'s unit.
const BASE_BUDGET: f64 = 250_000.0;
const BUDGET_PER_PART: f64 = 800.0;
/// Blends keep lists longer, and repay finer cells.
const BUDGET_PER_BLEND: f64 = 2_800.0;
/// This also keeps the table within the largest texture.
const MOST_BUDGET: f64 = 5e7;
/// The cost of storing one entry of a list.
const ENTRY_COST: f64 = 2.0;

pub enum Node {
    Empty,
    Full,
    Listed(PartList),
    Split(Box<[Node; 8]>),
}

impl From<Occupancy<'_>> for Node {
    fn from(verdict: Occupancy) -> Self {
        match verdict {
            Occupancy::Empty => Self::Empty,
            Occupancy::Full => Self::Full,
            Occupancy::Mixed(list) => Self::Listed(list.to_vec()),
        }
    }
}

impl Node {
    /// How many times it is halved at most.
    pub fn height(&self) -> u32 {
        match self {
            Self::Split(children) => 1 + children.iter().map(Self::height).max().unwrap_or(0),
            _ => 0,
        }
    }

    /// Hands `add` each cell that is not empty, going no more than `levels` down.
    pub fn gather_occupied(&self, cell: Bounds, levels: u32, add: &mut impl FnMut(Bounds)) {
        match self {
            Self::Empty => {}
            Self::Split(children) if levels > 0 => {
                for (octant, child) in children.iter().enumerate() {
                    child.gather_occupied(cell.octant(octant), levels - 1, add);
                }
            }
            _ => add(cell),
        }
    }

    fn entries(&self) -> usize {
        match self {
            Self::Listed(list) => list.len(),
            _ => 0,
        }
    }
}

pub struct TreeBuilder<'a> {
    pub parts: &'a Parts,
    /// Lists hold this far beyond their cells, to allow for the GPU's rounding.
    pub pad: f64,
}

impl TreeBuilder<'_> {
    /// The tree over `cube`.
    pub fn inside(&self, cube: Bounds) -> Node {
        let parts = self.parts;
        let earned =
            BUDGET_PER_PART * parts.parts.len() as f64 + BUDGET_PER_BLEND * parts.blends() as f64;
        let budget = (BASE_BUDGET + earned).min(MOST_BUDGET);
        let whole = parts.list().to_vec();
        self.node(cube, 0, whole, budget, &mut Pruner::new(parts))
    }

    /// One cell for all the space around `cube`. Its list holds the endless parts.
    pub fn outside(&self, cube: Bounds) -> Node {
        let range = |part: &Part, reach| range_outside(part, reach, cube);
        Node::from(Pruner::new(self.parts).restrict(self.parts.list(), range))
    }

    /// Each cell has its own share of the budget, so the tree does not depend on threads' timing.
    fn node(
        &self,
        cell: Bounds,
        level: u32,
        list: PartList,
        budget: f64,
        pruner: &mut Pruner,
    ) -> Node {
        if level > 0 && (budget <= 0.0 || !self.is_worth_splitting(cell, level, &list)) {
            return Node::Listed(list);
        }
        let spent_before = pruner.spent();
        let mut children = Box::new([const { Node::Empty }; 8]);
        pruner.split(cell, self.pad, &list, |octant, verdict| {
            children[octant] = verdict.into()
        });
        let entries = children.iter().map(Node::entries).sum::<usize>() as f64;
        let spent = (pruner.spent() - spent_before) as f64 + ENTRY_COST * entries;
        // A child pays for its own split in advance, at the price that this one had for each entry.
        let share = (budget - spent) / entries.max(1.0);
        let affordable = share > spent / list.len() as f64 || level < 2;
        let refine = |(octant, child): (usize, &mut Node), pruner: &mut Pruner| {
            if let Node::Listed(list) = child {
                let budget = share.max(1.0) * list.len() as f64;
                *child = self.node(
                    cell.octant(octant),
                    level + 1,
                    std::mem::take(list),
                    budget,
                    pruner,
                );
            }
        };
        match (affordable, level < PARALLEL_LEVELS) {
            (false, _) => {}
            (true, true) => parallel::for_each(children.iter_mut().enumerate(), |child| {
                refine(child, &mut Pruner::new(self.parts))
            }),
            (true, false) => children
                .iter_mut()
                .enumerate()
                .for_each(|child| refine(child, pruner)),
        }
        match &*children {
            all if all.iter().all(|child| matches!(child, Node::Empty)) => Node::Empty,
            all if all.iter().all(|child| matches!(child, Node::Full)) => Node::Full,
            _ => Node::Split(children),
        }
    }

    fn is_worth_splitting(&self, cell: Bounds, level: u32, list: &[ListEntry]) -> bool {
        let length = self.parts.indices(list).count();
        // In a cell as small as its blend, halving drops few more parts.
        let blend = match self.parts.tree(list) {
            ListRoot::Group(_, operands) => operands
                .skip(1)
                .map(|(_, blend)| blend)
                .fold(f64::INFINITY, f64::min),
            ListRoot::Part(_) => 0.0,
        };
        // Where parts meet, lists stop shrinking, so fine cells must be crowded to be split.
        let few = 2 << (level.saturating_sub(6) / 2 * 2);
        let crowded = length > few && cell.size().x > blend;
        // Empty space is dearer to cross with intervals, so it is cut closer around formulas.
        let formulas = || {
            self.parts
                .indices(list)
                .any(|index| !self.parts.parts[index].leaf().trust.lipschitz)
        };
        level < CELL_LEVELS - 1
            && (level < FREE_LEVELS || crowded || (level < ROOT_BITS && formulas()))
    }
}

/// A part's range outside the cube: beyond `reach` if it stays well inside, and else unknown.
fn range_outside(part: &Part, reach: f64, cube: Bounds) -> Interval {
    let level = reach
        + if part.negated {
            -part.offset
        } else {
            part.offset
        };
    let bounds = part
        .leaf()
        .bounds_at(level / part.placement.scale)
        .mapped(&part.placement.to_world);
    match (bounds.is_empty() || cube.hull(bounds) == cube, part.negated) {
        (false, _) => Interval::EVERYTHING,
        (true, false) => Interval::new(reach.next_up(), Interval::EVERYTHING.high),
        (true, true) => Interval::new(Interval::EVERYTHING.low, (-reach).next_down()),
    }
}
