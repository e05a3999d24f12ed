//! Lists the files under `examples/`, so that the binary holds them wherever it is installed.

use std::io;
use std::path::Path;

/// A slice of each file's path under `examples/` and its bytes.
pub fn generate() -> io::Result<String> {
    let mut entries = Vec::new();
    list(Path::new("examples"), "", &mut entries)?;
    entries.sort();
    Ok(format!("&[{}]", entries.concat()))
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
