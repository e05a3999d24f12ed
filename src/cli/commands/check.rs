//! `marcha check`: runs a script and validates its shader, with no GPU.

use serde_json::json;

use crate::cli::Failure;
use crate::cli::options::ScriptOptions;
use crate::cli::terminal::{add_diagnostic_fields, console};
use crate::compile::{self, Method};
use crate::diagnostic::Diagnostic;

/// Run a script and validate its shader, with no GPU
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
    /// Print the verdict, diagnostics and prints as one JSON object
    #[arg(long)]
    json: bool,
    /// Print the syntax tree
    #[arg(long)]
    ast: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (script, path) = (args.script.load(), args.script.path());
    let outcome = args.script.run(&script)?;
    let mut diagnostics = outcome.diagnostics;
    if let Some(scene) = &outcome.scene {
        let invalid = compile::prepare(scene, Method::Auto).validate().err();
        diagnostics.extend(invalid.map(|error| *error));
    }
    let ok = !diagnostics.iter().any(Diagnostic::is_error);
    let ast = args.ast.then(|| script.ast_dump());

    if args.json {
        let describe = |found: &Diagnostic| {
            let severity = if found.is_error() { "error" } else { "warning" };
            let start = json!({"severity": severity});
            let mut object = add_diagnostic_fields(start, script.sources(), path, found);
            object["hints"] = json!(found.hints);
            object
        };
        let described: Vec<_> = diagnostics.iter().map(describe).collect();
        let mut verdict = json!({"ok": ok, "diagnostics": described, "prints": outcome.prints});
        if let Some(ast) = ast {
            verdict["ast"] = json!(ast);
        }
        console::result(verdict);
    } else if let Some(ast) = ast {
        outcome.prints.iter().for_each(console::note);
        console::result(ast.trim_end());
    } else {
        outcome.prints.iter().for_each(console::result);
    }
    console::diagnostics(script.sources(), &diagnostics);
    ok.then_some(()).ok_or(Failure::Script)
}
