//! Changing shapes by users' formulas.

use glam::DVec3;

use super::rewrite::Rewrite;
use super::slope::{Tamed, intervals};
use super::warp::Warp;
use crate::diagnostic::Diagnostic;
use crate::field::{Binary, Expr, Formula, Op, Point};
use crate::scene::{Bounds, Combine, Form, Shape, Surface, Trust};

/// A range that is wider than this is no range at all.
const VAST: f64 = 1e12;

impl Shape {
    /// Moves the surface outwards by an amount that depends on position.
    pub fn displace(&self, amount: &Expr) -> Result<Self, Box<Diagnostic>> {
        let shape = self.blendable()?;
        let (bounds, slack) = (shape.bounds(), shape.trust().slack);
        let rise = rise(amount, bounds, slack);
        let region = bounds.grown(rise * slack);
        let mut tamed = Tamed::new(vec![amount.clone()], region);
        let displaced = shape.rewritten(&Displacement {
            amount: tamed.components.remove(0),
            slope: tamed.slope.map(|slope| slope + 1.0),
            rise,
        })?;
        // An amount that grows without end may raise islands far away.
        Ok(if amount.range().high < VAST {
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
            spread(self.bounds()).meet(limit)
        } else {
            self.warped(&Warp::new(map.clone(), None, &spread))?
                .search_bounds()
        };
        let roomy = region.grown(0.05 * region.size().min_element().min(VAST));
        let tamed = Tamed::new(shifts.clone().unwrap_or_else(|| map.to_vec()), roomy);
        let position = Expr::position();
        let base = |axis: usize| {
            if shifts.is_some() {
                position[axis].clone()
            } else {
                0.0.into()
            }
        };
        let map = std::array::from_fn(|axis| base(axis) + &tamed.components[axis]);
        let stretch = tamed
            .slope
            .map(|slope| (slope + f64::from(shifts.is_some())).max(1.0));
        let mut warped = self.warped(&Warp::new(map, stretch, &spread))?;
        if tamed.clamped || reach.is_none() {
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
    /// Of a displaced field.
    slope: Option<f64>,
    /// No amount that matters is larger.
    rise: f64,
}

impl Rewrite for Displacement {
    fn enters(&self, shape: &Shape) -> bool {
        // Each piece works out the amount anew, which pays only once most of them can be pruned.
        const MANY: u64 = 8;
        match shape.form() {
            Form::Boolean(boolean) => boolean.combine == Combine::Union && shape.size() > MANY,
            Form::Painted(..) => true,
            _ => false,
        }
    }

    fn piece(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>> {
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

/// A height that the amount does not pass within that height of the shape. Infinite if none is found.
fn rise(amount: &Expr, bounds: Bounds, slack: f64) -> f64 {
    if amount.range().high < VAST {
        return amount.range().high.max(0.0);
    }
    let formula = Formula::new(std::slice::from_ref(amount));
    // The fence that goes round the result stands a little way off.
    let bounds = bounds.grown(0.05 * bounds.radius().min(VAST));
    let mut rise = 0.0;
    for _ in 0..12 {
        let most = formula
            .value(&intervals(bounds.grown(1.05 * rise * slack)))
            .high;
        if most <= rise {
            return rise;
        }
        rise = 1.1 * most;
        if rise > VAST {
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

fn reach(shifts: &[Expr]) -> Option<DVec3> {
    let reach = DVec3::from_array(std::array::from_fn(|axis| shifts[axis].range().magnitude()));
    (reach.max_element() < VAST).then_some(reach)
}
