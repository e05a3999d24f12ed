//! What solid and flat primitives share: counting corners, and rounding them.

use crate::eval::error::{Result, fail};
use crate::scene::Shape;

/// Refuses a count of corners below `least`.
pub fn corners(count: u32, least: u32) -> Result<u32> {
    if count < least {
        return fail(
            format!("this needs at least {least} corners, not {count}"),
            "give it more",
        );
    }
    Ok(count)
}

/// Rounds a primitive's edges and keeps its size. `make` gives it with each size less by so much,
/// and an offset grows it back. A radius that is too large for the `narrowest` size is clamped and
/// not refused, since sliders get there.
pub fn rounded(narrowest: f64, round: Option<f64>, make: impl Fn(f64) -> Shape) -> Result<Shape> {
    match round.map(|round| round.min(narrowest / 2.0)) {
        Some(round) => make(2.0 * round).offset(round),
        None => Ok(make(0.0)),
    }
}
