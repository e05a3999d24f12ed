//! Operations that make a shape from other shapes or from formulas, as methods of `Shape`.
//!
//! Most build a new field, by a domain warp or by arithmetic on the old one. Each must then give
//! bounds that hold its result, and a `Trust` that its field keeps: a slope that is too steep makes
//! rays step through the surface. Where it can, an operation applies to each operand of a boolean
//! in place of the whole (`rewrite`), since pruning can drop only whole parts. One fails only if
//! its result would be over a limit.
//!
//! | Files | Job |
//! | --- | --- |
//! | `rewrite`, `slope`, `depth` | What the others share |
//! | `implicit` | Shapes from formulas |
//! | `offset`, `blend`, `engrave` | Offsets and shells, smooth and bevelled joins, reliefs |
//! | `warp`, `bend`, `displace`, `repeat` | Deformations and copies |
//! | `extrude`, `loft`, `sweep`, `slice` | Solids from flat shapes, and slices |

mod bend;
mod blend;
mod depth;
mod displace;
mod engrave;
mod extrude;
mod implicit;
mod loft;
mod offset;
mod repeat;
mod rewrite;
mod slice;
mod slope;
mod sweep;
mod warp;
