//! A folder of scripts, in the order of their names.

use std::path::{Path, PathBuf};

/// The built-in example to begin with, and after which the others follow.
const FIRST_EXAMPLE: &str = "lamp.sdf";

pub struct Slides {
    pub(super) folder: PathBuf,
    pub built_in: bool,
}

impl Slides {
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            built_in: false,
        }
    }

    pub fn first(&self) -> Option<PathBuf> {
        self.list().into_iter().next()
    }

    /// Read anew each time, so that a script written during a talk is there.
    pub(super) fn list(&self) -> Vec<PathBuf> {
        let mut scripts = entries(&self.folder);
        scripts.retain(|path| !path.is_dir());
        if self.built_in {
            scripts.sort_by_key(|path| !path.ends_with(FIRST_EXAMPLE));
        }
        scripts
    }
}

/// The scripts and folders in `folder`, without hidden ones. `2-b` comes before `10-a`.
pub(super) fn entries(folder: &Path) -> Vec<PathBuf> {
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

pub(super) fn is_script(path: &Path) -> bool {
    crate::syntax::Notation::of_extension(path).is_some()
}

fn natural_key(name: &str) -> Vec<u8> {
    let name = name.to_lowercase().into_bytes();
    let runs = name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padding =
        |run: &[u8]| usize::from(run[0].is_ascii_digit()) * 20usize.saturating_sub(run.len());
    runs.flat_map(|run| [&vec![b'0'; padding(run)], run].concat())
        .collect()
}
