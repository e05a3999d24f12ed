//! Groups of options that several commands share, each with the code that acts on it.
//!
//! `script` says what to run, `picture` how to draw it, `region` what part of space to cover, and
//! `cells` whether to draw voxels. `output_path` checks the file to write, and `numbers` has the
//! parsers that the others build on.

mod cells;
mod numbers;
mod output_path;
mod picture;
mod region;
mod script;

pub use cells::CellOptions;
pub use numbers::{parse_finite, parse_positive};
pub use output_path::{destination, format_of};
pub use picture::PictureOptions;
pub use region::{LatticeOptions, Region};
pub use script::{Evaluated, ScriptOptions};
