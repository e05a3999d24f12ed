//! Arithmetic on arrays, with one SIMD lane for each element.

use std::array::from_fn;

use super::{Arithmetic, Binary, Outline, Ternary, Unary};

/// Fills lanes with a loop of its own for each of the listed operations, so that those vectorise.
macro_rules! lanes {
    ($start:expr, $op:ident in [$($common:path),*], |$lane:ident| $value:expr) => {{
        let mut lanes = $start;
        match $op {
            $($common => {
                let $op = $common;
                for $lane in 0..N {
                    lanes[$lane] = $value;
                }
            })*
            _ => {
                for $lane in 0..N {
                    lanes[$lane] = $value;
                }
            }
        }
        lanes
    }};
}

/// Several values at once, which spreads the cost of interpreting a tape.
impl<T: Arithmetic + Copy, const N: usize> Arithmetic for [T; N] {
    #[inline(always)]
    fn number(value: f64) -> Self {
        [T::number(value); N]
    }

    #[inline(always)]
    fn unary(op: Unary, a: &Self) -> Self {
        lanes!(
            *a,
            op in [Unary::Neg, Unary::Abs, Unary::Square, Unary::Sqrt],
            |lane| T::unary(op, &a[lane])
        )
    }

    #[inline(always)]
    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        lanes!(
            *a,
            op in [Binary::Add, Binary::Sub, Binary::Mul, Binary::Div, Binary::Min, Binary::Max],
            |lane| T::binary(op, &a[lane], &b[lane])
        )
    }

    fn ternary(op: Ternary, a: &Self, b: &Self, c: &Self) -> Self {
        from_fn(|lane| T::ternary(op, &a[lane], &b[lane], &c[lane]))
    }

    fn outline(outline: &Outline, component: u8, x: &Self, y: &Self) -> Self {
        from_fn(|lane| T::outline(outline, component, &x[lane], &y[lane]))
    }
}
