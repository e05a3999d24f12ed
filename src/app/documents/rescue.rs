//! Writes out unsaved text when the process ends with no chance to ask the user.

use std::ffi::c_int;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::document::Document;
use crate::output::{Destination, WriteError};

/// A copy of each unsaved text, with its script's path. Clones share the copies, so any thread can
/// write them out, even if the window's thread has hung or panicked.
#[derive(Clone, Default)]
pub struct UnsavedTexts(Arc<Mutex<Vec<(PathBuf, String)>>>);

impl UnsavedTexts {
    /// Brings the copies up to date. It runs in each frame, so it copies only what has changed.
    pub fn track<'a>(&self, documents: impl Iterator<Item = &'a Document>) {
        let mut texts = self.texts();
        let mut earlier = std::mem::take(&mut *texts)
            .into_iter()
            .map(|(_, text)| text);
        texts.extend(documents.map(|document| {
            let kept = earlier.next().filter(|text| *text == document.text);
            (
                document.persistent_path(),
                kept.unwrap_or_else(|| document.text.clone()),
            )
        }));
    }

    /// Writes each text beside its script, or else to the temporary folder, or else to stderr, and
    /// reports on stderr where it went. A second call finds nothing left to write.
    pub fn rescue(&self) {
        for (script, text) in self.texts().drain(..) {
            let name = script.file_name().unwrap_or_default();
            let written = write_beside(&script, &text)
                .or_else(|_| write_beside(&std::env::temp_dir().join(name), &text));
            let name = name.display();
            let notice = match written {
                Ok(path) => format!("The unsaved text of {name} is in {}", path.display()),
                Err(error) => format!("{error}. The unsaved text of {name}:\n{text}"),
            };
            _ = writeln!(io::stderr(), "{notice}");
        }
    }

    /// Arranges a rescue when C's `exit` is called, which runs no destructors. Xlib calls it when
    /// its server goes away, and so does macOS for Quit in the Dock.
    pub fn rescue_at_exit(&self) {
        static AT_EXIT: OnceLock<UnsavedTexts> = OnceLock::new();
        unsafe extern "C" {
            safe fn atexit(handler: extern "C" fn()) -> c_int;
        }
        extern "C" fn handler() {
            AT_EXIT.get().inspect(|unsaved| unsaved.rescue());
        }
        if AT_EXIT.set(self.clone()).is_ok() {
            atexit(handler);
        }
    }

    fn texts(&self) -> MutexGuard<'_, Vec<(PathBuf, String)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn write_beside(script: &Path, text: &str) -> Result<PathBuf, WriteError> {
    let place = Destination::numbered(script, "txt")?;
    place.write(|file| file.write_all(text.as_bytes()))?;
    Ok(place.path().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_whose_folder_is_gone_goes_to_the_temporary_one() {
        let script = tempfile::NamedTempFile::with_prefix("marcha-").unwrap();
        let name = script.path().file_name().unwrap();
        let unsaved = UnsavedTexts::default();
        (unsaved.texts()).push((Path::new("no such folder").join(name), "mine".into()));
        unsaved.rescue();
        let copy = std::env::temp_dir().join(format!("{}-1.txt", name.display()));
        assert_eq!(std::fs::read(&copy).unwrap(), b"mine");
        std::fs::remove_file(copy).unwrap();
    }
}
