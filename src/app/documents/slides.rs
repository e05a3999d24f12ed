//! A folder of scripts, in the order of their names.

use std::path::{Path, PathBuf};

use super::paths::list_folder;

/// The built-in example that is shown first. The others follow by name.
const FIRST_EXAMPLE: &str = "lamp.sdf";

pub struct Slides {
    pub(super) folder: PathBuf,
    /// Whether the folder is a temporary copy of the built-in examples.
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

    /// The scripts, in order. The folder is read each time, so that a script written during a talk
    /// is found.
    pub(super) fn list(&self) -> Vec<PathBuf> {
        let mut scripts = list_folder(&self.folder);
        scripts.retain(|path| !path.is_dir());
        if self.built_in {
            scripts.sort_by_key(|path| !path.ends_with(FIRST_EXAMPLE));
        }
        scripts
    }
}
