//! What a shader reads of a scene: the `table` of its parts, paints and lists, and the tree of
//! `cells` that says which list holds where. `sequence` puts a list into the order of evaluation,
//! and `outline_grid` sorts an outline's edges by place.

mod cells;
mod outline_grid;
pub mod sequence;
mod table;

pub use cells::{Cells, ListStatistics, Refinement};
#[cfg(test)]
pub use outline_grid::outline_record;
pub use table::{Quad, Table};
