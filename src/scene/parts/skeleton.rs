//! x

use glam::DVec3;

use super::Part;
use crate::field::Arithmetic;
use crate::host::stack::deep;
use crate::scene::{Combine, Paint};

#[derive(Debug, Default)]
pub struct Parts {
    pub parts: Vec<Part>,
    pub paints: Vec<Paint>,
    pub(super) terms: Vec<Term>,
    pub(super) list: List,
}

/// A skeleton or what is left of it in one cell: a tree, with each group before its operands.
pub type List = Vec<Entry>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub(super) term: u32,
    /// The term in whose place it stands, once the groups around it have no other operands left.
    pub(super) place: u32,
    /// The number of entries under it.
    pub(super) descendants: u32,
}

/// The root of a list.
pub enum Tree<'a> {
    /// An index into [`Parts::parts`].
    Part(usize),
    Group(Combine, Operands<'a>),
}

/// Each operand's list, with the radius of the blend that joins it to those before it.
#[derive(Clone)]
pub struct Operands<'a> {
    parts: &'a Parts,
    rest: &'a [Entry],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub role: Role,
    /// The radius of the blend that joins it to the operands before it.
    pub blend: f64,
    /// How far it must be behind another operand to have no effect on their group.
    pub margin: f64,
    /// Only values between `-below` and `above` can move the surface or colour it.
    pub above: f64,
    pub below: f64,
    /// Whether another operand takes its paint from this one.
    pub lends_paint: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    Part(u32),
    Group(Combine),
}

impl Parts {
    /// The whole skeleton.
    pub fn list(&self) -> &[Entry] {
        &self.list
    }

    /// The number of smooth joins.
    pub fn blends(&self) -> usize {
        self.terms.iter().filter(|term| term.blend > 0.0).count()
    }

    pub fn tree<'a>(&'a self, list: &'a [Entry]) -> Tree<'a> {
        match self.terms[list[0].term as usize].role {
            Role::Part(index) => Tree::Part(index as usize),
            Role::Group(combine) => Tree::Group(
                combine,
                Operands {
                    parts: self,
                    rest: &list[1..],
                },
            ),
        }
    }

    /// The index of each part in a list.
    pub fn indices(&self, list: &[Entry]) -> impl Iterator<Item = usize> {
        list.iter()
            .filter_map(|entry| match self.terms[entry.term as usize].role {
                Role::Part(index) => Some(index as usize),
                Role::Group(_) => None,
            })
    }

    /// The field of a list. In the list's cell it has the shape's sign, and near the surface its
    /// value. `registers` is scratch space.
    pub fn evaluate<T: Arithmetic>(
        &self,
        list: &[Entry],
        point: &[T; 3],
        registers: &mut Vec<T>,
    ) -> T {
        match self.tree(list) {
            Tree::Part(index) => self.parts[index].evaluate(point, registers),
            Tree::Group(combine, operands) => deep(|| {
                let values = operands
                    .map(|(operand, blend)| (self.evaluate(operand, point, registers), blend));
                let whole =
                    values.reduce(|(a, _), (b, blend)| (combine.join(&a, &b, blend), blend));
                whole.map_or_else(|| T::literal(combine.neutral()), |(value, _)| value)
            }),
        }
    }

    /// The part that decides the field of a list at `point`, and that field as if nothing blended.
    pub fn deciding_part(&self, list: &[Entry], point: DVec3) -> Option<(&Part, f64)> {
        match self.tree(list) {
            Tree::Part(index) => Some((
                &self.parts[index],
                self.parts[index].evaluate(&point.to_array(), &mut Vec::new()),
            )),
            Tree::Group(combine, operands) => deep(|| {
                let decided =
                    operands.filter_map(|(operand, _)| self.deciding_part(operand, point));
                decided.min_by(|a, b| (a.1 * combine.sign()).total_cmp(&(b.1 * combine.sign())))
            }),
        }
    }
}

impl<'a> Iterator for Operands<'a> {
    type Item = (&'a [Entry], f64);

    fn next(&mut self) -> Option<Self::Item> {
        let first = self.rest.first()?;
        let (operand, rest) = self.rest.split_at(first.descendants as usize + 1);
        self.rest = rest;
        Some((operand, self.parts.terms[first.place as usize].blend))
    }
}
