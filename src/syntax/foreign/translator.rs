//! What each notation provides.

use std::path::Path;

use crate::diagnostic::SourceId;
use crate::syntax::Parsed;

pub struct Translator {
    /// Takes a file's text, its id and its path. The result lacks the prelude.
    pub translate: fn(&str, SourceId, &Path) -> Parsed,
    /// Native text. Each of its statements defines one name, from those above it.
    pub prelude: &'static str,
    /// The hint for a program that shows nothing.
    pub showing_hint: &'static str,
}
