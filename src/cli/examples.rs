//! The examples that the binary holds.

use std::{fs, io};

use super::Failure;
use crate::output::{TemporaryPath, folder_of};

/// Each file's path under `examples/`, and its bytes. `build.rs` writes the list.
const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// Writes them to a folder that lasts as long as the result, where they can import each other.
pub fn unpack() -> Result<TemporaryPath, Failure> {
    let write = || -> io::Result<TemporaryPath> {
        let folder = TemporaryPath::folder("marcha-examples-")?;
        for (name, bytes) in FILES {
            let path = folder.path().join(name);
            fs::create_dir_all(folder_of(&path))?;
            fs::write(path, bytes)?;
        }
        Ok(folder)
    };
    write().map_err(|error| Failure::Job(format!("cannot unpack the examples: {error}")))
}
