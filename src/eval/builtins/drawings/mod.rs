//! The built-ins for curves and surfaces, which are drawn as triangles and have no field.
//!
//! `plots` samples functions into drawings. `calculus` differentiates them exactly, for curvatures,
//! frames and geodesics. Both call a script's function on free variables, through `call::symbolic`.

pub mod calculus;
pub mod plots;
