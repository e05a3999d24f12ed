//! x

mod intersect;
mod march;
mod ray;

pub use intersect::{PICK_BUDGET, Tracer};
pub use march::March;
pub use ray::Ray;
