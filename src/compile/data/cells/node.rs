//! A node of the octree of cells, before it is packed.

use crate::scene::Bounds;
use crate::scene::parts::{Occupancy, PartList};

#[derive(PartialEq)]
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

    /// The length of its own list.
    pub fn entries(&self) -> usize {
        match self {
            Self::Listed(list) => list.len(),
            _ => 0,
        }
    }

    /// Gathers each node that has a list, with its cell and its level.
    pub fn listed_cells<'a>(
        &'a mut self,
        cell: Bounds,
        level: u32,
        found: &mut Vec<(&'a mut Self, Bounds, u32)>,
    ) {
        match self {
            Self::Empty | Self::Full => {}
            Self::Listed(_) => found.push((self, cell, level)),
            Self::Split(children) => {
                for (octant, child) in children.iter_mut().enumerate() {
                    child.listed_cells(cell.octant(octant), level + 1, found);
                }
            }
        }
    }

    /// Undoes a split whose children are all alike, since it only gives rays more walls to cross.
    pub fn merge(&mut self) {
        if let Self::Split(children) = self
            && !matches!(children[0], Self::Split(_))
            && children[1..].iter().all(|child| *child == children[0])
        {
            *self = std::mem::replace(&mut children[0], Self::Empty);
        }
    }

    /// The same throughout the tree.
    pub fn merge_all(&mut self) {
        if let Self::Split(children) = self {
            children.iter_mut().for_each(Self::merge_all);
            self.merge();
        }
    }
}
