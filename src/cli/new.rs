//! `marcha new`: writes a starter script.

use std::path::PathBuf;

use super::{Failure, console};
use crate::app::{STARTER, script_path};
use crate::output::Destination;
use crate::syntax::Notation;

#[derive(clap::Args)]
pub struct Args {
    /// The script's name or path; .sdf is added if it is missing
    name: PathBuf,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let path = script_path(&args.name).map_err(Failure::Usage)?;
    if Notation::of_extension(&path) != Some(Notation::Native) {
        let message = "the starter is a native script, so its name must end in .sdf";
        return Err(Failure::Usage(message.into()));
    }
    Destination::for_script(&path, false)?.write(|file| file.write_all(STARTER.as_bytes()))?;
    let path = path.display();
    console::note(format_args!("Wrote {path}. To see it, run: marcha {path}"));
    Ok(())
}
