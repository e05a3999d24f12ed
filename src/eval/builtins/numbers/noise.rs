//! Noise and random numbers. All are pure functions of a seed, so every run gives the same.

use glam::DVec3;

use crate::diagnostic::limits;
use crate::eval::builtins::types::{Count, Number, Numeric, Size, components, width};
use crate::eval::call::{Call, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::Value;
use crate::field::{Expr, Point, vector};

builtins! { "Noise and chance", call;
    /// Smooth noise from -1 to 1, with features about one unit across. `at` is a number or a
    /// point, which may be `p`. Each `seed` gives another pattern.
    #[example = "sphere(1).displace(0.15 * noise(2 * p, seed: 7))"]
    noise(at: Numeric, seed: Number = 0.0)
        => call.computed(&[Expr::noise(&seeded(&at, seed, 1.0)?)], 20);

    /// Layers of `noise`, each about twice as fine as the last and `gain` times as strong. It too
    /// runs from -1 to 1.
    #[example = "box(4, 4, 0.6).displace(0.3 * fbm(p.xy, octaves: 3))"]
    fbm(at: Numeric, octaves: Count = 4, gain: Size = 0.5, seed: Number = 0.0) => {
        limits::OCTAVES.check(octaves as usize)?;
        // A ratio of exactly 2 would line up the layers' lattices.
        const RATIO: f64 = 2.03;
        let total: f64 = (0..octaves).map(|octave| gain.powi(octave as i32)).sum();
        let layer = |octave: i32| {
            let point = seeded(&at, seed + 0.618 * f64::from(octave), RATIO.powi(octave))?;
            Ok(Expr::noise(&point) * Expr::number(gain.powi(octave) / total))
        };
        let layers = (0..octaves as i32).map(layer).collect::<Result<Vec<_>>>()?;
        call.computed(&[vector::sum(layers)], 24 * octaves as usize)
    };

    /// The distance to the nearest of a scatter of points, one in each unit cube: cells, scales
    /// and craters.
    #[example = "sphere(1).displace(-0.1 * worley(4 * p))"]
    worley(at: Numeric, seed: Number = 0.0)
        => call.computed(&[Expr::worley(&seeded(&at, seed, 1.0)?)], 40);

    /// A number from `low` up to `high` that looks random, but is always the same for the same
    /// seed: a number, a vector or a string. So nothing flickers in an animation. Between two
    /// vectors, it gives a vector.
    #[example = "map(0..20, fn(i) => sphere(random(i, 0.1, 0.3)).translate(random((i, 1), (0, 0, \
        0), (3, 3, 1))))"]
    random(seed: Value, low: Option<Numeric>, high: Option<Numeric>) => {
        let state = hashed(call, &seed)?;
        let (low, high) = match (low, high) {
            (Some(_), None) => {
                return fail(
                    "`random` needs a `high` to go with `low`",
                    "the seed comes first",
                );
            }
            (low, high) => (
                low.unwrap_or(Value::Number(0.0)),
                high.unwrap_or(Value::Number(1.0)),
            ),
        };
        let shares = [0, 1, 2, 3].map(|index| unit(state, index));
        let share = match low.count().or(high.count()) {
            Some(count) => Value::numbers(&shares[..count as usize]),
            None => Value::Number(shares[0]),
        };
        super::maths::MIX.apply([&low, &high, &share], call.budget())
    };
}

/// The point in the noise's own space. The seed moves it off the lattice, where noise is zero.
fn seeded(at: &Value, seed: f64, scale: f64) -> Result<Point> {
    let given: Vec<Expr> = match at {
        Value::Vector(parts) => parts.iter().filter_map(Value::as_expr).collect(),
        scalar => scalar.as_expr().into_iter().collect(),
    };
    if given.len() > 3 {
        return fail(
            "noise has at most 3 dimensions",
            "to animate it, add `time` to the point",
        );
    }
    let state = split_mix((seed + 0.0).to_bits());
    let shift = DVec3::from([0, 1, 2].map(|axis| 64.0 * unit(state, axis)));
    Ok(std::array::from_fn(|axis| {
        given.get(axis).map_or(0.0.into(), |along| along * scale) + Expr::number(shift[axis])
    }))
}

/// The generator's state for a seed. Adding zero to a number makes -0 and 0 the same seed.
fn hashed(call: &mut Call, seed: &Value) -> Result<u64> {
    let absorb = |state: u64, word: u64| split_mix(state ^ word);
    match seed {
        Value::Text(text) => {
            call.budget().spend(text.text.len())?;
            Ok(text.text.bytes().map(u64::from).fold(0, absorb))
        }
        _ if width(seed) > 0 => {
            let numbers = components(seed, 0.0)
                .to_array()
                .into_iter()
                .take(width(seed));
            Ok(numbers
                .map(|number| (number + 0.0).to_bits())
                .fold(1, absorb))
        }
        _ => fail(
            format!(
                "a seed must be a number, a vector or a string, not {}",
                seed.kind()
            ),
            "for chance that depends on position, use `noise`",
        ),
    }
}

/// The number with this index in the sequence of `state`, from 0 up to 1.
fn unit(state: u64, index: u64) -> f64 {
    (split_mix(state.wrapping_add(index)) >> 11) as f64 / (1u64 << 53) as f64
}

/// One step of SplitMix64.
fn split_mix(state: u64) -> u64 {
    let mut word = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}
