//! What a shader reads of a scene: the `table` of its parts, paints and lists, and the tree of
//! `cells` that says which list holds where. `sequence` puts a list into the order of evaluation.

mod cells;
pub mod sequence;
mod table;

pub use cells::{Cells, ListStatistics};
pub use table::{Quad, Table};
