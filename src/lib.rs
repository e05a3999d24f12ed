#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

pub use api::{Error, ErrorKind, Image, ImageOptions, Renderer, RunOptions, Scene};

// These modules are visible only so that the binary, the tests and the benchmark can reach them.
// They are no part of the supported API.
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod app;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod compile;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod eval;
#[doc(hidden)]
pub mod field;
#[doc(hidden)]
pub mod gpu;
#[doc(hidden)]
pub mod live;
#[doc(hidden)]
pub mod lsp;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod scene;
#[doc(hidden)]
pub mod still;
#[doc(hidden)]
pub mod syntax;

mod api;
mod host;
