//! The program's entry: parses the arguments, and runs the command that they name.

use std::fmt::Display;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches};

use super::command_line::{Cli, Command, command};
use super::commands::{
    bench, check, completions, convert, docs, measure, mesh, new, render, repl, voxels, wgsl,
    window,
};
use super::terminal::console;
use super::{Examples, Failure, exit};
use crate::{diagnostic, lsp};

/// Runs the command that the arguments name, and ends the process.
pub fn main(examples: Examples) -> ! {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // Mesa looks for Wayland there, and prints a needless "error:" line if it is not set.
        // SAFETY: no other thread has been started.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent") };
    }
    exit::install_signal_handlers();
    let matches = command().try_get_matches();
    exit::finish(match matches.and_then(|it| Cli::from_arg_matches(&it)) {
        Ok(cli) => run(cli, examples),
        Err(ref wrong)
            if let Some(word) = wrong.get(ContextKind::InvalidSubcommand)
                && wrong.kind() == ErrorKind::ArgumentConflict =>
        {
            Err(extra_word(word))
        }
        Err(wrong) if wrong.use_stderr() => wrong.exit(),
        Err(help) => {
            console::to_stdout(|| help.print());
            Ok(())
        }
    })
}

fn run(cli: Cli, examples: Examples) -> Result<(), Failure> {
    match cli.command {
        None => match cli.window.given_path().and_then(misspelt_command) {
            Some(failure) => Err(failure),
            None => window::run(cli.window, examples),
        },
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
            completions::run(&args, &command());
            Ok(())
        }
    }
}

/// The failure for a word after the window's file. clap's own message calls that word a command,
/// which would mislead.
fn extra_word(word: impl Display) -> Failure {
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
