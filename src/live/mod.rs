//! The live loop: from a script on disk to finished pictures, with no window and no printing.
//!
//! A front (the window, or `render --watch`) steers an [`Engine`], and gets [`Event`]s from it.
//!
//! # Threads
//!
//! Each slow job has a thread, so that the picture keeps moving during a compile.
//!
//! | Thread | File | Owns |
//! | --- | --- | --- |
//! | Watcher | `watcher` | The bytes last seen in the script and its imports |
//! | Builder | `builder/` | The revisions, their runs, the device and its pipeline cache |
//! | One for each compile | `builder/compiler` | Nothing: it sends its result, and ends |
//! | Painter | `painter` | The two renderers, their pictures' sizes, and the framed camera |
//!
//! They meet in `shared_state`: one mutex around the front's settings and the scene to draw, and
//! one channel of messages to the builder. The builder alone decides which scene is drawn.
//!
//! # The life of one save
//!
//! 1. The watcher finds other bytes in a file. It cancels the run of the script that is under way,
//!    and sends a message to the builder.
//! 2. The builder reads the [`ScriptSource`] into a new [`Revision`], runs it, applies the
//!    [`Inspection`] and prepares a `compile::Program`. It sends [`Event::Checked`]. A save that
//!    fails ends here, but is reported only after a pause, since it may be half written.
//! 3. If the cache has no pipelines for the program, the painter draws drafts of it on the CPU, and
//!    a moment later a thread compiles them. With no window, the revision before runs on meanwhile.
//! 4. The builder publishes program and pipelines as a [`PreparedScene`], and wakes the painter.
//! 5. The painter draws it on the front's [`Canvas`]: a small preview at once, and the finished
//!    picture when nothing has changed for a moment. Each goes out as [`Event::Painted`].
//! 6. Once the edits pause, the tuned shader and finer cells are made in the background, for later
//!    pictures.
//!
//! A tick of the [`Clock`] or a change of a parameter runs the same revision again, with no
//! reading, and at most once for each refresh of the display (`pacing`).
//!
//! A window that shares the engine's device asks for pictures that stay on it. The painter then
//! sends each as soon as it is submitted, and begins the next while the GPU still draws.
//!
//! # Invariants
//!
//! - The newest value wins. Saves, settings and scenes replace each other and are never queued, so
//!   a slow step cannot fall behind.
//! - The last good picture stays, through a broken script, a refused shader or a panic. A lost
//!   device is replaced, as often as [`DeviceLosses`] allows.
//! - The mutex is not held while a script runs, the GPU works or the front's callback is called.
//!
//! `session` stands apart from the threads. It holds the statements typed into a REPL, as text.

mod builder;
mod canvas;
mod clock;
mod device_losses;
mod draft_size;
mod engine;
mod event;
mod inspection;
mod pacing;
mod paint_job;
mod painter;
mod panics;
mod prepared_scene;
mod preview_size;
mod revision;
mod session;
mod settings;
mod shared_state;
mod source;
mod watcher;

pub use canvas::{Canvas, Viewpoint};
pub use clock::Clock;
pub use device_losses::DeviceLosses;
pub use engine::Engine;
pub use event::{Event, Frame, Report};
pub use inspection::{Cut, Inspection};
pub use prepared_scene::PreparedScene;
pub use revision::{Origin, Revision};
pub use session::{BaseScript, Reply, Session};
pub use settings::Settings;
pub use source::ScriptSource;
pub use watcher::{FileSnapshot, Watcher};
