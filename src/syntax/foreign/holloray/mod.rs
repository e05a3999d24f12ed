//! HolloRay: C's statements over global variables, and solids that change in place.
//!
//! Booleans are stored as 0 or 1. A variable that a procedure assigns becomes a native `object`,
//! since a native function cannot assign a global.

mod grammar;
mod translation;

pub use translation::{TRANSLATOR, is_own_word};
