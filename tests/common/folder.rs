//! A temporary folder for one test's files.

use std::fs;
use std::path::{Path, PathBuf};

/// A temporary folder, which is removed with its contents when this is dropped.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `script` as `a.sdf`.
    pub fn with(script: &str) -> Self {
        let folder = Self::empty();
        folder.save("a.sdf", script);
        folder
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    /// Writes another file and renames it, so that no reader can find this one half written.
    pub fn save(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path("saving"), contents).unwrap();
        fs::rename(self.path("saving"), self.path(name)).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names of the folder's entries, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = self.root().read_dir().unwrap();
        let mut names: Vec<_> = (entries.map(|entry| entry.unwrap().file_name()))
            .map(|name| name.into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}
