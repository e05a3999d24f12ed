//! One open script: its text, and what is known of its file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::history::History;
use super::param_animation::ParamAnimations;
use crate::diagnostic::{TextFormat, decode, limits};
use crate::eval::{ParamValue, read_file};
use crate::live::Session;
use crate::output::Destination;

pub struct Document {
    /// Unique within the window. The engine passes it back with each revision.
    pub id: u64,
    /// Imports are relative to this path, even if there is no such file.
    pub path: PathBuf,
    pub storage: Storage,
    /// The editor's text, with any unsaved changes.
    pub text: String,
    /// Whether the file has changed on disk while there was unsaved text.
    pub in_conflict: bool,
    pub history: History,
    pub animations: ParamAnimations,
    /// What has been typed into the console.
    pub session: Session,
    /// The sliders' values, kept here while another document is active.
    pub params: BTreeMap<String, ParamValue>,
    /// The text as it was last read or saved, and how it was encoded.
    base: (String, TextFormat),
    /// The file's bytes when it was last read or written, or `None` if it could not be read.
    seen: Option<Arc<[u8]>>,
}

/// Where a document's text is kept.
#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    File,
    /// A built-in example, in a temporary file that goes when the window closes.
    Example,
    /// A new script that has never been saved.
    Untitled,
}

impl Document {
    pub fn open(id: u64, path: &Path, storage: Storage) -> Self {
        let mut document = Self::unnamed(id, path.to_owned(), "");
        document.storage = storage;
        document.reread();
        document
    }

    /// A document with no file. It counts as saved until its text differs from `text`.
    pub fn unnamed(id: u64, path: PathBuf, text: &str) -> Self {
        Self {
            id,
            path,
            storage: Storage::Untitled,
            text: text.to_owned(),
            in_conflict: false,
            history: History::default(),
            animations: ParamAnimations::default(),
            session: Session::default(),
            params: BTreeMap::new(),
            base: (text.to_owned(), TextFormat::default()),
            seen: None,
        }
    }

    pub fn name(&self) -> String {
        self.path
            .file_name()
            .unwrap_or_default()
            .display()
            .to_string()
    }

    /// The path beside which to write pictures and rescued text. An example's folder is temporary,
    /// so for an example this is its name in the working folder.
    pub fn persistent_path(&self) -> PathBuf {
        match self.storage {
            Storage::Example => self.name().into(),
            Storage::File | Storage::Untitled => self.path.clone(),
        }
    }

    pub fn is_unsaved(&self) -> bool {
        self.text != self.base.0
    }

    /// The file to watch, if there is one, with the bytes last seen in it.
    pub fn watched(&self) -> Option<(PathBuf, Option<Arc<[u8]>>)> {
        (self.storage != Storage::Untitled).then(|| (self.path.clone(), self.seen.clone()))
    }

    /// Takes the text from the file, or sets `in_conflict` if that would lose unsaved text. A
    /// missing file is no change, since some editors save by deleting first.
    pub fn reread(&mut self) {
        if self.storage == Storage::Untitled {
            return;
        }
        self.seen = read_file(&self.path).ok().map(Arc::from);
        self.in_conflict = false;
        let Some(found) = self.seen.as_deref().map(decode) else {
            return;
        };
        if !self.is_unsaved() || found.0 == self.text {
            self.text.clone_from(&found.0);
        } else if found.0 != self.base.0 {
            self.in_conflict = true;
            return;
        }
        self.base = found;
    }

    /// Replaces the unsaved text by the file's, and returns the unsaved text.
    pub fn revert(&mut self) -> String {
        let unsaved = std::mem::replace(&mut self.text, self.base.0.clone());
        self.reread();
        unsaved
    }

    pub fn save(&mut self) -> Result<(), String> {
        self.reread();
        let name = self.name();
        match &self.seen {
            _ if self.in_conflict => Err(format!("{name} has changed outside this window")),
            // Only the start of such a file was read, so saving would cut off the rest.
            Some(bytes) if bytes.len() > limits::FILE_SIZE.max => {
                Err(format!("{name} is too large"))
            }
            Some(_) if !self.is_unsaved() => Ok(()),
            seen => self.write(&self.path.clone(), seen.is_some()),
        }
    }

    /// Saves under a new name. It fails if another file has that name.
    pub fn save_as(&mut self, path: &Path) -> Result<(), String> {
        if self.storage == Storage::File && self.is_at(path) {
            return self.save();
        }
        self.write(path, false)
    }

    /// Whether `path` leads to this document's file, also through links.
    pub fn is_at(&self, path: &Path) -> bool {
        let is_same = |own| path.canonicalize().is_ok_and(|other| other == own);
        self.storage != Storage::Untitled && self.path.canonicalize().is_ok_and(is_same)
    }

    fn write(&mut self, path: &Path, replace: bool) -> Result<(), String> {
        let bytes = self.base.1.encode(&self.text);
        Destination::for_script(path, replace)
            .and_then(|destination| destination.write(|file| file.write_all(&bytes)))
            .map_err(|error| error.to_string())?;
        (self.path, self.storage, self.in_conflict) = (path.to_owned(), Storage::File, false);
        self.base = decode(&bytes);
        self.text.clone_from(&self.base.0);
        self.seen = Some(bytes.into());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn opened(bytes: &[u8]) -> (tempfile::TempDir, Document) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.sdf");
        fs::write(&path, bytes).unwrap();
        (folder, Document::open(0, &path, Storage::File))
    }

    #[test]
    fn a_save_keeps_the_encoding_and_the_line_ends() {
        let (_folder, mut document) = opened(b"# gr\xf6\xdfe\r\nbox(1)\r\n");
        document.text = document.text.replace('1', "2");
        document.save().unwrap();
        assert_eq!(
            fs::read(&document.path).unwrap(),
            b"# gr\xf6\xdfe\r\nbox(2)\r\n"
        );
        assert!(!document.is_unsaved());
    }

    #[test]
    fn an_outside_change_that_no_one_has_noticed_is_not_overwritten() {
        let (folder, mut document) = opened(b"old");
        document.text = "mine".into();
        fs::write(&document.path, "theirs").unwrap();
        assert!(document.save().is_err());
        assert!(document.save_as(&folder.path().join("./a.sdf")).is_err());
        assert_eq!(fs::read(&document.path).unwrap(), b"theirs");
        assert_eq!(document.revert(), "mine");
        assert_eq!((&*document.text, document.in_conflict), ("theirs", false));
    }

    #[test]
    fn save_as_spares_other_files_and_a_deleted_file_comes_back() {
        let (folder, mut document) = opened(b"text");
        let other = folder.path().join("b.sdf");
        fs::write(&other, "other").unwrap();
        assert!(document.save_as(&other).is_err());
        assert_eq!(fs::read(other).unwrap(), b"other");
        fs::remove_file(&document.path).unwrap();
        document.save().unwrap();
        assert_eq!(fs::read(&document.path).unwrap(), b"text");
    }
}
