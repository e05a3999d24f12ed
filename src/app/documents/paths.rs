//! Which paths name scripts, and in what order a folder lists them.

use std::path::{Path, PathBuf};

/// `name`, with `.sdf` added unless it has the extension of a notation already.
pub fn script_path(name: &Path) -> Result<PathBuf, String> {
    let text = name.as_os_str().to_string_lossy();
    if name.file_name().is_none() || text.ends_with(std::path::is_separator) {
        return Err(format!("`{text}` is no name for a script"));
    }
    Ok(match is_script(name) {
        true => name.to_owned(),
        false => name.with_added_extension("sdf"),
    })
}

/// The scripts and folders in `folder`, without hidden ones. `2-b` comes before `10-a`.
pub fn list_folder(folder: &Path) -> Vec<PathBuf> {
    let found = folder.read_dir().into_iter().flatten().flatten();
    let visible = found.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).collect();
    paths.retain(|path| path.is_dir() || (is_script(path) && path.is_file()));
    paths.sort_by_cached_key(|path| {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        (natural_key(&name), path.clone())
    });
    paths
}

fn is_script(path: &Path) -> bool {
    crate::syntax::Notation::of_extension(path).is_some()
}

/// A key for natural sorting: lower case, with each run of digits padded with zeros to 20 places,
/// which hold any `u64`.
fn natural_key(name: &str) -> Vec<u8> {
    let name = name.to_lowercase().into_bytes();
    let runs = name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padding =
        |run: &[u8]| usize::from(run[0].is_ascii_digit()) * 20usize.saturating_sub(run.len());
    runs.flat_map(|run| [&vec![b'0'; padding(run)], run].concat())
        .collect()
}
