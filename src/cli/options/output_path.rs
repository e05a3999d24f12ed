//! Checks on the path that a command writes to.

use std::path::Path;

use crate::cli::Failure;
use crate::eval::Script;
use crate::output::{Destination, WriteError};

/// Checks that `path` can be written, and is none of the files that `script` is made of.
pub fn destination(path: &Path, script: &Script) -> Result<Destination, WriteError> {
    let inputs: Vec<_> = script.files().into_iter().map(|(path, _)| path).collect();
    Destination::check(path, &inputs)
}

/// The format that the extension of `output` names, from a table of extensions with no dot.
pub fn format_of<T: Copy>(output: &Path, formats: &[(&str, T)]) -> Result<T, Failure> {
    let extension = output.extension().unwrap_or_default();
    let found = (formats.iter()).find(|(name, _)| extension.eq_ignore_ascii_case(name));
    found.map(|(_, format)| *format).ok_or_else(|| {
        let names: Vec<_> = formats.iter().map(|(name, _)| format!(".{name}")).collect();
        let (output, names) = (output.display(), names.join(", "));
        Failure::Usage(format!("{output} should end in one of {names}"))
    })
}
