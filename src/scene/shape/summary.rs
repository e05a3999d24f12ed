//! What is known of a whole subtree, worked out once as each node is made.

use super::{Combine, Leaf, Trust};
use crate::field::smooth_min;
use crate::scene::{Paint, Placement, TransformClass};

#[derive(Clone, Copy, Debug)]
pub struct Summary {
    /// The number of leaves, counting a shared one each time that it is used.
    pub parts: u64,
    /// The size of the field as written.
    pub operations: u64,
    /// The work of one evaluation, which also counts the turns of loops and the edges of outlines.
    pub cost: u64,
    /// Whether it is a prism along z that stands for a shape in the plane. An empty boolean or a
    /// drawing may be either.
    pub flat: Option<bool>,
    pub trust: Trust,
    /// How far the blends of a union, and of unions directly in it, can lower the field.
    pub blend_depth: f64,
    /// Whether any node has paint.
    pub painted: bool,
    /// Whether any leaf is a formula with steps.
    pub steps: bool,
    /// Whether any node is a drawing.
    pub drawn: bool,
}

impl Summary {
    /// That of a boolean with no operands.
    const EMPTY: Self = Self {
        // Even an empty node counts as a part, or doubling one would slip past every limit on size.
        parts: 1,
        operations: 1,
        cost: 1,
        flat: None,
        trust: Trust::DISTANCE,
        blend_depth: 0.0,
        painted: false,
        steps: false,
        drawn: false,
    };

    /// A drawing has no field, so it adds as little as any node can.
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
            blend_depth: 0.0,
            painted: false,
            steps: !leaf.trust.lipschitz && leaf.formula.tape.jumps(),
            drawn: false,
        }
    }

    pub(super) fn complemented(&self) -> Self {
        Self {
            blend_depth: 0.0,
            ..self.plus(1)
        }
    }

    pub(super) fn placed(&self, placement: &Placement) -> Self {
        let trust = match placement.class {
            TransformClass::Affine => self.trust.loosened(placement.unevenness),
            _ => self.trust,
        };
        Self {
            trust,
            blend_depth: self.blend_depth * placement.scale,
            ..self.plus(3)
        }
    }

    pub(super) fn painted_with(&self, paint: &Paint) -> Self {
        Self {
            painted: true,
            ..self.plus(paint.operations())
        }
    }

    /// The same with so many more operations.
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
            blend_depth: if union {
                -smooth_min(-a.blend_depth, -b.blend_depth, blend)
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
