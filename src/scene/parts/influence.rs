//! The box outside of which a part has no effect. Testing it is much cheaper than evaluating the
//! part, and for a small part in a large cell it is tighter too.

use super::Part;
use crate::field::Interval;
use crate::scene::Bounds;

#[derive(Clone, Copy, Debug)]
pub struct Influence {
    /// In the world.
    pub bounds: Bounds,
    /// Holds the part's field outside `bounds`.
    pub beyond: Interval,
}

impl Influence {
    /// `reach` is how far from the part's surface its values matter.
    pub fn new(part: &Part, reach: f64) -> Self {
        let level = reach
            + if part.negated {
                -part.offset
            } else {
                part.offset
            };
        let local = part.leaf().bounds_at(level / part.placement.scale);
        Self {
            bounds: local.mapped(&part.placement.to_world),
            beyond: match part.negated {
                false => Interval::new(reach.next_up(), Interval::EVERYTHING.high),
                true => Interval::new(Interval::EVERYTHING.low, (-reach).next_down()),
            },
        }
    }
}
