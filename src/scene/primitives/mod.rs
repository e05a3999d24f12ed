//! The shapes that the language has built in, each as a signed distance function.
//!
//! A field is the exact distance, and a shape is centred on the origin, unless its doc says
//! otherwise. Each is written once with `primitive!`, and its values, intervals, gradients and WGSL
//! all derive from that. A new one needs only a `pub fn` in the file that fits, and a built-in that
//! calls it. The `library` tests check its bounds and its slope.
//!
//! | Files | Hold |
//! | --- | --- |
//! | `definition` | The `primitive!` macro |
//! | `solids`, `polyhedra`, `unbounded` | Solids of one part each |
//! | `circular_arc`, `tubes` | Wires along paths |
//! | `flat`, `text` | Shapes in the xy plane |

mod circular_arc;
mod definition;
pub mod flat;
mod polyhedra;
mod solids;
pub mod text;
mod tubes;
mod unbounded;

pub(super) use circular_arc::inside_circle;
pub use polyhedra::*;
pub use solids::*;
pub use tubes::*;
pub use unbounded::*;
