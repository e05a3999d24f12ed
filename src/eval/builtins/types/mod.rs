//! The types of built-ins' parameters.
//!
//! Most are empty structs that only name a rule. Each checks an argument, words the error, and
//! gives the body a plain Rust value: `radius: Size` arrives as an `f64` that is not negative. A
//! type that only one file needs is declared in that file.

mod general;
mod geometry;
mod shapes;

pub use general::{
    Angle, Callable, Color, Direction, Factor, Factors, FixedColor, FormulaVec2, FormulaVec3,
    Number, Numeric, RampStop, Scalar, Sequence, Size, Sizes, Vec3, Vector, bounded, count,
};
pub use geometry::{
    Count, Counts, Direction2Or3, Fraction, Matrix, Path, Points2, Positive, Sizes2, Spacing, Vec2,
    Vec2Or3, components, width,
};
pub use shapes::{FlatShape, MAKE_SOLID_HINT, SolidShape};
