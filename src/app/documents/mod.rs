//! The scripts that are open in the window, apart from how they are shown.
//!
//! [`OpenDocuments`] holds a [`Document`] for each tab. The editor and the dialogs in `panels`
//! change them, and the viewer gives the active one to the engine.
//!
//! | File | Holds |
//! | --- | --- |
//! | `open_documents` | The tabs, and stepping through slides |
//! | `document` | One script's text, and saving and reloading it |
//! | `history` | Its earlier saves |
//! | `param_animation` | Its animated params |
//! | `param_text`, `up_to_cursor` | Changes to its text: a new default, or only the start |
//! | `slides`, `paths` | Folders of scripts |
//! | `rescue` | Writing out unsaved text when the process ends suddenly |
//!
//! # Invariants
//!
//! - There is always at least one tab, and one of them is active.
//! - A change on disk never replaces unsaved text, and a save is refused if it would overwrite such
//!   a change.

mod document;
mod history;
mod open_documents;
mod param_animation;
pub mod param_text;
mod paths;
mod rescue;
mod slides;
mod up_to_cursor;

pub use document::{Document, Storage};
pub use open_documents::{OpenDocuments, STARTER};
pub use param_animation::{ParamAnimations, nearest_allowed};
pub use paths::{list_folder, script_path};
pub use rescue::UnsavedTexts;
pub use slides::Slides;
pub use up_to_cursor::up_to_cursor;
