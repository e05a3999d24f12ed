//! Unpacks the examples that the binary holds, for `marcha` with no file to open.

use std::{fs, io};

use super::Failure;
use crate::host::files::folder_of;
use crate::output::TemporaryPath;

/// Each example's path under `examples/`, and its bytes. `src/main.rs` embeds them.
pub type Examples = &'static [(&'static str, &'static [u8])];

/// Writes them to a folder that lasts as long as the result, where they can import each other.
pub fn unpack(examples: Examples) -> Result<TemporaryPath, Failure> {
    let write = || -> io::Result<TemporaryPath> {
        let folder = TemporaryPath::folder("marcha-examples-")?;
        for (name, bytes) in examples {
            let path = folder.path().join(name);
            fs::create_dir_all(folder_of(&path))?;
            fs::write(path, bytes)?;
        }
        Ok(folder)
    };
    write().map_err(|error| Failure::Job(format!("cannot unpack the examples: {error}")))
}
