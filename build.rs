//! Lists the files under `examples/`, so that the binary holds them wherever it is installed.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // The folder is not watched, or each picture saved there would cause a build. A new example
    // also enters the gallery, and the compiler itself follows the files that are listed.
    println!("cargo::rerun-if-changed=docs/gallery.md");
    let mut entries = Vec::new();
    list(Path::new("examples"), "", &mut entries)?;
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("examples.rs"), format!("&[{}]", entries.concat()))
}

fn list(folder: &Path, prefix: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            list(&entry.path(), &format!("{name}/"), entries)?;
        } else if [".sdf", ".ttf", ".otf"]
            .iter()
            .any(|end| name.ends_with(end))
        {
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/examples/\", {name:?})");
            entries.push(format!("({name:?}, include_bytes!({path})),\n"));
        }
    }
    Ok(())
}
