//! One run of a script, as seen from outside: its inputs, its side effects and its outcome.
//!
//! - `outcome` has [`Inputs`] and [`Outcome`].
//! - `side_effects` gathers what the machine and the built-ins show, set and print, and makes the
//!   scene of it at the end.
//! - `params` and `properties` check the declarations `param` and `property`.
//!
//! While the top level of an imported file runs, it shows nothing, changes no settings, and its
//! params keep their defaults.

mod outcome;
mod params;
pub mod properties;
mod side_effects;

pub use outcome::{Inputs, Outcome};
pub use params::{Param, ParamSite, ParamValue};
pub use side_effects::{ObjectCell, SHOWS_NOTHING, SideEffects};
