//! x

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
pub use leaf::{Definition, Leaf};
pub use surface::{PaintSource, Surface};
pub use tree::{Boolean, Form, Shape};
pub use trust::Trust;
