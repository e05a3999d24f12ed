//! The field at several neighbouring points at once.
//!
//! The points of a batch lie in one small cell, so few edges of an outline can be the nearest to
//! any of them. Those are picked once for the whole batch, which makes lettering about as cheap to
//! measure as a primitive.

use std::array::from_fn;

use glam::DVec2;

use crate::field::{Arithmetic, Binary, Instr, Outline, Ternary, Unary};
use crate::scene::Leaf;

/// How many points one run of a tape takes, which spreads the cost of interpreting it.
pub const LANES: usize = 16;
/// The component of [`Outline::nearest`] that is the distance.
const DISTANCE: u8 = 2;

/// One value for each point.
#[derive(Clone, Copy)]
pub struct Batch(pub [f64; LANES]);

impl Batch {
    /// Like [`Leaf::cost`], for one point of a batch.
    pub fn cost(leaf: &Leaf) -> u64 {
        // Looking over all the edges is shared, and then a few are left for each point.
        const SHARED_BY: u64 = 20;
        const NEAR_EDGES: u64 = 60;
        let saving = |instr: &Instr| match instr {
            Instr::Outline(outline, ..) if outline.1 == DISTANCE => {
                let whole = outline.0.cost();
                whole.saturating_sub(whole / SHARED_BY + NEAR_EDGES)
            }
            _ => 0,
        };
        match leaf.definition {
            Some(_) => leaf.cost,
            None => (leaf.cost).saturating_sub(leaf.formula.tape.instrs().iter().map(saving).sum()),
        }
    }
}

impl Arithmetic for Batch {
    #[inline(always)]
    fn number(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn unary(op: Unary, a: &Self) -> Self {
        Self(Arithmetic::unary(op, &a.0))
    }

    #[inline(always)]
    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        Self(Arithmetic::binary(op, &a.0, &b.0))
    }

    fn ternary(op: Ternary, a: &Self, b: &Self, c: &Self) -> Self {
        Self(Arithmetic::ternary(op, &a.0, &b.0, &c.0))
    }

    fn outline(outline: &Outline, component: u8, x: &Self, y: &Self) -> Self {
        Self(match component {
            DISTANCE => distances(outline, &from_fn(|lane| DVec2::new(x.0[lane], y.0[lane]))),
            _ => Arithmetic::outline(outline, component, &x.0, &y.0),
        })
    }
}

/// [`Outline::distance`] at each point.
fn distances(outline: &Outline, points: &[DVec2; LANES]) -> [f64; LANES] {
    let (mut low, mut high) = (points[0], points[0]);
    for &point in points {
        (low, high) = (low.min(point), high.max(point));
    }
    let (centre, mut to_corner) = (low.midpoint(high), f64::INFINITY);
    for [from, _] in outline.edges() {
        to_corner = to_corner.min(from.distance_squared(centre));
    }
    // Every point is within this of the corner that is nearest to the centre.
    let reach = to_corner.sqrt() + centre.distance(low);
    let reach_squared = reach * reach * (1.0 + 1e-9);
    let (mut squares, mut windings) = ([f64::INFINITY; LANES], [0; LANES]);
    for &[from, to] in outline.edges() {
        let edge = to - from;
        let apart = (from.min(to) - high).max(low - from.max(to));
        if apart.max(DVec2::ZERO).length_squared() <= reach_squared {
            let scaled = edge / edge.length_squared();
            for lane in 0..LANES {
                let offset = points[lane] - from;
                let gap = offset - edge * offset.dot(scaled).clamp(0.0, 1.0);
                squares[lane] = squares[lane].min(gap.length_squared());
            }
        }
        // Only an edge that is level with a point can wind about it.
        if apart.y <= 0.0 {
            for lane in 0..LANES {
                let point = points[lane];
                let rise = i32::from(to.y > point.y) - i32::from(from.y > point.y);
                if f64::from(rise) * edge.perp_dot(point - from) > 0.0 {
                    windings[lane] += rise;
                }
            }
        }
    }
    from_fn(|lane| squares[lane].sqrt() * if windings[lane] == 0 { 1.0 } else { -1.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_has_the_distances_of_its_points() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || DVec2::new(random.f64(), random.f64()) * 2.0 - 1.0;
        for round in 0..300 {
            let corners: Vec<_> = (0..3 + round % 40).map(|_| point()).collect();
            let outline = Outline::new([&corners[..]]).unwrap();
            let (centre, spread) = (1.5 * point(), [0.0, 0.01, 0.2, 3.0][round % 4]);
            let points = from_fn(|_| centre + spread * point());
            for (found, point) in distances(&outline, &points).into_iter().zip(points) {
                assert!((found - outline.distance(point)).abs() < 1e-12, "{round}");
            }
        }
    }
}
