//! The built-ins on numbers and vectors.
//!
//! Most take formulas of position too, and then give a formula. `maths` has the elementary
//! functions, `vectors` the products and lengths, `easing` the curves for animation, and `noise`
//! the seeded randomness.

pub mod easing;
pub mod maths;
pub mod noise;
pub mod vectors;
