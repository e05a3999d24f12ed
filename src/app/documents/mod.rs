//! Open scripts.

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
