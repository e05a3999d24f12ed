//! `marcha convert`: a program in any notation, as a native script.

use crate::cli::Failure;
use crate::cli::options::ScriptOptions;
use crate::cli::terminal::console;

/// Print a program in another notation as a native script
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let script = args.script.load();
    console::diagnostics(script.sources(), script.faults());
    console::result(script.native_text().ok_or(Failure::Script)?.trim_end());
    Ok(())
}
