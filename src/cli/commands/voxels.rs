//! `marcha voxels`: the cells of a lattice, for a simulation.

use std::path::PathBuf;

use crate::analysis::Work;
use crate::analysis::voxels::{LatticeFormat, Voxels};
use crate::cli::Failure;
use crate::cli::options::{LatticeOptions, ScriptOptions, destination, format_of};
use crate::cli::terminal::{console, with_progress};

/// Write the cells of a lattice, for a simulation: NumPy, VTK or CSV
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

pub fn run(args: Args) -> Result<(), Failure> {
    let output = (args.output).unwrap_or_else(|| args.script.path().with_extension("npy"));
    let script = args.script.open(false)?;
    let destination = destination(&output, &script)?;
    let format = format_of(&output, &LatticeFormat::EXTENSIONS)?;
    let scene = args.script.solids(&script, false)?;
    let lattice = args.lattice.request().resolve(&scene, &Work::default())?;
    let mut filled = 0;
    with_progress(|report| {
        let work = Work::default().watched(report);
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
