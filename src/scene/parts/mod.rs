//! A shape as a flat list of parts under a skeleton of booleans, and that skeleton pruned to cells.
//!
//! `flatten` pushes placements, offsets, complements and paints down into the leaves, each of which
//! becomes a `part`. The `skeleton` that is left has only unions and intersections, called groups.
//! `prune` takes the range of each part over a cell, by its `influence`, its slope bound, interval
//! arithmetic or `mean_value`, and drops what cannot move the surface there. The compiler and the
//! analysis both evaluate these short lists in place of the tree.
//!
//! A pruned list is valid only in its cell. There it has the shape's sign, and near the surface its
//! value and its paint. That is exact but for long chains of blends: see `BLEND_REACH`.

mod flatten;
mod influence;
mod mean_value;
mod part;
mod prune;
mod skeleton;

pub use influence::Influence;
pub use mean_value::Gradients;
pub use part::Part;
pub use prune::{Occupancy, Pruner};
pub use skeleton::{ListEntry, ListRoot, Operands, PartList, Parts};
