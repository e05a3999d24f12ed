//! Teaching tools.

mod contours;
mod geodesics;
mod grid;
mod overlay;
mod pick;
mod tools;

pub use pick::Pick;
pub use tools::{EnabledTools, TeachingTools};
