//! The built-ins on values of any type.
//!
//! `lists` has `map`, `filter` and the like, `objects` the one mutable type, and `general` printing
//! and assertions.

pub mod general;
pub mod lists;
pub mod objects;
