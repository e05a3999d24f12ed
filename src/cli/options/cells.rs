//! `render --cells`: draws a scene's voxels in place of its shapes.

use super::region::LatticeOptions;
use crate::analysis::Work;
use crate::analysis::voxels::{LatticeRequest, Voxels};
use crate::cli::Failure;
use crate::diagnostic::closest;
use crate::scene::Scene;

/// The options of `render` that show a lattice.
#[derive(clap::Args)]
#[command(next_help_heading = "Lattice")]
pub struct CellOptions {
    /// Draw the lattice's cells, coloured by a property, or by `solid` for the shapes' numbers
    #[arg(long, value_name = "PROPERTY", conflicts_with = "watch")]
    cells: Option<String>,
    #[command(flatten)]
    lattice: LatticeOptions,
}

impl CellOptions {
    /// Refuses the options of a lattice if no cells are to be drawn.
    pub fn check(&self) -> Result<(), Failure> {
        if self.cells.is_none() && self.lattice.request() != LatticeRequest::default() {
            let message = "--bounds, --counts and --cell set the lattice that --cells draws";
            return Err(Failure::Usage(message.into()));
        }
        Ok(())
    }

    /// The scene to draw: its cells if they were asked for, else itself.
    pub fn apply(&self, scene: Scene) -> Result<Scene, Failure> {
        let Some(field) = &self.cells else {
            return Ok(scene);
        };
        let work = Work::default();
        let voxels = Voxels::new(
            &scene,
            self.lattice.request().resolve(&scene, &work)?,
            &work,
        );
        let known: Vec<_> = voxels.field_names().collect();
        if !known.contains(&field.as_str()) {
            let advice = match closest(field, known.iter().copied()) {
                Some(other) => format!("did you mean `{other}`?"),
                None => format!("the cells have `{}`", known.join("`, `")),
            };
            let message = format!("--cells: there is no property `{field}`; {advice}");
            return Err(Failure::Usage(message));
        }
        Ok(voxels.boxes(&scene, field)?)
    }
}
