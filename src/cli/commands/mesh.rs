//! `marcha mesh`: a closed triangle mesh.

use std::path::PathBuf;

use crate::analysis::Work;
use crate::analysis::mesh::{MeshFormat, MeshPlan};
use crate::cli::Failure;
use crate::cli::options::{Region, ScriptOptions, destination, format_of, parse_positive};
use crate::cli::terminal::{console, with_progress};

/// Write a script's shapes as a closed mesh: STL, OBJ, PLY or GLB
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
    /// The .stl, .obj, .ply or .glb to write [default: the script's name with .stl]
    #[arg(short, long, value_name = "OUT.stl")]
    output: Option<PathBuf>,
    /// The side of the grid's cells; anything thinner may be lost [default: chosen to suit the shape]
    #[arg(long, value_name = "SIZE", value_parser = parse_positive, allow_hyphen_values = true)]
    cell: Option<f64>,
    #[command(flatten)]
    region: Region,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let output = (args.output).unwrap_or_else(|| args.script.path().with_extension("stl"));
    let script = args.script.open(false)?;
    let destination = destination(&output, &script)?;
    let format = format_of(&output, &MeshFormat::EXTENSIONS)?;
    let shape = args.region.shape(&args.script.solids(&script, false)?);
    let mut plan = MeshPlan::new(&shape, args.cell, &Work::default())?;
    let (mesh, fidelity) = with_progress(|report| {
        plan.checked_mesh(format.has_colors(), &Work::default().watched(report))
    })?;
    destination.write(|file| format.write(&mesh, file))?;
    let (output, triangles, cell) = (output.display(), mesh.triangles.len(), plan.cell);
    console::note(format_args!(
        "Wrote {output}: {triangles} triangles, from cells of {cell}"
    ));
    if let Some(warning) = fidelity.warning() {
        console::note(format_args!("warning: {warning}"));
    }
    Ok(())
}
