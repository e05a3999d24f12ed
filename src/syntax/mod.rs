//! Text to syntax tree. A parser always gives a tree, and every error that it found.
//!
//! `lex`, `brackets`, `tokens`, `recover` and `operators` know no grammar: a notation gives them
//! its words and its table of operators.

pub mod ast;
mod brackets;
mod characters;
mod dump;
mod foreign;
mod lex;
mod named_spans;
mod native;
mod notation;
mod operators;
mod print;
mod recover;
mod tokens;
mod walk;

use rustc_hash::FxHashSet;

use crate::diagnostic::Diagnostic;
pub use characters::{DECIMAL_COMMA_HINT, has_decimal_comma};
pub use dump::dump;
pub use lex::{Kind, Token, is_name};
pub use named_spans::NamedSpans;
pub use native::{KEYWORDS, parse, tokenize};
pub use notation::Notation;
pub use print::print;

/// All that could be read of one file.
#[derive(Debug, Default)]
pub struct Parsed {
    pub statements: ast::Block,
    /// How many of the statements are the notation's prelude.
    pub prelude: usize,
    /// In the order of the text. Some may be warnings.
    pub errors: Vec<Diagnostic>,
    /// Names in text that was skipped after an error. It may have defined them.
    pub skipped_names: FxHashSet<String>,
    /// How many of the errors lie within single tokens.
    pub lexical_errors: usize,
    pub token_count: usize,
}
