//! `marcha completions`: a script that lets a shell complete commands, options and files.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, ValueHint};
use clap_complete::Shell;

use crate::cli::terminal::console;
use crate::eval::builtins;
use crate::syntax::Notation;

/// Print a script that lets a shell complete commands, options and files
#[derive(clap::Args)]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

/// `command_line` is the whole program's, with all its commands.
pub fn run(args: &Args, command_line: &Command) {
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut without_window_file(command_line),
        "marcha",
        &mut script,
    );
    let script = String::from_utf8_lossy(&script);
    // The first word may be a script as well as a command, which the generators cannot say.
    let script = match args.shell {
        Shell::Bash => format!("{script}\n{}", include_str!("../completions.bash")),
        Shell::Zsh => script.replace(":_marcha_commands\"", ":{_marcha_commands; _files}\""),
        Shell::Fish => format!("{script}complete -c marcha -n __fish_marcha_needs_command -F"),
        _ => script.into_owned(),
    };
    console::result(script.trim_end());
}

/// The command line without the window's file, which Zsh would take every command's name for.
fn without_window_file(whole: &Command) -> Command {
    let options = whole.get_arguments().filter(|arg| !arg.is_positional());
    let commands = whole.get_subcommands().cloned();
    Command::new("marcha")
        .version(env!("CARGO_PKG_VERSION"))
        .args(options.cloned().map(with_choices))
        .subcommands(commands.map(|command| command.mut_args(with_choices)))
}

/// Says what a value can be, since a shell offers files for any that it knows nothing of.
fn with_choices(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "file" | "output" => arg.value_hint(ValueHint::FilePath),
        "builtin" => arg.value_parser(PossibleValuesParser::new(builtins::names())),
        "notation" => arg.value_parser(Notation::ALL.map(Notation::name)),
        _ if arg.get_action().takes_values() && arg.get_value_hint() == ValueHint::Unknown => {
            arg.value_hint(ValueHint::Other)
        }
        _ => arg,
    }
}
