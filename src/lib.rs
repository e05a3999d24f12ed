// The page's example draws a picture, so it is a test only where there is a renderer.
#![cfg_attr(any(feature = "gpu", not(doctest)), doc = include_str!("../docs/library.md"))]
#![warn(missing_docs)]

pub use api::{Error, ErrorKind, RunOptions, Scene};
#[cfg(feature = "gpu")]
pub use api::{Image, ImageOptions, Renderer};

mod api;
mod host;

// The other modules are visible only so that the binary, the tests, the fuzzer and the benchmarks
// can reach them. They are no part of the supported API. docs/architecture.md has their map.
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod compile;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod draft;
#[doc(hidden)]
pub mod eval;
#[doc(hidden)]
pub mod field;
#[doc(hidden)]
pub mod picture;
#[doc(hidden)]
pub mod scene;
#[doc(hidden)]
pub mod syntax;

#[cfg(feature = "gpu")]
#[doc(hidden)]
pub mod gpu;
#[cfg(feature = "gpu")]
#[doc(hidden)]
pub mod output;
#[cfg(feature = "gpu")]
#[doc(hidden)]
pub mod still;

#[cfg(feature = "window")]
#[doc(hidden)]
pub mod app;
#[cfg(feature = "window")]
#[doc(hidden)]
pub mod live;

#[cfg(feature = "lsp")]
#[doc(hidden)]
pub mod lsp;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
