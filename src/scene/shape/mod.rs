//! The tree of shapes: constructive solid geometry whose leaves are formulas.
//!
//! Nodes are immutable and shared, so a copy is cheap. Each carries a summary of its subtree, which
//! makes questions of size and trust take constant time. A script can make a tree of any depth, so
//! every recursion over one goes through `host::stack::deep`.
//!
//! | Files | Job |
//! | --- | --- |
//! | `trust`, `leaf`, `combine`, `summary` | What nodes hold |
//! | `tree` | The nodes themselves |
//! | `boolean`, `transform`, `drawing` | Making nodes, and taking drawings out again |
//! | `evaluate`, `surface` | A whole tree's field, without and with its paint |

mod boolean;
mod combine;
mod drawing;
mod evaluate;
mod leaf;
mod summary;
mod surface;
mod transform;
mod tree;
mod trust;

pub use combine::Combine;
pub use leaf::{Leaf, PrimitiveDefinition};
pub use surface::{PaintSource, Surface};
pub use tree::{Boolean, Form, Shape};
pub use trust::Trust;
