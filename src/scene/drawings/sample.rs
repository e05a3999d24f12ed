//! Evaluates formulas with NaN where they are undefined, and maps values to colours.

use glam::{DVec3, DVec4};

use crate::field::{Arithmetic, Binary, Formula, Outline, Ternary, Unary};

/// How many points one run of the tape takes, which spreads the cost of interpreting it.
const LANES: usize = 16;

/// The first four outputs at each point, and zeros for those that the formula lacks. An output is
/// NaN where it is undefined.
pub fn sample<const N: usize>(formula: &Formula, points: &[[f64; N]]) -> Vec<DVec4> {
    let (mut values, mut registers) = (Vec::with_capacity(points.len()), Vec::new());
    for chunk in points.chunks(LANES) {
        let inputs: [[Partial; LANES]; N] = std::array::from_fn(|axis| {
            std::array::from_fn(|lane| Partial(chunk[lane % chunk.len()][axis]))
        });
        let number = |slot: usize| Arithmetic::number(formula.numbers[slot]);
        formula.tape.run(&inputs, number, &mut registers);
        let output = |index: usize, lane: usize| {
            let register = formula.tape.outputs().get(index);
            register.map_or(0.0, |&register| registers[register as usize][lane].0)
        };
        values.extend(
            (0..chunk.len()).map(|lane| DVec4::from([0, 1, 2, 3].map(|index| output(index, lane)))),
        );
    }
    values
}

/// Colours for numbers: blue below zero, white at it and red above. The largest tenth saturate, so
/// that a spike does not bleach the rest.
pub fn diverging_colors(values: &[f64]) -> Vec<DVec3> {
    const ZERO: DVec3 = DVec3::new(0.95, 0.94, 0.9);
    const BELOW: DVec3 = DVec3::new(0.1, 0.36, 0.82);
    const ABOVE: DVec3 = DVec3::new(0.86, 0.16, 0.14);
    // Less than this is rounding, as in the curvature of a cylinder.
    const NOISE: f64 = 1e-10;
    let finite = values.iter().filter(|value| value.is_finite());
    let mut sizes: Vec<f64> = finite.map(|value| value.abs()).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let at = |share: f64| sizes.get((sizes.len() as f64 * share) as usize).copied();
    let full = (at(0.9).unwrap_or(0.0)).max(0.2 * at(0.99).unwrap_or(0.0));
    let color = |value: &f64| match (value / full.max(NOISE)).clamp(-1.0, 1.0) {
        share if share < 0.0 => ZERO.lerp(BELOW, (-share).powf(0.7)),
        share if share > 0.0 => ZERO.lerp(ABOVE, share.powf(0.7)),
        _ => ZERO,
    };
    values.iter().map(color).collect()
}

/// A number that turns to NaN outside an operation's domain, where `f64` takes the nearest value.
#[derive(Clone, Copy)]
struct Partial(f64);

impl Partial {
    fn when(defined: bool, value: f64) -> Self {
        Self(if defined { value } else { f64::NAN })
    }
}

/// Rounding may carry an operand this far out of a domain.
const LEEWAY: f64 = 1e-12;

impl Arithmetic for Partial {
    #[inline(always)]
    fn number(value: f64) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn unary(op: Unary, &Self(a): &Self) -> Self {
        let defined = match op {
            Unary::Sqrt => a >= -LEEWAY,
            Unary::Log => a > 0.0,
            Unary::Asin | Unary::Acos => a.abs() <= 1.0 + LEEWAY,
            _ => !a.is_nan(),
        };
        Self::when(defined, op.apply(a))
    }

    #[inline(always)]
    fn binary(op: Binary, &Self(a): &Self, &Self(b): &Self) -> Self {
        let defined = match op {
            Binary::Div | Binary::Mod => b != 0.0,
            Binary::Pow => a >= -LEEWAY || b.fract() == 0.0,
            _ => true,
        };
        Self::when(defined && !a.is_nan() && !b.is_nan(), op.apply(a, b))
    }

    fn ternary(op: Ternary, &Self(a): &Self, &Self(b): &Self, &Self(c): &Self) -> Self {
        let defined = !a.is_nan() && (op == Ternary::Select || !(b + c).is_nan());
        Self::when(defined, op.apply(a, b, c))
    }

    fn outline(outline: &Outline, component: u8, x: &Self, y: &Self) -> Self {
        Self::when(
            !(x.0 + y.0).is_nan(),
            f64::outline(outline, component, &x.0, &y.0),
        )
    }
}
