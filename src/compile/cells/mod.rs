//! Divides space into cells, each with the short list of parts that matter there.

mod packing;

use glam::DVec3;
use rayon::prelude::*;

pub(super) use packing::Usage;

use super::stage::Stage;
use super::table::Table;
use crate::field::Interval;
use crate::scene::Bounds;
use crate::scene::parts::{Entry, List, Part, Parts, Pruner, Tree, Verdict};
use packing::Packed;

const LEVELS: u32 = 12;
const ROOT_BITS: u32 = 5;

/// Scripts run for each frame of an animation, so the work is rationed, in [`Pruner::spent`]'s unit.
const BASE_BUDGET: f64 = 250_000.0;
const BUDGET_PER_PART: f64 = 800.0;
/// Blends keep lists longer, and repay finer cells.
const BUDGET_PER_BLEND: f64 = 2_800.0;
/// This also keeps the table within the largest texture.
const MOST_BUDGET: f64 = 5e7;

#[derive(Debug)]
pub struct Cells {
    pub words: Vec<u32>,
    /// The cube's least corner.
    pub corner: DVec3,
    /// The finest cells in one unit of length.
    pub density: f64,
    /// The words of the root and of the space around the cube, and the root's bits on each axis.
    pub header: [u32; 3],
    /// Coarse cells that hold all that is solid, unless that is endless.
    pub occupied: Option<Vec<Bounds>>,
    /// Holds all that is solid.
    pub hull: Bounds,
}

/// No cells, and nothing known.
impl Default for Cells {
    fn default() -> Self {
        Self {
            words: Vec::new(),
            corner: DVec3::ZERO,
            density: 0.0,
            header: [0; 3],
            occupied: None,
            hull: Bounds::EVERYTHING,
        }
    }
}

enum Node {
    Empty,
    Full,
    Listed(List),
    Split(Box<[Node; 8]>),
}

impl Cells {
    pub(super) fn new(parts: &Parts, stage: &Stage, table: &mut Table) -> (Self, Usage) {
        let side = stage.focus.size().max_element() * if stage.is_endless() { 1.25 } else { 1.001 };
        let cube = Bounds::around(stage.focus.centre(), DVec3::splat(side / 2.0));
        let density = f64::from(1 << LEVELS) / side;
        let builder = Builder {
            parts,
            pad: 0.05 / density + 2.0 * stage.grain(),
        };
        let earned =
            BUDGET_PER_PART * parts.parts.len() as f64 + BUDGET_PER_BLEND * parts.blends() as f64;
        let budget = (BASE_BUDGET + earned).min(MOST_BUDGET);
        let root = builder.node(
            cube,
            0,
            parts.list().to_vec(),
            budget,
            &mut Pruner::new(parts),
        );
        let around = Node::from(
            Pruner::new(parts)
                .restrict(parts.list(), |part, reach| range_outside(part, reach, cube)),
        );

        let Packed {
            words,
            header,
            usage,
        } = Packed::new(parts, &root, &around, table);
        let occupied = (!stage.is_endless()).then(|| {
            let mut occupied = Vec::new();
            root.gather_occupied(cube, ROOT_BITS, &mut |cell| {
                occupied.push(cell.grown(builder.pad))
            });
            occupied
        });
        let hull = occupied
            .as_ref()
            .filter(|cells| !cells.is_empty())
            .map_or(Bounds::EVERYTHING, |cells| {
                Bounds::hull_of(cells.iter().copied())
            });
        (
            Self {
                words,
                corner: cube.min,
                density,
                header,
                occupied,
                hull,
            },
            usage,
        )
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

impl From<Verdict<'_>> for Node {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Empty => Self::Empty,
            Verdict::Full => Self::Full,
            Verdict::Mixed(list) => Self::Listed(list.to_vec()),
        }
    }
}

impl Node {
    fn height(&self) -> u32 {
        match self {
            Self::Split(children) => 1 + children.iter().map(Self::height).max().unwrap_or(0),
            _ => 0,
        }
    }

    fn gather_occupied(&self, cell: Bounds, levels: u32, add: &mut impl FnMut(Bounds)) {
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

struct Builder<'a> {
    parts: &'a Parts,
    /// Lists hold this far beyond their cells, to allow for the GPU's rounding.
    pad: f64,
}

impl Builder<'_> {
    /// Each cell has its own share of the budget, so the tree does not depend on threads' timing.
    fn node(&self, cell: Bounds, level: u32, list: List, budget: f64, pruner: &mut Pruner) -> Node {
        const PARALLEL_LEVELS: u32 = 3;
        const ENTRY_COST: f64 = 2.0;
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
            (true, true) => children
                .par_iter_mut()
                .enumerate()
                .for_each(|child| refine(child, &mut Pruner::new(self.parts))),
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

    fn is_worth_splitting(&self, cell: Bounds, level: u32, list: &[Entry]) -> bool {
        let length = self.parts.indices(list).count();
        // In a cell as small as its blend, halving drops few more parts.
        let blend = match self.parts.tree(list) {
            Tree::Group(_, operands) => operands
                .skip(1)
                .map(|(_, blend)| blend)
                .fold(f64::INFINITY, f64::min),
            Tree::Part(_) => 0.0,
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
        level < LEVELS - 1 && (level < 4 || crowded || (level < ROOT_BITS && formulas()))
    }
}
