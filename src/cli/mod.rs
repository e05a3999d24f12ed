//! The command line. Each command has a file of its own.

mod animation;
mod bench;
mod check;
mod completions;
mod console;
mod convert;
mod docs;
mod ending;
mod examples;
mod ffmpeg;
mod help;
mod measure;
mod mesh;
mod meter;
mod narrator;
mod new;
mod options;
mod reel;
mod region;
mod render;
mod repl;
mod script;
mod voxels;
mod watch;
mod wgsl;
mod window;

use std::fmt::Display;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::{diagnostic, lsp};
use ending::Failure;

/// Runs the command that the arguments name, and ends the process.
pub fn main() -> ! {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // Mesa looks for Wayland there, and prints a needless "error:" line if it is not set.
        // SAFETY: no other thread has been started.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent") };
    }
    ending::watch_signals();
    let matches = command().try_get_matches();
    ending::finish(match matches.and_then(|it| Cli::from_arg_matches(&it)) {
        Ok(cli) => run(cli),
        Err(ref wrong)
            if let Some(word) = wrong.get(ContextKind::InvalidSubcommand)
                && wrong.kind() == ErrorKind::ArgumentConflict =>
        {
            Err(surplus(word))
        }
        Err(wrong) if wrong.use_stderr() => wrong.exit(),
        Err(help) => {
            console::to_stdout(|| help.print());
            Ok(())
        }
    })
}

fn run(cli: Cli) -> Result<(), Failure> {
    match cli.command {
        None => window::run(cli.window),
        Some(Command::Render(args)) => render::run(*args),
        Some(Command::Check(args)) => check::run(&args),
        Some(Command::Convert(args)) => convert::run(&args),
        Some(Command::Repl(args)) => repl::run(&args),
        Some(Command::Wgsl(args)) => wgsl::run(&args),
        Some(Command::Docs(args)) => docs::run(&args),
        Some(Command::Measure(args)) => measure::run(&args),
        Some(Command::Mesh(args)) => mesh::run(args),
        Some(Command::Voxels(args)) => voxels::run(args),
        Some(Command::Bench(args)) => bench::run(&args),
        Some(Command::New(args)) => new::run(&args),
        Some(Command::Lsp { .. }) => lsp::serve().map_err(Failure::job),
        Some(Command::Completions(args)) => {
            completions::run(&args);
            Ok(())
        }
    }
}

/// The whole command line, with its help.
pub fn command() -> clap::Command {
    help::with_examples(Cli::command())
}

const WINDOW_FILE: &str =
    "The script, or a folder of scripts to step through [default: the built-in examples]";

/// A live-coding renderer for solid shapes: save a script, see the picture.
#[derive(Parser)]
#[command(
    name = "marcha",
    version,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    mut_arg("file", |file| file.required(false).help(WINDOW_FILE))
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: window::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Draw a script to a PNG, once or at each save, or to an animation
    Render(Box<render::Args>),
    /// Run a script and validate its shader, with no GPU
    Check(check::Args),
    /// Print a program in another notation as a native script
    Convert(convert::Args),
    /// Type statements against a scene, and keep a PNG of it up to date
    #[command(mut_arg("file", |file| file.required(false).help("The script to start from")))]
    Repl(repl::Args),
    /// Print a script's scene as one self-contained shader
    Wgsl(wgsl::Args),
    /// Print a script's volume, area, centroid and bounds
    Measure(measure::Args),
    /// Write a script's shapes as a closed mesh: STL, OBJ, PLY or GLB
    Mesh(mesh::Args),
    /// Write the cells of a lattice, for a simulation: NumPy, VTK or CSV
    Voxels(voxels::Args),
    /// Time each step from a script to its picture
    Bench(bench::Args),
    /// Print a built-in's page, or list them all
    Docs(docs::Args),
    /// Write a starter script
    New(new::Args),
    /// Serve an editor over the Language Server Protocol, on stdin and stdout
    Lsp {
        /// Some editors add this, though there is no other way
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that lets a shell complete commands, options and files
    Completions(completions::Args),
}

/// clap calls any word after the window's file a command, which would mislead.
fn surplus(word: impl Display) -> Failure {
    let first = std::env::args_os().nth(1).unwrap_or_default();
    misspelt_command(Path::new(&first)).unwrap_or_else(|| {
        Failure::Usage(format!(
            "`{word}` is one word too many: the window opens one script or folder, and a command \
             comes first, before its options"
        ))
    })
}

/// The failure for a first word that is no file, but nearly a command.
fn misspelt_command(word: &Path) -> Option<Failure> {
    let word = word
        .to_str()
        .filter(|text| !word.exists() && !text.starts_with('-'))?;
    let cli = Cli::command();
    let command = diagnostic::closest(word, cli.get_subcommands().map(clap::Command::get_name))?;
    Some(Failure::Usage(format!(
        "`{word}` is neither a file nor a command; did you mean `marcha {command}`?"
    )))
}
