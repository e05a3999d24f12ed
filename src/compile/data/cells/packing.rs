//! Stores the tree of cells as the nodes that `shaders/boundary/cells.wesl` lays out.

use rustc_hash::FxHashMap;

use super::node::Node;
use super::tree::ROOT_BITS;
use crate::compile::boundary::cells::{
    BRICK_BITS, CELL_LEVELS, NODE_BRICK, NODE_EMPTY, NODE_FULL, NODE_LISTED, NODE_SIZE_BITS,
    NODE_TAG_BITS,
};
use crate::compile::data::sequence::{Joins, Step, sequence};
use crate::compile::data::table::Table;
use crate::scene::Combine;
use crate::scene::parts::{ListEntry, Parts};

#[derive(Debug, Default)]
pub struct PackedTree {
    /// The children of the root and of all bricks.
    pub nodes: Vec<u32>,
    pub root_node: u32,
    /// The root has two to this power children along each axis.
    pub root_bits: u32,
    /// The node for all the space around the cube.
    pub outside_node: u32,
}

/// What the lists turned out to be like.
#[derive(Default)]
pub struct ListStatistics {
    pub deepest_stack: usize,
    pub joins: Joins,
    /// The parts in a list, averaged over the surface's area.
    pub mean_length: f64,
}

impl PackedTree {
    /// The lists go into `table`.
    pub(super) fn new(
        parts: &Parts,
        root: &Node,
        outside: &Node,
        table: &mut Table,
    ) -> (Self, ListStatistics) {
        let constants = [Combine::Union, Combine::Intersection]
            .map(|combine| table.add_list(&[Step::PushNeutral(combine)]));
        let (words, lists, steps, statistics) = Default::default();
        let mut packer = Packer {
            parts,
            table,
            constants,
            words,
            lists,
            steps,
            statistics,
            area: 0.0,
        };
        let root_bits = root.height().clamp(1, ROOT_BITS);
        let packed = Self {
            root_node: packer.brick(root, CELL_LEVELS, root_bits),
            outside_node: packer.word(outside, 0),
            root_bits,
            nodes: packer.words,
        };
        packer.statistics.mean_length /= packer.area.max(1.0);
        (packed, packer.statistics)
    }
}

struct Packer<'a> {
    parts: &'a Parts,
    table: &'a mut Table,
    /// The lists of empty and of full cells.
    constants: [u32; 2],
    words: Vec<u32>,
    /// Where each distinct list lies in the table. Many cells share one.
    lists: FxHashMap<&'a [ListEntry], u32>,
    /// Scratch space.
    steps: Vec<Step>,
    statistics: ListStatistics,
    /// The sum of one face of each listed cell, which stands for the area of the surface.
    area: f64,
}

impl<'a> Packer<'a> {
    /// The word of a node whose size is `2^size`.
    fn word(&mut self, node: &'a Node, size: u32) -> u32 {
        match node {
            Node::Empty => pack(NODE_EMPTY, size, self.constants[0]),
            Node::Full => pack(NODE_FULL, size, self.constants[1]),
            Node::Listed(list) => {
                let area = 4f64.powi(size as i32);
                self.area += area;
                self.statistics.mean_length += area * self.parts.indices(list).count() as f64;
                pack(NODE_LISTED, size, self.list(list))
            }
            Node::Split(_) => self.brick(node, size, BRICK_BITS),
        }
    }

    fn brick(&mut self, node: &'a Node, size: u32, bits: u32) -> u32 {
        let start = self.words.len();
        self.words.resize(start + (1 << (3 * bits)), 0);
        self.fill(node, size, start, bits, bits);
        pack(NODE_BRICK, size - bits, start as u32)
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

    fn list(&mut self, list: &'a [ListEntry]) -> u32 {
        *self.lists.entry(list).or_insert_with(|| {
            self.steps.clear();
            self.statistics.deepest_stack =
                self.statistics
                    .deepest_stack
                    .max(sequence(self.parts, list, &mut self.steps));
            self.statistics.joins.add(self.parts, &self.steps);
            self.table.add_list(&self.steps)
        })
    }
}

fn pack(tag: u32, size: u32, index: u32) -> u32 {
    tag | size << NODE_TAG_BITS | index << (NODE_TAG_BITS + NODE_SIZE_BITS)
}
