//! x

use super::{Fault, Result, Work};
use crate::scene::{Bounds, Shape};

/// A finite box that holds all of the shape, and may be loose.
pub(super) fn room(shape: &Shape, work: &Work) -> Result<Bounds> {
    const SEARCH: u64 = 3_000_000;
    work.open(shape)?;
    let mut bounds = shape.bounds();
    if !bounds.is_empty() && !bounds.is_finite() {
        work.spend(SEARCH)?;
        bounds = shape.search_bounds();
    }
    if bounds.is_empty() || bounds.size().min_element() <= 0.0 {
        Err(Fault::Empty)
    } else if bounds.is_finite() {
        Ok(bounds)
    } else {
        Err(Fault::Endless)
    }
}

/// A solid about as high as a flat shape is wide, and its height.
pub(super) fn prism(flat: &Shape) -> (Shape, f64) {
    let width = flat.bounds().size().truncate().min_element();
    let height = if width.is_normal() { width.abs() } else { 1.0 };
    (flat.plate(height), height)
}
