//! The options of every command that reads a script, and the one run that most of them need.

use std::path::{Path, PathBuf};

use super::numbers::parse_finite;
use super::picture::PictureOptions;
use crate::api::check_params;
use crate::cli::Failure;
use crate::cli::terminal::{Reporter, console};
use crate::diagnostic::{Cancel, Diagnostic};
use crate::eval::{Inputs, Outcome, Param, ParamValue, Script};
use crate::live::{Clock, Settings};
use crate::scene::Scene;
use crate::syntax::Notation;

#[derive(clap::Args)]
pub struct ScriptOptions {
    /// The script
    // Optional only to clap, which fills the window's arguments for other commands too.
    #[arg(required = true)]
    file: Option<PathBuf>,
    /// The value of `time`, in seconds
    #[arg(long, value_name = "T", default_value = "0")]
    #[arg(value_parser = parse_finite, allow_hyphen_values = true)]
    time: f64,
    /// Set a `param`; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_setting)]
    set: Vec<(String, ParamValue)>,
    /// sdf, scripty, lattice, holloray or geodesic [default: by the extension, or else the content]
    #[arg(long, value_name = "NAME", value_parser = parse_notation)]
    notation: Option<Notation>,
}

/// What a successful run of a script gave.
pub struct Evaluated {
    pub scene: Scene,
    pub params: Vec<Param>,
    pub uses_time: bool,
}

impl ScriptOptions {
    /// Empty if no script was named, which the window and the REPL allow.
    pub fn path(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new(""))
    }

    /// The same options, for another script.
    pub fn with_path(self, path: PathBuf) -> Self {
        Self {
            file: Some(path),
            ..self
        }
    }

    /// Reads and parses the script. Its errors are kept in it, and not printed.
    pub fn load(&self) -> Script {
        Script::read(self.path(), None, self.notation)
    }

    /// Loads the script for an export. One that cannot be read fails now. Otherwise a wrong folder
    /// would be reported as a fault of the output, whose path is made from the script's.
    pub fn open(&self, events: bool) -> Result<Script, Failure> {
        let script = self.load();
        if let [(_, None)] = script.files()[..] {
            self.reporter(events)
                .diagnostics(script.sources(), script.faults());
            return Err(Failure::Script);
        }
        Ok(script)
    }

    pub fn reporter(&self, events: bool) -> Reporter {
        Reporter::new(self.path(), events)
    }

    pub fn inputs(&self) -> Inputs {
        Inputs {
            time: self.time,
            params: self.set.iter().cloned().collect(),
            cancel: Cancel::default(),
        }
    }

    /// Runs the script, and prints nothing. Setting a parameter that it lacks is a failure.
    pub fn run(&self, script: &Script) -> Result<Outcome, Failure> {
        let (inputs, path) = (self.inputs(), self.path().display());
        let outcome = script.run(&inputs);
        check_params(&inputs, &outcome)
            .map_err(|why| Failure::Usage(format!("--set: {path} {why}")))?;
        Ok(outcome)
    }

    /// Runs the script, and shows its prints and diagnostics. Prints go to stderr if `stdout_taken`
    /// by the command's own result.
    pub fn scene(&self, script: &Script, stdout_taken: bool) -> Result<Scene, Failure> {
        Ok(self.evaluate(script, stdout_taken, false)?.scene)
    }

    /// As [`Self::scene`], but gives the parameters too. With `events`, errors also go out as JSON.
    pub fn evaluate(
        &self,
        script: &Script,
        stdout_taken: bool,
        events: bool,
    ) -> Result<Evaluated, Failure> {
        let outcome = self.run(script)?;
        self.reporter(stdout_taken).prints(&outcome.prints);
        (self.reporter(events)).diagnostics(script.sources(), &outcome.diagnostics);
        Evaluated::of(outcome).ok_or(Failure::Script)
    }

    /// As [`Self::scene`], for a job that needs solids. It warns that drawings are left out, and
    /// fails if there is nothing else.
    pub fn solids(&self, script: &Script, stdout_taken: bool) -> Result<Scene, Failure> {
        let scene = self.scene(script, stdout_taken)?;
        const NO_INSIDE: &str = "curves, surfaces, points, arrows and labels have no inside";
        if !scene.drawings.is_empty() {
            if scene.shapes().is_empty() {
                return Err(Failure::Job(format!(
                    "the script shows no solid: {NO_INSIDE}"
                )));
            }
            let warning = Diagnostic::warning(format!("{NO_INSIDE}, so they are left out"));
            console::diagnostics(script.sources(), &[warning]);
        }
        Ok(scene)
    }

    /// The settings of a live engine. A broken script may be mended later, but a wrong path or
    /// `--set` is refused now.
    pub fn live_settings(&self, picture: &PictureOptions) -> Result<Settings, Failure> {
        let path = self.path();
        let unreadable = |why: &str| Failure::Job(format!("cannot read {}: {why}", path.display()));
        match path.metadata() {
            Ok(found) if found.is_file() => {}
            Ok(_) => return Err(unreadable("it is not a file")),
            Err(error) => return Err(unreadable(&error.to_string())),
        }
        if !self.set.is_empty() {
            self.run(&self.load())?;
        }
        Ok(Settings {
            path: path.to_owned(),
            notation: self.notation,
            method: picture.method(),
            view: picture.view(),
            clock: Clock::paused_at(self.time),
            params: self.inputs().params,
            interactive: false,
        })
    }
}

impl Evaluated {
    pub fn of(outcome: Outcome) -> Option<Self> {
        Some(Self {
            scene: outcome.scene?,
            params: outcome.params,
            uses_time: outcome.uses_time,
        })
    }
}

fn parse_notation(text: &str) -> Result<Notation, String> {
    let notation = Notation::named(text).or((text == "native").then_some(Notation::Native));
    notation.ok_or_else(|| {
        format!(
            "choose from {}",
            Notation::ALL.map(Notation::name).join(", ")
        )
    })
}

fn parse_setting(text: &str) -> Result<(String, ParamValue), String> {
    let (name, value) =
        (text.split_once('=')).ok_or("give a name and a value, such as height=2")?;
    Ok((name.trim().to_owned(), ParamValue::parse(value.trim())?))
}
