//! Finds a ray's first hit by halving it, and passing over the stretches that intervals prove
//! empty.

use std::ops::Range;

use glam::DVec3;

use super::Ray;
use crate::diagnostic::{Cancel, Span};
use crate::field::Interval;
use crate::scene::parts::{ListEntry, Occupancy, Part, Parts, Pruner};
use crate::scene::{Bounds, Scene};

/// A budget for one ray that a user waits for: a few seconds' worth of operations.
pub const PICK_BUDGET: u64 = 400_000_000;

/// Finds surfaces by intervals, so it is right for any formula.
pub struct Tracer<'a> {
    parts: &'a Parts,
    pruner: Pruner<'a>,
    /// Holds all the shapes. It may be endless.
    bounds: Bounds,
    /// A wall thinner than this may be missed.
    resolution: f64,
    /// How many more operations it may do. After that, every ray misses.
    budget: u64,
    cancel: &'a Cancel,
}

impl<'a> Tracer<'a> {
    /// `parts` are those of `scene`.
    pub fn new(
        scene: &Scene,
        parts: &'a Parts,
        resolution: f64,
        budget: u64,
        cancel: &'a Cancel,
    ) -> Self {
        Self {
            parts,
            pruner: Pruner::new(parts),
            bounds: scene.whole().bounds().grown(resolution),
            resolution,
            budget,
            cancel,
        }
    }

    /// The first point of the solid within `reach`. A ray that starts inside leaves it first.
    pub fn hit(&mut self, ray: Ray, reach: f64) -> Option<DVec3> {
        let list = self.parts.list();
        let [to_min, to_max] =
            [self.bounds.min, self.bounds.max].map(|side| (side - ray.origin) / ray.direction);
        let mut start = to_min.min(to_max).max_element().max(0.0);
        let reach = to_min.max(to_max).min_element().min(reach);
        if list.is_empty() || start >= reach {
            return None;
        }
        if start == 0.0 && self.is_inside(list, ray.origin) {
            start = self.first(ray, list, 0.0..reach, false)?;
        }
        self.first(ray, list, start..reach, true)
            .map(|distance| ray.at(distance))
    }

    /// The call that made the part whose surface is at `point`.
    pub fn origin(parts: &Parts, point: DVec3) -> Option<Span> {
        let list = Some(parts.list()).filter(|list| !list.is_empty())?;
        parts.deciding_part(list, point)?.0.origin
    }

    /// The least distance in `span` at which the ray is inside the solid, or outside it if `inside`
    /// is false.
    fn first(
        &mut self,
        ray: Ray,
        list: &[ListEntry],
        span: Range<f64>,
        inside: bool,
    ) -> Option<f64> {
        // These refine a hit to a millionth of the last stretch.
        const BISECTIONS: usize = 20;
        let parts = self.parts;
        let cost = parts
            .indices(list)
            .map(|index| parts.parts[index].leaf().cost + 20);
        self.budget = self.budget.saturating_sub(cost.sum());
        if self.budget == 0 || self.cancel.is_cancelled() {
            return None;
        }
        let ends = [ray.at(span.start), ray.at(span.end)];
        let list = match self
            .pruner
            .restrict(list, |part, _| range_between(part, ends))
        {
            Occupancy::Empty => return (!inside).then_some(span.start),
            Occupancy::Full => return inside.then_some(span.start),
            Occupancy::Mixed(list) => list.to_vec(),
        };
        let middle = span.start.midpoint(span.end);
        if span.end - span.start > self.resolution.max(1e-12 * span.end) {
            let near = self.first(ray, &list, span.start..middle, inside);
            return near.or_else(|| self.first(ray, &list, middle..span.end, inside));
        }
        let has_arrived = |distance| self.is_inside(&list, ray.at(distance)) == inside;
        let mut bracket = has_arrived(span.end).then_some(span)?;
        for _ in 0..BISECTIONS {
            match bracket.start.midpoint(bracket.end) {
                middle if has_arrived(middle) => bracket.end = middle,
                middle => bracket.start = middle,
            }
        }
        Some(bracket.end)
    }

    fn is_inside(&self, list: &[ListEntry], point: DVec3) -> bool {
        self.parts
            .evaluate(list, &point.to_array(), &mut Vec::new())
            < 0.0
    }
}

/// A part's range over a segment.
fn range_between(part: &Part, [from, to]: [DVec3; 2]) -> Interval {
    let (low, high) = (from.min(to), from.max(to));
    let hull = [0, 1, 2].map(|axis| Interval::new(low[axis], high[axis]));
    let range = part.evaluate(&hull, &mut Vec::new());
    // A user's field may promise to be a distance and not quite be one, as a fractal's does.
    if part.leaf().definition.is_none() || !part.leaf().trust.lipschitz {
        return range;
    }
    let middle = part.evaluate(&from.midpoint(to).to_array(), &mut Vec::new());
    range.intersection(Interval::around(middle, from.distance(to) / 2.0))
}
