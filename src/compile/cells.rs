//! Divides space into cells, each with the short list of parts that matter there.
//!
//! The tree is built by halving, and stored with wide nodes so that a look-up takes few reads: a
//! root of up to 32³ words, then bricks of 4³. A word holds, from its low end: two bits for empty,
//! full, listed or brick; four for the base-2 logarithm of the cell's size (of a brick, its
//! children's), in 4,096ths of the cube; and the first quad of its list or first word of its brick.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sequence::{Joins, Step, sequence};
use super::stage::Stage;
use super::table::Table;
use crate::field::Interval;
use crate::scene::parts::{Entry, List, Part, Parts, Pruner, Tree, Verdict};
use crate::scene::{Bounds, Combine};

const LEVELS: u32 = 12;
const ROOT_BITS: u32 = 5;
const BRICK_BITS: u32 = 2;

/// Scripts run for each frame of an animation, so the work is rationed, in [`Pruner::spent`]'s unit.
const BASE_BUDGET: f64 = 250_000.0;
const BUDGET_PER_PART: f64 = 800.0;
/// Blends keep lists longer, and repay finer cells.
const BUDGET_PER_BLEND: f64 = 2_800.0;
/// This also keeps the table within the largest texture.
const MOST_BUDGET: f64 = 5e7;

const EMPTY: u32 = 0;
const FULL: u32 = 1;
const LISTED: u32 = 2;
const BRICK: u32 = 3;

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

/// What the lists turned out to be like.
#[derive(Default)]
pub(super) struct Usage {
    pub deepest_stack: usize,
    pub joins: Joins,
    /// The parts in a list, averaged over the surface's area.
    pub mean_length: f64,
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

        let constant = |table: &mut Table, combine| table.add_list(&[Step::Open(Err(combine))]);
        let constants =
            [Combine::Union, Combine::Intersection].map(|combine| constant(table, combine));
        let (words, lists, steps, usage) = Default::default();
        let mut store = Store {
            parts,
            table,
            constants,
            words,
            lists,
            steps,
            usage,
            area: 0.0,
        };
        let bits = root.height().clamp(1, ROOT_BITS);
        let header = [
            store.brick(&root, LEVELS, bits),
            store.word(&around, 0),
            bits,
        ];
        let usage = Usage {
            mean_length: store.usage.mean_length / store.area.max(1.0),
            ..store.usage
        };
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
                words: store.words,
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

struct Store<'a> {
    parts: &'a Parts,
    table: &'a mut Table,
    /// The lists of empty and of full cells.
    constants: [u32; 2],
    words: Vec<u32>,
    lists: FxHashMap<&'a [Entry], u32>,
    steps: Vec<Step>,
    usage: Usage,
    area: f64,
}

impl<'a> Store<'a> {
    /// The word of a node whose size is `2^size`.
    fn word(&mut self, node: &'a Node, size: u32) -> u32 {
        match node {
            Node::Empty => pack(EMPTY, size, self.constants[0]),
            Node::Full => pack(FULL, size, self.constants[1]),
            Node::Listed(list) => {
                let area = 4f64.powi(size as i32);
                self.area += area;
                self.usage.mean_length += area * self.parts.indices(list).count() as f64;
                pack(LISTED, size, self.list(list))
            }
            Node::Split(_) => self.brick(node, size, BRICK_BITS),
        }
    }

    fn brick(&mut self, node: &'a Node, size: u32, bits: u32) -> u32 {
        let start = self.words.len();
        self.words.resize(start + (1 << (3 * bits)), 0);
        self.fill(node, size, start, bits, bits);
        pack(BRICK, size - bits, start as u32)
    }

    /// Writes `node` into the `2^span` words a side that begin at `at`, in a brick of `2^bits`.
    fn fill(&mut self, node: &'a Node, size: u32, at: usize, span: u32, bits: u32) {
        let offset = |[x, y, z]: [usize; 3]| x + (y << bits) + (z << (2 * bits));
        if let (Node::Split(children), 1..) = (node, span) {
            for (octant, child) in children.iter().enumerate() {
                let corner = [0, 1, 2].map(|axis| ((octant >> axis) & 1) << (span - 1));
                self.fill(child, size - 1, at + offset(corner), span - 1, bits);
            }
            return;
        }
        let word = self.word(node, size);
        for row in 0..1usize << (2 * span) {
            let start = at + offset([0, row & ((1 << span) - 1), row >> span]);
            self.words[start..start + (1 << span)].fill(word);
        }
    }

    fn list(&mut self, list: &'a [Entry]) -> u32 {
        *self.lists.entry(list).or_insert_with(|| {
            self.steps.clear();
            self.usage.deepest_stack =
                self.usage
                    .deepest_stack
                    .max(sequence(self.parts, list, &mut self.steps));
            self.usage.joins.add(self.parts, &self.steps);
            self.table.add_list(&self.steps)
        })
    }
}

fn pack(tag: u32, size: u32, index: u32) -> u32 {
    tag | size << 2 | index << 6
}
