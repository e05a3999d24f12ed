//! Bounds on how fast users' formulas change, so that shapes made with them can be sphere traced.

use std::array::from_fn;

use glam::{DVec3, UVec3};

use crate::field::{Expr, Formula, Interval, Point};
use crate::scene::Bounds;

/// Beyond this, rays that step by a scaled field are slower than rays that use intervals.
const STEEPEST: f64 = 16.0;

/// Formulas together with a bound on their slope, if one was found.
pub struct SlopeBounded {
    pub components: Vec<Expr>,
    /// The most that they change, as a vector, over a unit of length.
    pub slope: Option<f64>,
    /// Whether they equal the originals only within the region.
    pub clamped: bool,
}

impl SlopeBounded {
    /// Formulas that steepen without end, such as `x^2`, take the position clamped to `region`,
    /// which bounds their slope everywhere.
    pub fn new(components: Vec<Expr>, region: Bounds) -> Self {
        let slopes = components
            .iter()
            .map(|component| component.slope_bounds().most);
        let slope = slopes.fold(0.0, f64::hypot);
        let clamps = !slope.is_finite()
            && region.is_finite()
            && !region.is_empty()
            && !components.iter().any(Expr::jumps);
        let slope = if clamps {
            steepest_within(&components, region)
        } else {
            slope
        };
        let slope = Some(slope).filter(|slope| *slope <= STEEPEST);
        let clamps = clamps && slope.is_some();
        let inner = clamped(region);
        let hold = |component: Expr| {
            if clamps {
                component.at(&inner)
            } else {
                component
            }
        };
        Self {
            components: components.into_iter().map(hold).collect(),
            slope,
            clamped: clamps,
        }
    }
}

/// The nearest point of `region` to the position.
pub fn clamped(region: Bounds) -> Point {
    let position = Expr::position();
    let side = |side: f64| Expr::number(side.clamp(-1e30, 1e30));
    from_fn(|axis| position[axis].clamp(side(region.min[axis]), side(region.max[axis])))
}

/// A box as one interval for each axis.
pub fn intervals(cell: Bounds) -> [Interval; 3] {
    from_fn(|axis| Interval::new(cell.min[axis], cell.max[axis]).intersection(Interval::EVERYTHING))
}

/// Equal cells that fill a finite box.
pub fn grid(region: Bounds, counts: [u32; 3]) -> impl Iterator<Item = Bounds> {
    let counts = UVec3::from(counts);
    let size: DVec3 = region.size() / counts.as_dvec3();
    (0..counts.element_product()).map(move |index| {
        let cell = UVec3::new(index, index / counts.x, index / (counts.x * counts.y)) % counts;
        let min = region.min + cell.as_dvec3() * size;
        Bounds::new(min, min + size)
    })
}

/// A bound on the Frobenius norm of the Jacobian, from intervals over a grid of cells.
fn steepest_within(components: &[Expr], region: Bounds) -> f64 {
    // The grid is as fine as this much work allows.
    const OPERATIONS: u64 = 100_000;
    let partials: Vec<Expr> = components.iter().flat_map(Expr::gradient).collect();
    let jacobian = Formula::new(&partials);
    let side = ((OPERATIONS / (jacobian.tape.cost() + 1)) as f64)
        .cbrt()
        .clamp(1.0, 8.0);
    let norm = |cell: Bounds| {
        let partials = jacobian.values(&intervals(cell));
        partials
            .into_iter()
            .map(Interval::magnitude)
            .fold(0.0, f64::hypot)
    };
    grid(region, [side as u32; 3]).map(norm).fold(0.0, f64::max)
}
