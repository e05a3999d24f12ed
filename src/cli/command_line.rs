//! The list of commands, for clap. Each one's summary and arguments are in its own file.

use clap::{CommandFactory, Parser, Subcommand};

use super::commands::{
    bench, check, completions, convert, docs, measure, mesh, new, render, repl, voxels, wgsl,
    window,
};
use super::help;

/// The whole command line, with its help.
pub fn command() -> clap::Command {
    help::with_examples(Cli::command())
}

const WINDOW_FILE_HELP: &str =
    "The script, or a folder of scripts to step through [default: the built-in examples]";

/// A live-coding renderer for solid shapes: save a script, see the picture.
#[derive(Parser)]
#[command(
    name = "marcha",
    version,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    mut_arg("file", |file| file.required(false).help(WINDOW_FILE_HELP))
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub window: window::Args,
}

#[derive(Subcommand)]
pub enum Command {
    Render(Box<render::Args>),
    Check(check::Args),
    Convert(convert::Args),
    #[command(mut_arg("file", |file| file.required(false).help("The script to start from")))]
    Repl(repl::Args),
    Wgsl(wgsl::Args),
    Measure(measure::Args),
    Mesh(mesh::Args),
    Voxels(voxels::Args),
    Bench(bench::Args),
    Docs(docs::Args),
    New(new::Args),
    /// Serve an editor over the Language Server Protocol, on stdin and stdout
    Lsp {
        /// Some editors add this, though there is no other way
        #[arg(long, hide = true)]
        stdio: bool,
    },
    Completions(completions::Args),
}
