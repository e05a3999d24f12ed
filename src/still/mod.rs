//! Finished pictures, for a caller that waits for each: an export, the REPL or the library.
//!
//! A [`PictureRequest`] (`request`) says what is wanted, and with a scene it gives a `gpu::Shot`.
//! A [`StillRenderer`] (`renderer`) compiles the tuned shader and draws that shot in full, on the
//! caller's thread. `png_file` writes the result, with the [`PngMetadata`] that says what it shows.
//! `effort` decides whether a picture is large enough to repay finer cells.

mod effort;
mod png_file;
mod renderer;
mod request;

pub use effort::Effort;
pub use png_file::{PngMetadata, params_as_json, png_encoder};
pub use renderer::StillRenderer;
pub use request::PictureRequest;
