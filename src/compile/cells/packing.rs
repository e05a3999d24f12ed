//! Stores the tree of cells as the words that `cells.wgsl` reads.
//!
//! The tree is built by halving, and stored with wide nodes so that a look-up takes few reads: a
//! root of up to 32³ words, then bricks of 4³. A word holds, from its low end: two bits for empty,
//! full, listed or brick; four for the base-2 logarithm of the cell's size (of a brick, its
//! children's), in 4,096ths of the cube; and the first quad of its list or first word of its brick.

use rustc_hash::FxHashMap;

use super::{LEVELS, Node, ROOT_BITS};
use crate::compile::sequence::{Joins, Step, sequence};
use crate::compile::table::Table;
use crate::scene::Combine;
use crate::scene::parts::{Entry, Parts};

const BRICK_BITS: u32 = 2;

const EMPTY: u32 = 0;
const FULL: u32 = 1;
const LISTED: u32 = 2;
const BRICK: u32 = 3;

pub struct Packed {
    pub words: Vec<u32>,
    pub header: [u32; 3],
    pub usage: Usage,
}

/// What the lists turned out to be like.
#[derive(Default)]
pub struct Usage {
    pub deepest_stack: usize,
    pub joins: Joins,
    /// The parts in a list, averaged over the surface's area.
    pub mean_length: f64,
}

impl Packed {
    /// `around` is the space outside the cube. The lists go into `table`.
    pub(super) fn new(parts: &Parts, root: &Node, around: &Node, table: &mut Table) -> Self {
        let constants = [Combine::Union, Combine::Intersection]
            .map(|combine| table.add_list(&[Step::Open(Err(combine))]));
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
        let header = [store.brick(root, LEVELS, bits), store.word(around, 0), bits];
        store.usage.mean_length /= store.area.max(1.0);
        Self {
            words: store.words,
            header,
            usage: store.usage,
        }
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
