//! Text to syntax tree, by recursive descent with nom. A parser always gives a tree, and every
//! error that it found.
//!
//! A file goes through these in turn. They know no grammar: a notation gives them its words, its
//! table of operators and its rules.
//!
//! - `lex` makes tokens, with `characters` to forgive pasted text.
//! - `brackets` pairs the brackets, so that an error inside a pair cannot spread beyond it.
//! - `cursor` is the parsers' input, `operators` parses expressions by precedence climbing, and
//!   `recover` parses lists and blocks, skipping what is broken.
//!
//! `native` is the grammar of `.sdf` files, and `foreign` has the other notations, which are
//! translated to the same tree (`ast`). `notation` chooses among them.
//!
//! Of a tree, `walk` visits the nodes, `named_spans` indexes the statements by place, `dump` writes
//! an outline, and `print` and `convert` write native text.
//!
//! A tree may be as deep as its text is long, so whatever recurses on one goes through
//! `host::stack::deep`.

pub mod ast;
mod brackets;
mod characters;
mod convert;
mod cursor;
mod dump;
mod foreign;
mod lex;
mod named_spans;
mod native;
mod notation;
mod operators;
mod parsed;
mod print;
mod recover;
mod walk;

pub use characters::{DECIMAL_COMMA_HINT, has_decimal_comma};
pub use dump::dump;
pub use lex::{Token, TokenKind, is_name};
pub use named_spans::NamedSpans;
pub use native::{KEYWORDS, parse, tokenize};
pub use notation::Notation;
pub use parsed::Parsed;
pub use print::print;
