//! `marcha wgsl`: the scene as one readable, self-contained shader.

use crate::cli::Failure;
use crate::cli::options::ScriptOptions;
use crate::cli::terminal::console;
use crate::compile;

/// Print a script's scene as one self-contained shader
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let script = args.script.load();
    let scene = args.script.scene(&script, true)?;
    console::result(compile::standalone_wgsl(&scene, Some(&script)).trim_end());
    Ok(())
}
