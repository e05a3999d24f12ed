//! Orders a list as the steps of a small stack machine, by Sethi and Ullman's method.

use crate::host::stack::deep;
use crate::scene::Combine;
use crate::scene::parts::{ListEntry, ListRoot, Parts};

/// How two fields are joined. `blend` is 0 for a hard join.
#[derive(Clone, Copy, Debug)]
pub struct Joint {
    pub combine: Combine,
    pub blend: f64,
}

/// Parts are indices into [`Parts::parts`].
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Pushes a part.
    Push(usize),
    /// Pushes the field of a group with no operands: empty space for a union, else full space.
    PushNeutral(Combine),
    /// Joins a part to the top of the stack.
    Join(usize, Joint),
    /// Joins the top two.
    Close(Joint),
}

/// Appends the steps that leave a list's field on the stack, and returns the deepest that it gets.
///
/// Joins commute, so the deeper side goes first. That keeps the depth within the logarithm of the
/// number of parts.
pub fn sequence(parts: &Parts, list: &[ListEntry], steps: &mut Vec<Step>) -> usize {
    let (combine, mut operands) = match parts.tree(list) {
        ListRoot::Part(part) => {
            steps.push(Step::Push(part));
            return 1;
        }
        ListRoot::Group(combine, operands) => (combine, operands),
    };
    let Some((first, _)) = operands.next() else {
        steps.push(Step::PushNeutral(combine));
        return 1;
    };
    let start = steps.len();
    let mut depth = deep(|| sequence(parts, first, steps));
    for (operand, blend) in operands {
        let joint = Joint { combine, blend };
        if let ListRoot::Part(part) = parts.tree(operand) {
            steps.push(Step::Join(part, joint));
        } else if let [Step::Push(part)] = steps[start..] {
            steps.pop();
            depth = deep(|| sequence(parts, operand, steps));
            steps.push(Step::Join(part, joint));
        } else {
            let before = steps.len() - start;
            let own = deep(|| sequence(parts, operand, steps));
            if own > depth {
                steps[start..].rotate_left(before);
            }
            depth = if own == depth {
                depth + 1
            } else {
                depth.max(own)
            };
            steps.push(Step::Close(joint));
        }
    }
    depth
}

/// The sorts of join among some steps.
#[derive(Clone, Copy, Default)]
pub struct Joins {
    /// Smooth joins of either sort.
    pub blends: bool,
    /// Hard unions.
    pub creases: bool,
    /// Intersections, or parts turned inside out.
    pub cuts: bool,
}

impl Joins {
    pub const ALL: Self = Self {
        blends: true,
        creases: true,
        cuts: true,
    };

    pub fn add(&mut self, parts: &Parts, steps: &[Step]) {
        for step in steps {
            if let Step::Join(_, joint) | Step::Close(joint) = step {
                self.blends |= joint.blend > 0.0;
                self.creases |= joint.blend == 0.0 && joint.combine == Combine::Union;
                self.cuts |= joint.combine == Combine::Intersection;
            }
            if let Step::Push(part) | Step::Join(part, _) = step {
                self.cuts |= parts.parts[*part].negated;
            }
        }
    }
}
