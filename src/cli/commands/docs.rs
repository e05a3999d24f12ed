//! `marcha docs`: the reference, in a terminal.

use crate::cli::Failure;
use crate::cli::terminal::console;
use crate::diagnostic::closest;
use crate::eval::builtins::{self, reference};

/// Print a built-in's page, or list them all
#[derive(clap::Args)]
pub struct Args {
    /// A built-in function or constant; with none, all are listed by group
    #[arg(value_name = "NAME")]
    builtin: Option<String>,
    /// Print the whole reference as Markdown
    #[arg(long, conflicts_with = "builtin")]
    markdown: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let text = match &args.builtin {
        Some(name) => reference::page(name).ok_or_else(|| unknown(name))?,
        None if args.markdown => reference::markdown(),
        None => reference::index(),
    };
    console::result(text.trim_end());
    Ok(())
}

fn unknown(name: &str) -> Failure {
    let advice = match closest(name, builtins::names()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`marcha docs` lists them".into(),
    };
    Failure::Job(format!("there is no built-in `{name}`; {advice}"))
}
