//! Builds the octree of cells, by halving each cell whose list is worth shortening.

use super::node::Node;
use crate::compile::boundary::cells::{BRICK_BITS, CELL_LEVELS};
use crate::diagnostic::Cancel;
use crate::field::Interval;
use crate::host::parallel;
use crate::scene::Bounds;
use crate::scene::parts::{
    Gradients, Influence, ListEntry, ListRoot, Part, PartList, Parts, Pruner,
};

/// The top so many levels are stored as one grid.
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

/// Refining goes down to this level, which fills one layer of bricks under the root's grid. A
/// second layer would cost each look-up another read, which is about what it would save.
const FINE_LEVELS: u32 = ROOT_BITS + BRICK_BITS;
/// Refining may take a few tenths of a second.
const FINE_BUDGET: f64 = 1e8;
/// It is higher, to keep what refining adds to the table within a few million entries.
const FINE_ENTRY_COST: f64 = 16.0;
const CELLS_PER_TASK: usize = 32;

pub struct TreeBuilder<'a> {
    pub parts: &'a Parts,
    /// Lists hold this far beyond their cells, to allow for the GPU's rounding.
    pub pad: f64,
    /// With none, the cells are as coarse as an animation needs.
    pub refinement: Option<&'a Refinement<'a>>,
}

/// What is needed to make the cells of a scene that stays.
pub struct Refinement<'a> {
    /// For formulas that repay the mean value form.
    pub gradients: Option<Gradients>,
    /// Ends the work early. The tree is then right, but coarser.
    pub cancel: &'a Cancel,
}

impl TreeBuilder<'_> {
    /// The tree over `cube`. A refined one is the coarse one with its cells split further.
    pub fn inside(&self, cube: Bounds) -> Node {
        let parts = self.parts;
        let earned =
            BUDGET_PER_PART * parts.parts.len() as f64 + BUDGET_PER_BLEND * parts.blends() as f64;
        let budget = (BASE_BUDGET + earned).min(MOST_BUDGET);
        let coarse = Self {
            refinement: None,
            ..*self
        };
        let mut root = coarse.node(cube, 0, parts.list().to_vec(), budget, &mut coarse.pruner());
        if self.refinement.is_some() {
            self.refine(&mut root, cube);
        }
        root
    }

    /// One cell for all the space around `cube`. Its list holds the endless parts.
    pub fn outside(&self, cube: Bounds) -> Node {
        let range = |part: &Part, reach| range_outside(part, reach, cube);
        Node::from(Pruner::new(self.parts).restrict(self.parts.list(), range))
    }

    fn pruner(&self) -> Pruner<'_> {
        let gradients = self.refinement.and_then(|it| it.gradients.as_ref());
        Pruner::new(self.parts).with_gradients(gradients)
    }

    /// Shares the budget among the cells by their area and the length of their lists.
    fn refine(&self, root: &mut Node, cube: Bounds) {
        let mut leaves = Vec::new();
        root.listed_cells(cube, 0, &mut leaves);
        leaves.retain(|(node, cell, level)| {
            matches!(node, Node::Listed(list) if self.is_worth_splitting(*cell, *level, list))
        });
        let weight = |node: &Node, level: u32| node.entries() as f64 * 0.25f64.powi(level as i32);
        let total: f64 = leaves
            .iter()
            .map(|(node, _, level)| weight(node, *level))
            .sum();
        parallel::for_each(leaves.chunks_mut(CELLS_PER_TASK), |leaves| {
            let mut pruner = self.pruner();
            for (node, cell, level) in leaves {
                let budget = FINE_BUDGET * weight(node, *level) / total;
                let cost = |part: usize| self.parts.parts[part].leaf().cost as f64;
                let split_cost = |part| cost(part) + 8.0 * FINE_ENTRY_COST;
                if let Node::Listed(list) = node
                    && budget > self.parts.indices(list).map(split_cost).sum()
                {
                    **node = self.node(*cell, *level, std::mem::take(list), budget, &mut pruner);
                }
            }
        });
        root.merge_all();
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
        let entry_cost = self.refinement.map_or(ENTRY_COST, |_| FINE_ENTRY_COST);
        let spent = (pruner.spent() - spent_before) as f64 + entry_cost * entries;
        // A child pays for its own split in advance, at the price that this one had for each entry.
        let share = (budget - spent) / entries.max(1.0);
        let affordable = share > spent / list.len() as f64 || level < 2;
        let split = |(octant, child): (usize, &mut Node), pruner: &mut Pruner| {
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
                split(child, &mut self.pruner())
            }),
            (true, false) => children
                .iter_mut()
                .enumerate()
                .for_each(|child| split(child, pruner)),
        }
        let mut node = Node::Split(children);
        node.merge();
        node
    }

    fn is_worth_splitting(&self, cell: Bounds, level: u32, list: &[ListEntry]) -> bool {
        let leaves = || {
            self.parts
                .indices(list)
                .map(|it| self.parts.parts[it].leaf())
        };
        let length = leaves().count();
        if let Some(refinement) = self.refinement {
            // A ray passes a lone convex part in one step, however large its cell.
            let is_settled = length == 1 && leaves().all(|leaf| leaf.convex);
            return level < FINE_LEVELS && !is_settled && !refinement.cancel.is_cancelled();
        }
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
        let formulas = || leaves().any(|leaf| !leaf.trust.lipschitz);
        level < CELL_LEVELS - 1
            && (level < FREE_LEVELS || crowded || (level < ROOT_BITS && formulas()))
    }
}

/// A part's range outside the cube: beyond `reach` if it stays well inside, and else unknown.
fn range_outside(part: &Part, reach: f64, cube: Bounds) -> Interval {
    let Influence { bounds, beyond } = Influence::new(part, reach);
    match bounds.is_empty() || cube.hull(bounds) == cube {
        true => beyond,
        false => Interval::EVERYTHING,
    }
}
