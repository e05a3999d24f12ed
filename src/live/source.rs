//! Where the engine reads its script from.

use std::path::PathBuf;
use std::sync::Arc;

use super::revision::Origin;
use crate::eval::Script;
use crate::syntax::Notation;

/// A file or an editor's text, and the console's statements after it.
#[derive(Clone, PartialEq)]
pub struct ScriptSource {
    /// The front's number for the document. The camera and the last good picture belong to the
    /// document, so they outlive a change of its path.
    pub document_id: u64,
    pub path: PathBuf,
    /// Unsaved text to run in place of the file's own. Imports are still read and watched.
    pub text: Option<Arc<str>>,
    /// Native statements that run after the script.
    pub added: String,
}

impl ScriptSource {
    pub(super) fn read(&self, notation: Option<Notation>) -> (Script, Origin) {
        let (script, origin) = match &self.text {
            Some(text) => (
                Script::read(&self.path, Some(text), notation),
                Origin::Typed,
            ),
            None => (Script::read(&self.path, None, notation), Origin::Saved),
        };
        (script.extended(&self.added), origin)
    }
}
