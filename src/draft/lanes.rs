//! The operations of a field on eight `f32`s, written so that the compiler vectorises them.
//!
//! Each is inlined into the interpreter's loop, and so takes on its instruction set. Rare
//! operations go through `field::ops` one lane at a time.

use std::array::from_fn;
use std::f32::consts::TAU;

use crate::field::noise::{NOISE_SCALE, hash};
use crate::field::{Binary, Unary};

pub const WIDTH: usize = 8;
pub type Lanes = [f32; WIDTH];

/// These stand in for zero and for infinity, as they do in the shaders.
pub const TINY: f32 = 1e-35;
pub const HUGE: f32 = 1e30;

// `f32::min` and `f32::max` handle NaN, which keeps loops over them from being vectorised.
#[inline(always)]
pub fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn nonzero(a: f32) -> f32 {
    if a == 0.0 { TINY } else { a }
}

#[inline(always)]
pub fn smooth_min(a: f32, b: f32, radius: f32) -> f32 {
    let overlap = larger(radius - (a - b).abs(), 0.0);
    smaller(a, b) - overlap * overlap * (0.25 / larger(radius, TINY))
}

/// The sine of an angle in whole turns, by its Taylor series over a quarter turn.
#[inline(always)]
pub fn sine_of_turns(turns: f32) -> f32 {
    let within = turns - (turns + 0.5).floor();
    let mirrored = 0.5f32.copysign(within) - within;
    let a = TAU
        * if within.abs() > 0.25 {
            mirrored
        } else {
            within
        };
    let term = |divisor: f32, rest: f32| 1.0 - a * a * divisor.recip() * rest;
    a * term(6.0, term(20.0, term(42.0, term(72.0, term(110.0, 1.0)))))
}

pub fn exact_unary(op: Unary, a: f32) -> f32 {
    narrow(op.apply(a.into()))
}

pub fn exact_binary(op: Binary, a: f32, b: f32) -> f32 {
    narrow(op.apply(a.into(), b.into()))
}

fn narrow(value: f64) -> f32 {
    (value as f32).clamp(-f32::MAX, f32::MAX)
}

/// Small whole exponents, which nearly all are, take only products.
#[inline(always)]
pub fn power(base: &Lanes, exponent: &Lanes) -> Lanes {
    const MOST_PRODUCTS: u8 = 16;
    let whole = exponent[0] as u8;
    if whole > MOST_PRODUCTS || *exponent != [f32::from(whole); WIDTH] {
        return from_fn(|lane| exact_binary(Binary::Pow, base[lane], exponent[lane]));
    }
    let mut product = [1.0; WIDTH];
    for _ in 0..whole {
        for lane in 0..WIDTH {
            product[lane] *= base[lane];
        }
    }
    product
}

/// A point's cell in the lattice of the noise, and its place within that.
struct LatticePoint {
    cell: [[u32; WIDTH]; 3],
    within: [Lanes; 3],
}

impl LatticePoint {
    #[inline(always)]
    fn new(point: [&Lanes; 3]) -> Self {
        // Adding this leaves a small whole number in a float's low bits. A cast would saturate,
        // which does not vectorise.
        const SHIFTER: f32 = 12_582_912.0;
        let (mut cell, mut within) = ([[0; WIDTH]; 3], [[0.0; WIDTH]; 3]);
        for axis in 0..3 {
            for lane in 0..WIDTH {
                let floor = point[axis][lane].floor();
                cell[axis][lane] = (floor + SHIFTER).to_bits().wrapping_sub(SHIFTER.to_bits());
                within[axis][lane] = point[axis][lane] - floor;
            }
        }
        Self { cell, within }
    }

    /// The random point of the unit cube that belongs to a neighbouring cell.
    #[inline(always)]
    fn scatter(&self, lane: usize, [x, y, z]: [i32; 3]) -> [f32; 3] {
        let step = |axis: usize, by: i32| self.cell[axis][lane].wrapping_add_signed(by);
        let bits = hash(step(0, x), step(1, y), step(2, z));
        let part = |shift: u32| (((bits >> shift) & 1023) as i32 as f32 + 0.5) * (1.0 / 1024.0);
        [part(0), part(10), part(20)]
    }
}

#[inline(always)]
pub fn noise(point: [&Lanes; 3]) -> Lanes {
    let (point, mut sum) = (LatticePoint::new(point), [0.0; WIDTH]);
    for index in 0..8 {
        let corner = [index & 1, (index >> 1) & 1, index >> 2];
        for (lane, sum) in sum.iter_mut().enumerate() {
            let random = point.scatter(lane, corner);
            let (mut weight, mut along, mut square) = (NOISE_SCALE as f32, 0.0, 0.0);
            for axis in 0..3 {
                let (f, side) = (point.within[axis][lane], corner[axis] as f32);
                let fade = f * f * f * (f * (f * 6.0 - 15.0) + 10.0);
                let gradient = random[axis] - 0.5;
                weight *= side * fade + (1.0 - side) * (1.0 - fade);
                along += gradient * (f - side);
                square += gradient * gradient;
            }
            *sum += weight * along / square.sqrt();
        }
    }
    sum
}

#[inline(always)]
pub fn worley(point: [&Lanes; 3]) -> Lanes {
    let (point, mut nearest) = (LatticePoint::new(point), [HUGE; WIDTH]);
    for index in 0..27 {
        let step = [index % 3 - 1, index / 3 % 3 - 1, index / 9 - 1];
        for (lane, nearest) in nearest.iter_mut().enumerate() {
            let (random, mut square) = (point.scatter(lane, step), 0.0);
            for axis in 0..3 {
                let gap = step[axis] as f32 + 0.15 + 0.7 * random[axis] - point.within[axis][lane];
                square += gap * gap;
            }
            *nearest = smaller(*nearest, square);
        }
    }
    nearest.map(f32::sqrt)
}
