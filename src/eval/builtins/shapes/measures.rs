//! Volumes, areas and bounds, which `analysis` works out while the script runs.

use glam::DVec3;

use crate::analysis::{self, Fault, Measures, TOLERANCES, Work};
use crate::diagnostic::Diagnostic;
use crate::eval::builtins::types::Number;
use crate::eval::call::{Call, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Numeral, Value};
use crate::scene::{Bounds, Shape};

builtins! { "Measures", call;
    /// The volume of a shape. `tolerance` is the relative error allowed.
    #[example = "assert(abs(volume(box(1, 2, 3)) - 6) < 0.006)"]
    volume(shape: Shape, tolerance: Number = 0.001)
        => Value::number(measures(call, &shape, tolerance)?.map_or(0.0, |found| found.volume));

    /// The area of a solid's surface or of a flat shape, within five times `tolerance`.
    #[example = "assert(abs(area(sphere(1)) / (4 * pi) - 1) < 0.005)"]
    area(shape: Shape, tolerance: Number = 0.001)
        => Value::number(measures(call, &shape, tolerance)?.map_or(0.0, |found| found.area));

    /// A shape's centre of mass, if its density is even.
    #[example = "spike = cone(1, 2)\nspike.translate(-centroid(spike))"]
    centroid(shape: Shape, tolerance: Number = 0.001)
        => vector(measures(call, &shape, tolerance)?.ok_or(Fault::Empty)?.centroid);

    /// The smallest box around a shape, with sides along the axes, as the list `[min, max]`.
    #[example = "ring = torus(1, 0.25).rotate_x(30deg)\nring.translate(0, 0, -bounds(ring)[0].z)"]
    bounds(shape: Shape) => {
        let Bounds { min, max } = bounds(call, &shape)?;
        Value::list(vec![vector(min), vector(max)], call.budget())
    };

    /// How far a shape extends along each axis.
    #[example = "assert(size(cylinder(1, 3)) == (2, 2, 3))"]
    size(shape: Shape) => vector(bounds(call, &shape)?.size());
}

pub fn vector(components: DVec3) -> Value {
    Value::numbers(&components.to_array())
}

pub fn bounds(call: &mut Call, shape: &Shape) -> Result<Bounds> {
    analyse_on_budget(call, |work| analysis::tight_bounds(shape, work))
}

/// Runs a job of `analysis` within the steps that the script has left, and charges what it used.
pub fn analyse_on_budget<T>(
    call: &mut Call,
    job: impl FnOnce(&Work) -> analysis::Result<T>,
) -> Result<T> {
    const OPERATIONS_PER_STEP: u64 = 5;
    let (cancel, steps) = call.budget().allowance();
    let work = Work::new(cancel).limited(steps as u64 * OPERATIONS_PER_STEP);
    let found = job(&work)?;
    (call.budget()).spend((work.spent() / OPERATIONS_PER_STEP) as usize)?;
    Ok(found)
}

/// Nothing for an empty shape.
fn measures(call: &mut Call, shape: &Shape, tolerance: f64) -> Result<Option<Measures>> {
    if !TOLERANCES.contains(&tolerance) {
        let [least, most, given] = [*TOLERANCES.start(), *TOLERANCES.end(), tolerance].map(Numeral);
        let message = format!("`tolerance` must lie between {least} and {most}, not {given}");
        return fail(message, "it is a share: 0.01 allows an error of 1%");
    }
    let found = analyse_on_budget(call, |work| {
        match analysis::measure(shape, tolerance, work) {
            Err(Fault::Empty) => Ok(None),
            other => other.map(Some),
        }
    })?;
    if found.is_some_and(|found| !found.settled) {
        call.warn(call.site.span, || Diagnostic::warning(Measures::UNSETTLED));
    }
    Ok(found)
}

impl From<Fault> for Box<Diagnostic> {
    fn from(fault: Fault) -> Self {
        let error = Diagnostic::error(fault.to_string());
        Box::new(match fault {
            Fault::OverBudget => crate::diagnostic::limits::STEPS.refusal().hint(
                "measuring takes many steps: do it once and keep the result, give a larger \
                 `tolerance`, or use `marcha measure`, which has no limit",
            ),
            Fault::Endless => {
                error.hint("cut it to a bounded shape first, as in `shape & box(10)`")
            }
            Fault::Empty => error.hint("nothing is left of it, so it has no place and no size"),
            Fault::Cancelled | Fault::Refused(_) => error,
        })
    }
}
