//! x

mod flatten;
mod part;
mod prune;
mod skeleton;

pub use part::Part;
pub use prune::{Pruner, Verdict};
pub use skeleton::{Entry, List, Operands, Parts, Tree};
