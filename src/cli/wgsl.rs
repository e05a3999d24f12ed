//! `marcha wgsl`: the scene as one readable, self-contained shader.

use super::script::ScriptOptions;
use super::{Failure, console};
use crate::compile;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let scene = args.script.scene(&args.script.load(), true)?;
    console::result(compile::standalone_wgsl(&scene).trim_end());
    Ok(())
}
