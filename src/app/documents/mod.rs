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

pub use document::{Document, Home};
pub use open_documents::{Files, STARTER};
pub use param_animation::{ParamAnimations, nearest_allowed};
pub use paths::{list_folder, script_path};
pub use rescue::Unsaved;
pub use slides::Slides;
pub use up_to_cursor::up_to_cursor;
