//! `marcha voxels`: the cells of a lattice, for a simulation.

use std::path::PathBuf;

use super::region::{LatticeOptions, format_of};
use super::script::{ScriptOptions, destination};
use super::{Failure, console, meter};
use crate::analysis::Work;
use crate::analysis::voxels::{Format, LatticeRequest, Voxels};
use crate::diagnostic::closest;
use crate::scene::Scene;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
    /// The .npy, .vti or .csv to write [default: the script's name with .npy]
    #[arg(short, long, value_name = "OUT.npy")]
    output: Option<PathBuf>,
    #[command(flatten)]
    lattice: LatticeOptions,
}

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

pub fn run(args: Args) -> Result<(), Failure> {
    let output = (args.output).unwrap_or_else(|| args.script.path().with_extension("npy"));
    let script = args.script.open(false)?;
    let destination = destination(&output, &script)?;
    let format = format_of(&output, &Format::EXTENSIONS)?;
    let scene = args.script.solids(&script, false)?;
    let lattice = args.lattice.request().resolve(&scene, &Work::default())?;
    let mut filled = 0;
    meter::during(|show| {
        let work = Work::default().watched(show);
        let voxels = Voxels::new(&scene, lattice, &work);
        format.check(&voxels)?;
        destination.write(|file| format.write(&voxels, file).map(|count| filled = count))?;
        Ok::<_, Failure>(())
    })?;
    let (output, [x, y, z]) = (output.display(), lattice.counts.to_array());
    let [min, max] = [lattice.bounds.min, lattice.bounds.max];
    console::note(format_args!(
        "Wrote {output}: {x} by {y} by {z} cells from {min} to {max}, {filled} of them filled"
    ));
    Ok(())
}

impl CellOptions {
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
