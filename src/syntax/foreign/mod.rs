//! Four published notations, each translated to the native tree.
//!
//! A translation may call a prelude, which is written in the native language. It checks its own
//! names and calls, so that errors use the notation's words, and every node that it makes has the
//! span of the user's text that gave rise to it.
//!
//! Each folder gives one [`Translator`]. All but `geodesic` parse in `grammar`, to a tree that
//! still has the notation's own names and operators, and rewrite that in `translation`. `common`
//! has the parsers and checks that they share, and `nodes` builds the tree.

mod common;
pub mod geodesic;
pub mod holloray;
pub mod lattice;
mod nodes;
pub mod scripty;
mod translator;

pub use translator::Translator;
