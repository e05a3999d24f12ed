//! The published notations. Each is read into the native tree, and calls a prelude that is
//! written in the native language.
//!
//! A notation checks its own names and calls, so that errors use its words.

mod common;
pub mod geodesic;
pub mod holloray;
pub mod lattice;
mod make;
pub mod scripty;

use std::path::Path;

use super::Parsed;
use crate::diagnostic::SourceId;

pub struct Translator {
    pub translate: fn(&str, SourceId, &Path) -> Parsed,
    /// Each of its statements defines one name, from those above it.
    pub prelude: &'static str,
    pub showing_hint: &'static str,
}
