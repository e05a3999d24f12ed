//! What is known of a whole subtree, worked out once as each node is made.

use super::{Boolean, Combine, Form, Motion, Trust};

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
    pub fn of(form: &Form) -> Self {
        match form {
            Form::Leaf(leaf) => Self {
                parts: 1,
                operations: leaf.formula.tape.instrs().len() as u64,
                cost: leaf.cost.max(leaf.formula.tape.instrs().len() as u64),
                flat: Some(false),
                trust: leaf.trust,
                sag: 0.0,
                painted: false,
                steps: !leaf.trust.lipschitz && leaf.formula.tape.jumps(),
                drawn: false,
            },
            Form::Boolean(boolean) => Self::of_boolean(boolean),
            Form::Complement(child) => Self {
                sag: 0.0,
                ..child.summary().plus(1)
            },
            Form::Placed(placement, child) => {
                let inner = child.summary();
                let stretches = placement.motion == Motion::Stretch;
                let trust = if stretches {
                    inner.trust.loosened(placement.unevenness)
                } else {
                    inner.trust
                };
                Self {
                    trust,
                    sag: inner.sag * placement.scale,
                    ..inner.plus(3)
                }
            }
            Form::Offset(_, child) => child.summary().plus(1),
            Form::Painted(paint, child) => Self {
                painted: true,
                ..child.summary().plus(paint.operations())
            },
        }
    }

    fn plus(&self, operations: u64) -> Self {
        Self {
            operations: self.operations.saturating_add(operations),
            cost: self.cost.saturating_add(operations),
            ..*self
        }
    }

    fn of_boolean(boolean: &Boolean) -> Self {
        let nothing = Self {
            parts: 0,
            operations: 1,
            cost: 1,
            flat: None,
            trust: Trust::DISTANCE,
            sag: 0.0,
            painted: false,
            steps: false,
            drawn: false,
        };
        let operands = boolean.operands.iter().map(|operand| *operand.summary());
        let union = boolean.combine == Combine::Union;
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
                -crate::field::smooth_min(-a.sag, -b.sag, boolean.blend)
            } else {
                0.0
            },
            painted: a.painted || b.painted,
            steps: a.steps || b.steps,
            drawn: a.drawn || b.drawn,
        });
        // Even an empty boolean counts, or doubling one would slip past every limit on size.
        let whole = whole.unwrap_or(nothing);
        Self {
            parts: whole.parts.max(1),
            ..whole
        }
    }
}
