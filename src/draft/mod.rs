//! Draws a program on the CPU, with no compile. The window shows this while a shader compiles.
//!
//! The method is wavefront ray tracing with an interpreter. A few hundred rays each take one step.
//! All the parts that they ask about are then sorted by kind, and each kind's tape runs once over
//! many points, with vector instructions. So the lanes stay full however the rays diverge, and the
//! cost of interpreting is spread thin. It reads the same table, cells and `Frame` as the general
//! shader, and shades by the same formulas, so the swap to the shader changes no brightness.
//!
//! | File | Its job | Twin in `shaders/` |
//! | --- | --- | --- |
//! | `lanes`, `outline`, `interpreter` | Operations, and tapes over batches of points | `math/` |
//! | `lists` | A cell's list at many points | `scene/` |
//! | `walk`, `march` | Many rays through cells | `march/` |
//! | `gbuffer`, `camera` | What the passes hand on, and the rays of pixels | `passes/` |
//! | `raster` | Curves and surfaces, and their shadow map | `passes/raster`, `passes/shadow` |
//! | `trace` | The camera's rays, shadow rays and mirrored rays | `passes/trace` |
//! | `lighting`, `shade` | From what the rays found to colours | `material`, `passes/shade` |
//! | `renderer` | Spreads a picture over the cores | |
//!
//! A draft is not an export. It takes one sample for each pixel, and samples formulas where the
//! shader bounds them by intervals, so it can miss detail below about two of its own pixels.

mod camera;
mod gbuffer;
mod interpreter;
mod lanes;
mod lighting;
mod lists;
mod march;
mod outline;
mod raster;
mod renderer;
mod shade;
mod trace;
mod walk;

pub use renderer::DraftRenderer;
