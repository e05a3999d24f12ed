//! The leaves of the tree: one formula each, with what is known of it.

use std::sync::Arc;

use glam::DVec3;

use super::Trust;
use crate::field::{Expr, Formula, Tape};
use crate::scene::Bounds;

/// A shape that is one formula: a primitive, a user's formula, or a subtree made into one.
#[derive(Clone, Debug)]
pub struct Leaf {
    pub formula: Formula,
    /// The primitive that it is, if it is one.
    pub definition: Option<&'static PrimitiveDefinition>,
    /// Holds the points where the field is negative.
    pub bounds: Bounds,
    pub trust: Trust,
    /// Whether the field never falls as a point moves along an axis away from the bounds' centre,
    /// and is the same on both sides.
    pub symmetric: bool,
    /// Whether the field is convex, as the exact distance to a convex shape is. Rays then step by
    /// its tangents, which is much faster.
    pub convex: bool,
    /// Whether it is a flat shape that was given a height.
    pub extruded: bool,
    /// See [`Tape::cost`].
    pub cost: u64,
}

/// A primitive's mathematics, with names for its numbers.
#[derive(Debug)]
pub struct PrimitiveDefinition {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub tape: Arc<Tape>,
}

impl Leaf {
    /// A leaf from any field, with no bounds yet.
    pub(in crate::scene) fn of_field(field: Expr, trust: Trust) -> Self {
        let formula = Formula::new(&[field]);
        Self {
            cost: formula.tape.cost(),
            formula,
            definition: None,
            bounds: Bounds::EVERYTHING,
            trust,
            symmetric: false,
            convex: false,
            extruded: false,
        }
    }

    /// A primitive with these numbers for its parameters, and no bounds yet.
    pub(in crate::scene) fn defined(
        definition: &'static PrimitiveDefinition,
        numbers: Vec<f64>,
    ) -> Self {
        Self {
            formula: Formula {
                tape: definition.tape.clone(),
                numbers,
            },
            definition: Some(definition),
            bounds: Bounds::EVERYTHING,
            trust: Trust::DISTANCE,
            symmetric: false,
            convex: false,
            extruded: false,
            cost: definition.tape.instrs().len() as u64,
        }
    }

    /// The normal, if this is a plane.
    pub fn plane_normal(&self) -> Option<DVec3> {
        self.definition
            .filter(|definition| definition.name == "plane")
            .map(|_| DVec3::from_slice(&self.formula.numbers[1..]))
    }

    /// A box that holds the points where the field is below `level`.
    pub fn bounds_at(&self, level: f64) -> Bounds {
        if level > 0.0 && self.bounds != Bounds::NOTHING {
            self.bounds.grown(level * self.trust.slack)
        } else {
            self.bounds
        }
    }
}
