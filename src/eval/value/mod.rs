//! The values of the language, and the operations on them that need no machine.
//!
//! Values are immutable and reference-counted, so a clone is cheap. A list or a string that only
//! one variable holds is appended to in place, which no script can observe. Constructors charge the
//! run's budget.
//!
//! - `data` defines [`Value`].
//! - `componentwise` lifts arithmetic on numbers to formulas and vectors.
//! - `operators` and `items` are what the machine's instructions do to values.
//! - `numeral` writes numbers, and `whole` tells those that count as whole.

mod componentwise;
mod data;
pub mod items;
mod numeral;
pub mod operators;
mod whole;

pub use componentwise::Componentwise;
pub use data::{BYTES_PER_VALUE, BuiltinId, Closure, Derivative, Value};
pub use numeral::Numeral;
pub use whole::whole;
