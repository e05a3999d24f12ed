//! Turns a scene into WGSL and plain data. It needs no GPU.
//!
//! The method is spatial pruning of a CSG tree: space is divided into cells, and each keeps only
//! the parts that can shape the surface there. Keeter's "Massively Parallel Rendering of Complex
//! Closed-Form Implicit Surfaces" (2020) prunes on the GPU for every frame. Here the CPU prunes
//! once for each scene, in world space, so that shadow rays gain too and a camera move costs
//! nothing.
//!
//! **Structure is code, and numbers are data.** Parts whose formulas differ only in their numbers
//! are one *kind*. A kind becomes a WGSL function and a part becomes a record in a table, so an
//! edit of numbers leaves the general shader's text as it was, and needs no compile.
//!
//! | File | Its job |
//! | --- | --- |
//! | `boundary` | The layouts and constants that Rust and WGSL share |
//! | `wgsl` | Writes tapes as WGSL, and links them with the files in `shaders/` |
//! | `setting` | Where the scene lies, and what surrounds it |
//! | `series` | Rolls long runs of like terms into loops |
//! | `kinds` | Sorts parts and paints into kinds |
//! | `data` | The table of parts, and the tree of cells |
//! | `shaders` | Writes each sort of shader |
//! | `tuning` | Chooses the sort that draws a scene fastest |
//! | `program` | [`prepare`], which calls all of those. Start here |

pub mod boundary;
mod data;
mod kinds;
mod program;
mod series;
mod setting;
mod shaders;
mod tuning;
mod wgsl;

pub use data::Cells;
#[cfg(test)]
pub(crate) use data::outline_record;
pub use kinds::{FieldClass, Kind};
pub use program::{Method, Program, Tier, prepare};
pub use setting::Setting;
pub use shaders::{FixedShader, standalone_wgsl};
pub use wgsl::{Dialect, entry_points, validate};
