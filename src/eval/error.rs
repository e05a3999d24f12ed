//! The result type of everything that can stop a run.

use crate::diagnostic::Diagnostic;

/// The error is boxed to keep results small. If it has no span, the machine gives it that of the
/// running instruction.
pub type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// An error with one hint and no span.
pub fn fail<T>(message: impl Into<String>, hint: impl Into<String>) -> Result<T> {
    Err(Diagnostic::error(message).hint(hint).into())
}
