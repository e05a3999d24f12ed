//! The built-ins that make, change, place and measure shapes.
//!
//! They check arguments and charge the budget. The geometry itself is in `scene`, and the measuring
//! in `analysis`. Each public file is one section of the reference; `corners` and `costs` hold what
//! several share, and `iterate` is the body of one built-in of `formulas`.

pub mod booleans;
pub mod copies;
mod corners;
mod costs;
pub mod extrusions;
pub mod flat;
pub mod formulas;
mod iterate;
pub mod measures;
pub mod modifiers;
pub mod placing;
pub mod solids;
pub mod transforms;
