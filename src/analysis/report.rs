//! All of a shape's measures together, as text for a user.

use std::fmt;

use glam::DVec3;

use super::{Measures, Result, Work, measure, tight_bounds};
use crate::scene::{Bounds, Shape};

/// It displays as one line for each measure, with no more digits than mean something.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeasureReport {
    pub measures: Measures,
    pub bounds: Bounds,
    tolerance: f64,
}

impl MeasureReport {
    pub fn of(shape: &Shape, tolerance: f64, work: &Work) -> Result<Self> {
        Ok(Self {
            measures: measure(shape, tolerance, work)?,
            bounds: tight_bounds(shape, work)?,
            tolerance,
        })
    }
}

impl fmt::Display for MeasureReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            measures, bounds, ..
        } = self;
        let amount = |number: f64| rounded(number, number * self.tolerance);
        let point = |point: DVec3, share: f64| {
            let [x, y, z] = (point.to_array()).map(|n| rounded(n, share * bounds.radius()));
            format!("({x}, {y}, {z})")
        };
        let [min, max, size] = [bounds.min, bounds.max, bounds.size()].map(|at| point(at, 1e-5));
        writeln!(f, "volume    {}", amount(measures.volume))?;
        writeln!(f, "area      {}", amount(measures.area))?;
        writeln!(
            f,
            "centroid  {}",
            point(measures.centroid, 4.0 * self.tolerance)
        )?;
        writeln!(f, "bounds    {min} to {max}")?;
        write!(f, "size      {size}")
    }
}

/// Rounds to a multiple of the power of ten just below `error`. Going through text avoids results
/// such as 0.30000000000000004.
fn rounded(number: f64, error: f64) -> f64 {
    let power = error.log10().floor();
    let digits = format!("{}e{power}", (number / 10f64.powf(power)).round());
    digits.parse().unwrap_or(number) + 0.0
}
