//! What the commands print.
//!
//! `console` writes to the two streams. `reporter` uses it for a script's prints and errors, and
//! for the JSON of `--events`. `progress` shows how far a long job is. A write that fails never
//! panics, so a closed pipe cannot end a job half way.

pub mod console;
mod progress;
mod reporter;

pub use progress::with_progress;
pub use reporter::{Reporter, add_diagnostic_fields};
