//! The kinds of value that a tape can run over.

use std::array::from_fn;
use std::sync::Arc;

use glam::DVec2;

use super::{Binary, Outline, Tape, Ternary, Unary};

pub trait Arithmetic: Clone {
    /// A number that is data: it may change without changing any shader.
    fn number(value: f64) -> Self;

    /// A number that belongs to the formula itself.
    fn literal(value: f64) -> Self {
        Self::number(value)
    }

    fn unary(op: Unary, a: &Self) -> Self;
    fn binary(op: Binary, a: &Self, b: &Self) -> Self;
    fn ternary(op: Ternary, a: &Self, b: &Self, c: &Self) -> Self;
    fn outline(outline: &Outline, component: u8, x: &Self, y: &Self) -> Self;

    /// Runs `body` `count` times. Its outputs replace the first of its `inputs`, and are returned.
    fn iterate(body: &Arc<Tape>, count: u32, inputs: Vec<Self>) -> Vec<Self> {
        body.iterated(count, inputs)
    }
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn number(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn unary(op: Unary, a: &Self) -> Self {
        op.apply(*a)
    }

    #[inline(always)]
    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        op.apply(*a, *b)
    }

    #[inline(always)]
    fn ternary(op: Ternary, a: &Self, b: &Self, c: &Self) -> Self {
        op.apply(*a, *b, *c)
    }

    fn outline(outline: &Outline, component: u8, x: &Self, y: &Self) -> Self {
        outline.component(component, DVec2::new(*x, *y))
    }
}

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
        lanes!(*a, op in [Unary::Neg, Unary::Abs, Unary::Square, Unary::Sqrt], |lane| T::unary(op, &a[lane]))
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
