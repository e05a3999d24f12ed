//! The built-in functions and constants.
//!
//! Each is declared once, in a `builtins!` block, with its doc, an example and its typed
//! parameters. The binding and checking of arguments, the errors, the reference and the editor's
//! help all derive from that declaration. Each block is one section of the reference.
//!
//! | Part | Holds |
//! | --- | --- |
//! | `types` | The argument types that several files share |
//! | `numbers` | Mathematics, vectors, easing, noise |
//! | `data` | Lists, objects, `print` and `assert` |
//! | `shapes` | All that makes, changes, places or measures a shape |
//! | `drawings` | Curves, surfaces and their calculus |
//! | `scene` | Colour and `material`, `show`, the camera, lights, lattices |
//! | `constants` | `pi`, `time`, `x` and the like |
//! | `registry` | The list of all blocks |
//! | `reference` | The reference, as Markdown and for a terminal |
//!
//! To add a built-in, declare it in the block where it belongs, and renew `docs/reference.md` with
//! `marcha docs --markdown`. A new block also needs a line in `registry`. A body must charge
//! `call.budget()` for any work that grows with its arguments.

mod constants;
mod data;
mod drawings;
mod numbers;
pub mod reference;
mod registry;
mod scene;
mod shapes;
mod types;

pub use super::call::{Builtin, BuiltinForm, Need, Parameter};
pub use constants::CONSTANTS;
pub use registry::{GROUPS, all, names};
pub(super) use registry::{by_id, ids};
