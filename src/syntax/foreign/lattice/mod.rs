//! The lattice language: implicit solids, inserted into a lattice of cells with spin properties.
//!
//! The translation checks its types and other semantic rules before anything runs, so that one run
//! reports all the errors. A `solid` or a `composite` becomes a function that gives a shape.

mod grammar;
mod translation;

pub use translation::TRANSLATOR;
