//! The mean value form: a formula's range over a box, from its value in the middle and the ranges
//! of its derivatives.
//!
//! Plain intervals are too wide in proportion to the box, and these only by its square. So far
//! fewer small cells are left around the surface, for about four times the work on each.

use std::array::from_fn;
use std::sync::OnceLock;

use glam::DVec3;

use super::{Part, Parts};
use crate::field::{Expr, Formula, Interval};

/// Each part's gradient in the world, worked out when it is first wanted. Threads can share it.
pub struct Gradients(Vec<OnceLock<Option<Formula>>>);

impl Gradients {
    pub fn new(parts: &Parts) -> Self {
        Self(parts.parts.iter().map(|_| OnceLock::new()).collect())
    }

    /// Nothing if the part's field jumps, since the theorem then fails.
    pub(super) fn of(&self, index: usize, part: &Part) -> Option<&Formula> {
        let derive = || {
            let field = part.evaluate(&Expr::position(), &mut Vec::new());
            (!field.jumps()).then(|| Formula::new(&field.gradient()))
        };
        self.0[index].get_or_init(derive).as_ref()
    }
}

/// The range over each of eight boxes, whose `middles` are the values at their centres.
pub(super) fn ranges(
    gradient: &Formula,
    boxes: &[[Interval; 8]; 3],
    half_size: DVec3,
    middles: [f64; 8],
    registers: &mut Vec<[Interval; 8]>,
) -> [Interval; 8] {
    gradient.value_in(boxes, registers);
    let outputs = gradient.tape.outputs();
    from_fn(|lane| {
        let slopes = DVec3::from(from_fn(|axis| {
            registers[outputs[axis] as usize][lane].magnitude()
        }));
        // The ends of intervals saturate, so near an overflow the slopes bound nothing.
        match middles[lane].abs() < 1e30 && slopes.max_element() < 1e15 {
            true => Interval::around(middles[lane], slopes.dot(half_size)),
            false => Interval::EVERYTHING,
        }
    })
}
