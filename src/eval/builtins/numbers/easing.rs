//! Easing curves and waves for animation. They work on numbers, formulas and vectors.

use std::f64::consts::TAU;

use super::maths::MIX;
use crate::eval::builtins::types::{Numeric, Positive, RampStop, Scalar};
use crate::eval::call::{Call, Flattened, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Componentwise, Value, operators};
use crate::field::Expr;
use crate::syntax::ast::BinaryOp::{Divide, Subtract};

builtins! { "Easing and waves", call;
    /// Goes from 0 to 1 as `t` does, starting slowly. Like the other easings, it holds still before
    /// and after.
    #[example = "assert(ease_in(0.5) == 0.125)"]
    ease_in(t: Numeric) => eased(call, &t, cube);

    /// Goes from 0 to 1 as `t` does, ending slowly.
    #[example = "assert(ease_out(0.5) == 0.875)"]
    ease_out(t: Numeric) => eased(call, &t, |t| 1.0 - cube(1.0 - t));

    /// Goes from 0 to 1 as `t` does, starting and ending slowly.
    #[example = "assert(ease_in_out(0.25) == 0.0625)"]
    ease_in_out(t: Numeric) => eased(call, &t, |t| {
        (cube(t.min(0.5)) - cube((1.0 - t).min(0.5))) * 4.0 + 0.5
    });

    /// Goes from 0 to 1 as `t` does, overshooting and settling like a spring.
    #[example = "assert(spring(0.25) > 1 && spring(1) == 1)"]
    spring(t: Numeric) => eased(call, &t, |t| 1.0 - cube(1.0 - &t) * (t * (2.0 * TAU)).cos());

    /// Goes from 0 to 1 as `t` does, like a ball that is dropped and bounces three times.
    #[example = "assert(bounce(0) == 0 && bounce(1) == 1)"]
    bounce(t: Numeric) => eased(call, &t, |t| {
        // Each flight is a parabola, and each after the first lasts half as long as the one before.
        let fall = t * 2.75;
        let flights = [(0.0, 1.0), (1.5, 0.5), (2.25, 0.25), (2.625, 0.125)];
        let heights = flights.map(|(top, half)| half * half - (&fall - top).square());
        1.0 - heights.iter().fold(Expr::from(0.0), |highest, height| highest.max(height))
    });

    /// Swings smoothly from `low` to `high` and back in each `period`. They are 0 and 1 if left out.
    #[example = "sphere(oscillate(time, 0.5, 1, period: 2))"]
    oscillate(t: Scalar, low: Option<Numeric>, high: Option<Numeric>, period: Positive = 1.0)
        => between(call, [low, high], 0.5 - (t * Expr::number(TAU / period)).cos() * 0.5);

    /// Goes at an even speed from `low` to `high` and back in each `period`.
    #[example = "assert(zigzag(0.75, 10, 20) == 15)"]
    zigzag(t: Scalar, low: Option<Numeric>, high: Option<Numeric>, period: Positive = 1.0)
        => between(call, [low, high], 1.0 - (phase(t, period) * 2.0 - 1.0).abs());

    /// Goes at an even speed from `low` to `high` in each `period`, and jumps back.
    #[example = "assert(sawtooth(5, period: 4) == 0.25)"]
    sawtooth(t: Scalar, low: Option<Numeric>, high: Option<Numeric>, period: Positive = 1.0)
        => between(call, [low, high], phase(t, period));

    /// `low` for the first half of each `period`, and `high` for the second.
    #[example = "assert(pulse(0.2) == 0 && pulse(0.7) == 1)"]
    pulse(t: Scalar, low: Option<Numeric>, high: Option<Numeric>, period: Positive = 1.0)
        => between(call, [low, high], (phase(t, period) * 2.0).floor());

    /// Goes in a straight line from `to_low` to `to_high` as `x` goes from `low` to `high`.
    #[example = "assert(remap(15, 10, 20, 0, 100) == 50)"]
    remap(x: Numeric, low: Numeric, high: Numeric, to_low: Numeric, to_high: Numeric) => {
        let budget = call.budget();
        let (gone, span) = (
            operators::binary(Subtract, x, &low, budget)?,
            operators::binary(Subtract, high, &low, budget)?,
        );
        let share = operators::binary(Divide, gone, &span, budget)?;
        MIX.apply([&to_low, &to_high, &share], budget)
    };

    /// Passes through the stops at even steps as `t` goes from 0 to 1. They are numbers, vectors or
    /// colours, so it makes both key frames and gradients.
    #[example = "sphere(1).color(ramp(z / 2 + 0.5, \"navy\", \"teal\", \"gold\"))"]
    ramp(t: Scalar, stops: Flattened<RampStop>) => {
        let Some((first, rest)) = stops.split_first() else {
            return fail("`ramp` has no stops", "give it at least one after `t`");
        };
        let position = t * rest.len() as f64;
        rest.iter().zip(0..).try_fold(first.clone(), |so_far, (stop, index)| {
            let share = call.computed(&[(&position - f64::from(index)).clamp(0.0, 1.0)], 4)?;
            MIX.apply([&so_far, stop, &share], call.budget())
        })
    };
}

/// Applies a curve, which is written only as a formula, to `t` clamped between 0 and 1.
fn eased(call: &mut Call, t: &Value, curve: fn(Expr) -> Expr) -> Result<Value> {
    const STEPS: usize = 200;
    call.budget().spend(STEPS)?;
    let formula = |[t]: [Expr; 1]| curve(t.clamp(0.0, 1.0));
    let number = |[t]: [f64; 1]| formula([t.into()]).as_constant().unwrap_or(f64::NAN);
    Componentwise {
        name: "ease",
        number: &number,
        formula: &formula,
    }
    .apply([t], call.budget())
}

fn cube(t: Expr) -> Expr {
    t.square() * t
}

fn phase(t: Expr, period: f64) -> Expr {
    (t / Expr::number(period)).fract()
}

/// Mixes `low` and `high`, which are 0 and 1 if left out.
fn between(call: &mut Call, [low, high]: [Option<Value>; 2], share: Expr) -> Result<Value> {
    let share = call.computed(&[share], 8)?;
    let (low, high) = (
        low.unwrap_or(Value::Number(0.0)),
        high.unwrap_or(Value::Number(1.0)),
    );
    MIX.apply([&low, &high, &share], call.budget())
}
