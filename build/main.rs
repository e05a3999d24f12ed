//! The build script. It writes three Rust files into `OUT_DIR`:
//!
//! | File | From | Holds |
//! | --- | --- | --- |
//! | `examples.rs` | `examples/` | The examples, for the binary |
//! | `library.rs` | `shaders/` | Every WGSL item, with the items that it uses |
//! | `boundary.rs` | `shaders/boundary/` | Rust twins of the layouts and constants there |

mod boundary;
mod examples;
mod library;
mod wesl;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() {
    if let Err(error) = generate() {
        for line in error.to_string().lines() {
            println!("cargo::error={line}");
        }
    }
}

fn generate() -> Result<()> {
    // `examples/` is not watched, or each picture saved there would cause a build. A new example
    // also enters the gallery, and the compiler itself follows the files that are listed.
    println!("cargo::rerun-if-changed=docs/gallery.md");
    println!("cargo::rerun-if-changed=shaders");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?);
    let modules = wesl::read_modules(Path::new("shaders"))?;
    fs::write(out.join("examples.rs"), examples::generate()?)?;
    fs::write(out.join("library.rs"), library::generate(&modules)?)?;
    fs::write(out.join("boundary.rs"), boundary::generate(&modules)?)?;
    Ok(())
}
