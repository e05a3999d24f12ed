//! What is known of a whole subtree, worked out once as each node is made.

use super::{Combine, Leaf, Trust};
use crate::field::smooth_min;
use crate::scene::{Motion, Paint, Placement};

#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub parts: u64,
    pub operations: u64,
    pub cost: u64,
    /// Whether it is a prism along z that stands for a shape in the plane. An empty boolean may be
    /// either.
    pub flat: Option<bool>,
    pub trust: Trust,
    /// How far the blends of a union, and of unions directly in it, can lower the field.
    pub sag: f64,
    pub painted: bool,
    pub steps: bool,
    pub drawn: bool,
}

impl Summary {
    const EMPTY: Self = Self {
        // Even an empty node counts as a part, or doubling one would slip past every limit on size.
        parts: 1,
        operations: 1,
        cost: 1,
        flat: None,
        trust: Trust::DISTANCE,
        sag: 0.0,
        painted: false,
        steps: false,
        drawn: false,
    };

    pub(super) const DRAWING: Self = Self {
        drawn: true,
        ..Self::EMPTY
    };

    pub(super) fn of_leaf(leaf: &Leaf) -> Self {
        Self {
            parts: 1,
            operations: leaf.formula.tape.instrs().len() as u64,
            cost: leaf.cost.max(leaf.formula.tape.instrs().len() as u64),
            flat: Some(false),
            trust: leaf.trust,
            sag: 0.0,
            painted: false,
            steps: !leaf.trust.lipschitz && leaf.formula.tape.jumps(),
            drawn: false,
        }
    }

    pub(super) fn complemented(&self) -> Self {
        Self {
            sag: 0.0,
            ..self.plus(1)
        }
    }

    pub(super) fn placed(&self, placement: &Placement) -> Self {
        let trust = match placement.motion {
            Motion::Stretch => self.trust.loosened(placement.unevenness),
            _ => self.trust,
        };
        Self {
            trust,
            sag: self.sag * placement.scale,
            ..self.plus(3)
        }
    }

    pub(super) fn painted_with(&self, paint: &Paint) -> Self {
        Self {
            painted: true,
            ..self.plus(paint.operations())
        }
    }

    pub(super) fn plus(&self, operations: u64) -> Self {
        Self {
            operations: self.operations.saturating_add(operations),
            cost: self.cost.saturating_add(operations),
            ..*self
        }
    }

    pub(super) fn of_boolean(
        combine: Combine,
        blend: f64,
        operands: impl Iterator<Item = Self>,
    ) -> Self {
        let union = combine == Combine::Union;
        let whole = operands.reduce(|a, b| Self {
            parts: a.parts.saturating_add(b.parts),
            operations: a.operations.saturating_add(b.operations).saturating_add(1),
            cost: a.cost.saturating_add(b.cost).saturating_add(1),
            flat: a.flat.max(b.flat),
            trust: Trust {
                lipschitz: a.trust.lipschitz && b.trust.lipschitz,
                metric: a.trust.metric && b.trust.metric,
                slack: a.trust.slack.max(b.trust.slack),
            },
            sag: if union {
                -smooth_min(-a.sag, -b.sag, blend)
            } else {
                0.0
            },
            painted: a.painted || b.painted,
            steps: a.steps || b.steps,
            drawn: a.drawn || b.drawn,
        });
        whole.unwrap_or(Self::EMPTY)
    }
}
