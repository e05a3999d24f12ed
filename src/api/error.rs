//! The library's one error type.

use std::fmt;

/// Any failure. It displays in the words of the `marcha` command, which may change.
///
/// ```
/// use marcha::{ErrorKind, RunOptions, Scene};
///
/// let error = Scene::from_text("box(1)\n  spere(2)", &RunOptions::default()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Script);
/// assert!(error.to_string().contains("script.sdf:2:3"));
/// assert!(error.to_string().contains("did you mean `sphere`?"));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// Where the fault of an [`Error`] lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The script cannot be read, has errors, or goes over a limit.
    Script,
    /// An option is out of range, or names a `param` that the script lacks.
    Options,
    /// There is no graphics adapter, or its driver failed.
    Gpu,
    /// A file could not be written.
    Write,
}

impl Error {
    /// Where the fault lies.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl ErrorKind {
    pub(super) fn error(self, message: impl fmt::Display) -> Error {
        Error {
            kind: self,
            message: message.to_string(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
