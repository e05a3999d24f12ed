//! The booleans over a shape's parts, stored as a list in pre-order, and how to evaluate one.

use glam::DVec3;

use super::{Influence, Part};
use crate::field::Arithmetic;
use crate::host::stack::deep;
use crate::scene::{Combine, Paint};

/// A flattened shape.
#[derive(Debug, Default)]
pub struct Parts {
    pub parts: Vec<Part>,
    /// Functions of the position in the world. The first is unset.
    pub paints: Vec<Paint>,
    /// What is known of each node of the whole skeleton. Entries of all lists point into this.
    pub(super) nodes: Vec<SkeletonNode>,
    pub(super) list: PartList,
    /// For each of `nodes` that is a part. They lie together, so that a long list is quick to read.
    pub(super) influences: Vec<Option<Influence>>,
}

/// A skeleton or what is left of it in one cell: a tree, with each group before its operands.
pub type PartList = Vec<ListEntry>;

/// One node of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ListEntry {
    /// An index into [`Parts::nodes`].
    pub(super) node: u32,
    /// The node whose blend and window apply to it. When pruning leaves a group one operand, that
    /// operand replaces the group and takes over its `place`.
    pub(super) place: u32,
    /// The number of entries under it.
    pub(super) descendants: u32,
}

/// The root of a list.
pub enum ListRoot<'a> {
    /// An index into [`Parts::parts`].
    Part(usize),
    Group(Combine, Operands<'a>),
}

/// Each operand's list, with the radius of the blend that joins it to those before it.
#[derive(Clone)]
pub struct Operands<'a> {
    parts: &'a Parts,
    rest: &'a [ListEntry],
}

/// A node of the whole skeleton, with how it joins its group.
#[derive(Clone, Copy, Debug)]
pub(super) struct SkeletonNode {
    pub role: NodeRole,
    /// The radius of the blend that joins it to the operands before it.
    pub blend: f64,
    /// How much farther than another operand it must be to have no effect on their group.
    pub margin: f64,
    /// Its window: only values between `-below` and `above` can move the surface or colour it.
    pub above: f64,
    pub below: f64,
    /// Whether another operand takes its paint from this one.
    pub lends_paint: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum NodeRole {
    Part(u32),
    Group(Combine),
}

impl SkeletonNode {
    /// How far from the surface of its part that part's values matter.
    pub(super) fn reach(&self, part: &Part) -> f64 {
        if part.negated && self.below.is_finite() {
            self.below
        } else {
            self.above
        }
    }
}

impl Parts {
    /// The whole skeleton.
    pub fn list(&self) -> &[ListEntry] {
        &self.list
    }

    /// The number of smooth joins.
    pub fn blends(&self) -> usize {
        self.nodes.iter().filter(|node| node.blend > 0.0).count()
    }

    /// The root of a list, which must not be empty.
    pub fn tree<'a>(&'a self, list: &'a [ListEntry]) -> ListRoot<'a> {
        match self.nodes[list[0].node as usize].role {
            NodeRole::Part(index) => ListRoot::Part(index as usize),
            NodeRole::Group(combine) => ListRoot::Group(
                combine,
                Operands {
                    parts: self,
                    rest: &list[1..],
                },
            ),
        }
    }

    /// The index of each part in a list.
    pub fn indices(&self, list: &[ListEntry]) -> impl Iterator<Item = usize> {
        list.iter()
            .filter_map(|entry| match self.nodes[entry.node as usize].role {
                NodeRole::Part(index) => Some(index as usize),
                NodeRole::Group(_) => None,
            })
    }

    /// The field of a list. In the list's cell it has the shape's sign, and near the surface its
    /// value. `registers` is scratch space.
    pub fn evaluate<T: Arithmetic>(
        &self,
        list: &[ListEntry],
        point: &[T; 3],
        registers: &mut Vec<T>,
    ) -> T {
        match self.tree(list) {
            ListRoot::Part(index) => self.parts[index].evaluate(point, registers),
            ListRoot::Group(combine, operands) => deep(|| {
                let values = operands
                    .map(|(operand, blend)| (self.evaluate(operand, point, registers), blend));
                let whole =
                    values.reduce(|(a, _), (b, blend)| (combine.join(&a, &b, blend), blend));
                whole.map_or_else(|| T::literal(combine.neutral()), |(value, _)| value)
            }),
        }
    }

    /// The part that decides the field of a list at `point`, and that field as if nothing blended.
    pub fn deciding_part(&self, list: &[ListEntry], point: DVec3) -> Option<(&Part, f64)> {
        match self.tree(list) {
            ListRoot::Part(index) => Some((
                &self.parts[index],
                self.parts[index].evaluate(&point.to_array(), &mut Vec::new()),
            )),
            ListRoot::Group(combine, operands) => deep(|| {
                let decided =
                    operands.filter_map(|(operand, _)| self.deciding_part(operand, point));
                decided.min_by(|a, b| (a.1 * combine.sign()).total_cmp(&(b.1 * combine.sign())))
            }),
        }
    }
}

impl<'a> Iterator for Operands<'a> {
    type Item = (&'a [ListEntry], f64);

    fn next(&mut self) -> Option<Self::Item> {
        let first = self.rest.first()?;
        let (operand, rest) = self.rest.split_at(first.descendants as usize + 1);
        self.rest = rest;
        Some((operand, self.parts.nodes[first.place as usize].blend))
    }
}
