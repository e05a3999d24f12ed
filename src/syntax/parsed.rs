//! The result of parsing one file.

use rustc_hash::FxHashSet;

use super::ast;
use crate::diagnostic::Diagnostic;

/// All that could be read of one file.
#[derive(Debug, Default)]
pub struct Parsed {
    pub statements: ast::Block,
    /// How many statements at the start are the notation's prelude, and not the user's.
    pub prelude: usize,
    /// In the order of the text. Some may be warnings.
    pub errors: Vec<Diagnostic>,
    /// Names in text that was skipped after an error. That text may have defined them, so they are
    /// not reported as unknown.
    pub skipped_names: FxHashSet<String>,
    /// How many of the errors lie within single tokens.
    pub lexical_errors: usize,
    pub token_count: usize,
}
