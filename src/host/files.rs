//! Reads files. The core never writes one.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The start of a regular file, up to `max_bytes` long.
pub fn read_at_most(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    // Opening a pipe or a device could block for ever.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(max_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The absolute path with no links or `..` in it, by which two paths to one file compare equal.
/// A path that leads nowhere stays as it is.
pub fn canonical_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Whether the path leads to a regular file.
pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

/// Whether the path's last part is a symbolic link.
pub fn is_link(path: &Path) -> bool {
    path.is_symlink()
}

/// The folder that holds `path`, also when `path` is a bare name.
#[cfg(any(feature = "gpu", feature = "lsp"))]
pub fn folder_of(path: &Path) -> &Path {
    (path.parent())
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
