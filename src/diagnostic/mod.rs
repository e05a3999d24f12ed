//! Source text, places in it, and the one type for errors and warnings about it.
//!
//! `decode` turns a file's bytes into UTF-8 with `\n` as the only line end, and `sources` keeps
//! that text. A [`Span`] counts bytes in the decoded text, never in the file. Any layer may make a
//! [`Diagnostic`] (`message`), with a hint from `suggest`. It holds spans and no source text, so
//! `render` needs the [`Sources`] to show it.
//!
//! [`limits`] declares every bound on a script or a job, each with its error. [`Cancel`] stops work
//! from another thread.

mod cancel;
mod decode;
pub mod limits;
mod message;
mod render;
mod sources;
mod span;
mod suggest;

pub use cancel::Cancel;
pub use decode::{TextFormat, decode};
pub use message::{Diagnostic, Severity, TracePoint};
pub use sources::{Location, Sources};
pub use span::{SourceId, Span};
pub use suggest::{closest, did_you_mean};
