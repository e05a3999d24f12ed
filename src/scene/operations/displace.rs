//! Displacements and domain warps by users' formulas.

use glam::DVec3;

use super::rewrite::Rewrite;
use super::slope::{SlopeBounded, intervals};
use super::warp::Warp;
use crate::diagnostic::Diagnostic;
use crate::field::{Binary, Expr, Formula, Op, Point};
use crate::scene::{Bounds, Combine, Form, Shape, Surface, Trust};

/// A range that reaches beyond this counts as unbounded.
const UNBOUNDED: f64 = 1e12;

impl Shape {
    /// Moves the surface outwards by an amount that depends on position.
    pub fn displace(&self, amount: &Expr) -> Result<Self, Box<Diagnostic>> {
        let shape = self.blendable()?;
        let (bounds, slack) = (shape.bounds(), shape.trust().slack);
        let rise = rise(amount, bounds, slack);
        let region = bounds.grown(rise * slack);
        let mut bounded = SlopeBounded::new(vec![amount.clone()], region);
        let displaced = shape.rewritten(&Displacement {
            amount: bounded.components.remove(0),
            slope: bounded.slope.map(|slope| slope + 1.0),
            rise,
        })?;
        // An amount that grows without end may raise islands far away.
        Ok(if amount.range().high < UNBOUNDED {
            displaced
        } else {
            displaced.boxed(region)
        })
    }

    /// Shows at each position what this shape has at `map` of it, as far as it lies in `within`.
    pub fn warp(&self, map: &Point, within: Option<&Self>) -> Result<Self, Box<Diagnostic>> {
        let shifts = shifts(map);
        let reach = shifts.as_deref().and_then(reach);
        let spread = |bounds: Bounds| match reach {
            Some(reach) => Bounds::new(bounds.min - reach, bounds.max + reach),
            None => Bounds::EVERYTHING,
        };
        let limit = within.map_or(Bounds::EVERYTHING, Self::bounds);
        let region = if reach.is_some() || limit.is_finite() {
            spread(self.bounds()).intersection(limit)
        } else {
            self.warped(&Warp::new(map.clone(), None, &spread))?
                .search_bounds()
        };
        let padded = region.grown(0.05 * region.size().min_element().min(UNBOUNDED));
        let bounded = SlopeBounded::new(shifts.clone().unwrap_or_else(|| map.to_vec()), padded);
        let position = Expr::position();
        let base = |axis: usize| {
            if shifts.is_some() {
                position[axis].clone()
            } else {
                0.0.into()
            }
        };
        let map = std::array::from_fn(|axis| base(axis) + &bounded.components[axis]);
        let stretch = bounded
            .slope
            .map(|slope| (slope + f64::from(shifts.is_some())).max(1.0));
        let mut warped = self.warped(&Warp::new(map, stretch, &spread))?;
        if bounded.clamped || reach.is_none() {
            warped = warped.boxed(region);
        }
        Ok(match within {
            Some(within) => Self::intersection(vec![warped, within.clone()]),
            None => warped,
        })
    }

    /// Whether [`Self::warp`] can tell where its result lies with no search.
    pub fn warp_is_bounded(map: &Point) -> bool {
        shifts(map).as_deref().and_then(reach).is_some()
    }
}

struct Displacement {
    amount: Expr,
    /// A bound on the slope of the displaced field, if one is known.
    slope: Option<f64>,
    /// The farthest that the surface moves outwards.
    rise: f64,
}

impl Rewrite for Displacement {
    fn distributes_over(&self, shape: &Shape) -> bool {
        // Each piece works out the amount anew. That pays only with more parts than this, when most
        // of them can be pruned.
        const MANY: u64 = 8;
        match shape.form() {
            Form::Boolean(boolean) => boolean.combine == Combine::Union && shape.size() > MANY,
            Form::Painted(..) => true,
            _ => false,
        }
    }

    fn apply(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>> {
        piece.fits_in_a_part(1)?;
        let Surface { distance, paint } = piece.surface(&Expr::position());
        let distance = (distance - &self.amount) * Expr::number(self.scale());
        let trust = self
            .slope
            .map_or(Trust::FORMULA, |slope| piece.trust().loosened(slope));
        let bounds = match self.rise.is_finite() {
            true => Shape::new(Form::Offset(self.rise, piece.clone())).bounds(),
            false => Bounds::EVERYTHING,
        };
        Ok(Shape::from_surface(
            Surface { distance, paint },
            bounds,
            trust,
        ))
    }

    fn scale(&self) -> f64 {
        self.slope.map_or(1.0, f64::recip)
    }
}

/// A distance that `amount` does not exceed anywhere within that distance of the shape, found by
/// fixed-point iteration. Infinite if none is found.
fn rise(amount: &Expr, bounds: Bounds, slack: f64) -> f64 {
    if amount.range().high < UNBOUNDED {
        return amount.range().high.max(0.0);
    }
    let formula = Formula::new(std::slice::from_ref(amount));
    // The box that will clip the result stands a little way off, so the bound must hold there too.
    let bounds = bounds.grown(0.05 * bounds.radius().min(UNBOUNDED));
    let mut rise = 0.0;
    for _ in 0..12 {
        let most = formula
            .value(&intervals(bounds.grown(1.05 * rise * slack)))
            .high;
        if most <= rise {
            return rise;
        }
        rise = 1.1 * most;
        if rise > UNBOUNDED {
            break;
        }
    }
    f64::INFINITY
}

/// What a map adds to the position, if it is written as such a sum.
fn shifts(map: &Point) -> Option<Vec<Expr>> {
    (0..3)
        .map(|axis| shift(&map[usize::from(axis)], axis, 8))
        .collect()
}

/// What `sum` adds to one coordinate, looking through `depth` additions and subtractions.
fn shift(sum: &Expr, axis: u8, depth: u32) -> Option<Expr> {
    let inner = |term: &Expr| shift(term, axis, depth.checked_sub(1)?);
    match (sum.op(), sum.operands()) {
        (Op::Axis(its), _) if *its == axis => Some(0.0.into()),
        (Op::Binary(Binary::Add), [a, b]) => {
            inner(a).map(|a| a + b).or_else(|| Some(a + inner(b)?))
        }
        (Op::Binary(Binary::Sub), [a, b]) => Some(inner(a)? - b),
        _ => None,
    }
}

/// The largest shift along each axis, if all are bounded.
fn reach(shifts: &[Expr]) -> Option<DVec3> {
    let reach = DVec3::from_array(std::array::from_fn(|axis| shifts[axis].range().magnitude()));
    (reach.max_element() < UNBOUNDED).then_some(reach)
}
