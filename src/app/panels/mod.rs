//! The parts of the window's interface, one to a file.
//!
//! Each keeps only its own state, and is given the documents or the engine when it is shown. None
//! uses another. What a panel cannot do itself, it returns to the viewer, which also decides which
//! panels are shown and where (`viewer::layout`).
//!
//! | File | Shows |
//! | --- | --- |
//! | `picture` | The engine's picture, with the camera that the mouse moves |
//! | `cards`, `listing` | Over the picture: errors, the status and the keys; the script |
//! | `editor` | The tabs, the text and its diagnostics |
//! | `dialog` | The file browser, and the question about unsaved text |
//! | `params` | A control for each `param` |
//! | `console` | Prints, errors and notes, and a line for statements |
//! | `measures` | The scene's measures |

pub mod cards;
pub mod console;
pub mod dialog;
pub mod editor;
pub mod listing;
pub mod measures;
pub mod params;
pub mod picture;
