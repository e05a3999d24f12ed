//! What a job needs of a shape before it samples it: a finite box, and some thickness.

use super::{Fault, Result, Work};
use crate::scene::{Bounds, Shape};

/// A finite box that holds all of the shape, and may be loose.
pub(super) fn loose_bounds(shape: &Shape, work: &Work) -> Result<Bounds> {
    // What a search for bounds is charged.
    const SEARCH: u64 = 3_000_000;
    work.spend_on_flattening(shape)?;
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

/// A prism of a flat shape, about as high as the shape is wide, and its height.
pub(super) fn prism(flat: &Shape) -> (Shape, f64) {
    let width = flat.bounds().size().truncate().min_element();
    let height = if width.is_normal() { width.abs() } else { 1.0 };
    (flat.plate(height), height)
}
