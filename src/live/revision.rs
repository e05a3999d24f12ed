//! One version of a script.

use std::sync::Arc;
use std::time::Instant;

use crate::eval::Script;

/// The script and its imports, as they were read at one moment.
#[derive(Clone)]
pub struct Revision {
    /// Counts from 1, broken saves included.
    pub number: u64,
    pub script: Arc<Script>,
    pub origin: Origin,
    /// The front's number for the document that this is a version of.
    pub document_id: u64,
    /// When the change was noticed. The delay until its picture is measured from here.
    pub noticed: Instant,
    /// Whether it had to wait for a new pipeline.
    pub compiled: bool,
}

/// Where a revision's text came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The file on disk.
    Saved,
    /// The front's editor, with changes that are not saved.
    Typed,
    /// The front's history of earlier saves.
    Recalled,
}
