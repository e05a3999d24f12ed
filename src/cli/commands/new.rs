//! `marcha new`: writes a starter script.

use std::path::{PathBuf, is_separator};

use crate::app::{STARTER, script_path};
use crate::cli::Failure;
use crate::cli::terminal::console;
use crate::output::Destination;
use crate::syntax::Notation;

/// Write a starter script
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
    let is_plain = |c: char| c.is_alphanumeric() || "._-".contains(c) || is_separator(c);
    let path = path.to_string_lossy();
    let quote = if path.chars().all(is_plain) { "" } else { "\"" };
    console::note(format_args!(
        "Wrote {path}. To see it, run: marcha {quote}{path}{quote}"
    ));
    Ok(())
}
