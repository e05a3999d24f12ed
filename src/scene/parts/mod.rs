//! A shape as a flat list of parts under a skeleton of booleans, and that skeleton pruned to cells.
//!
//! Placements, offsets, complements and paints are all pushed down into the parts, so the skeleton
//! has only unions and intersections.

mod flatten;
mod prune;

use glam::DVec3;

pub use prune::{Pruner, Verdict};

use super::{Combine, Form, Leaf, Paint, Placement, Shape};
use crate::diagnostic::Span;
use crate::field::{Arithmetic, Binary};
use crate::host::stack::deep;

#[derive(Debug, Default)]
pub struct Parts {
    pub parts: Vec<Part>,
    pub paints: Vec<Paint>,
    terms: Vec<Term>,
    list: List,
}

/// A leaf in the world. Its field is `sign * placement.scale * leaf(local point) - offset`.
#[derive(Debug)]
pub struct Part {
    shape: Shape,
    pub placement: Placement,
    pub negated: bool,
    pub offset: f64,
    /// An index into [`Parts::paints`].
    pub paint: u32,
    /// Whether it takes the paint of the shape that it cuts.
    pub borrows_paint: bool,
    /// The innermost call of the script that made it.
    pub origin: Option<Span>,
}

/// A skeleton or what is left of it in one cell: a tree, with each group before its operands.
pub type List = Vec<Entry>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    term: u32,
    /// The term in whose place it stands, once the groups around it have no other operands left.
    place: u32,
    /// The number of entries under it.
    descendants: u32,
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
struct Term {
    role: Role,
    /// The radius of the blend that joins it to the operands before it.
    blend: f64,
    /// How far it must be behind another operand to have no effect on their group.
    margin: f64,
    /// Only values between `-below` and `above` can move the surface or colour it.
    above: f64,
    below: f64,
    /// Whether another operand takes its paint from this one.
    lends_paint: bool,
}

#[derive(Clone, Copy, Debug)]
enum Role {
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

impl Part {
    pub fn leaf(&self) -> &Leaf {
        match self.shape.form() {
            Form::Leaf(leaf) => leaf,
            _ => unreachable!("only leaves become parts"),
        }
    }

    /// What the leaf's field is multiplied by.
    pub fn factor(&self) -> f64 {
        if self.negated {
            -self.placement.scale
        } else {
            self.placement.scale
        }
    }

    #[inline]
    pub fn evaluate<T: Arithmetic>(&self, point: &[T; 3], registers: &mut Vec<T>) -> T {
        let local = self
            .leaf()
            .formula
            .value_in(&self.placement.local_point(point), registers);
        T::binary(
            Binary::Sub,
            &T::binary(Binary::Mul, &local, &T::number(self.factor())),
            &T::number(self.offset),
        )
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
