//! ScriptyCAD: objects that show from their creation, and are changed in place.
//!
//! Each becomes a native `object`, and the translation ends by showing those that no group has
//! taken in. An edge, `p -> q`, is a direction that remembers its start. A simple flow analysis
//! finds the values that may be edges, so that only those are unwrapped for arithmetic.

mod grammar;
mod translation;

pub use translation::TRANSLATOR;
