//! The options of every command that reads a script, and the one run that most of them need.

use std::path::{Path, PathBuf};

use super::Failure;
use super::console;
use super::narrator::Narrator;
use super::options::{PictureOptions, parse_finite};
use crate::api::check_params;
use crate::diagnostic::{Cancel, Diagnostic};
use crate::eval::{Inputs, Outcome, Param, ParamValue, Script};
use crate::live::{Clock, Settings};
use crate::output::{Destination, WriteError};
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

/// A run that went well.
pub struct Moment {
    pub scene: Scene,
    pub params: Vec<Param>,
    pub uses_time: bool,
}

impl ScriptOptions {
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

    pub fn load(&self) -> Script {
        Script::read(self.path(), None, self.notation)
    }

    /// Loads the script for an export. One that cannot be read fails now, before an output that is
    /// named after it can take the blame.
    pub fn open(&self, events: bool) -> Result<Script, Failure> {
        let script = self.load();
        if let [(_, None)] = script.files()[..] {
            self.narrator(events)
                .diagnostics(script.sources(), script.faults());
            return Err(Failure::Script);
        }
        Ok(script)
    }

    pub fn narrator(&self, events: bool) -> Narrator {
        Narrator::new(self.path(), events)
    }

    pub fn inputs(&self) -> Inputs {
        Inputs {
            time: self.time,
            params: self.set.iter().cloned().collect(),
            cancel: Cancel::default(),
        }
    }

    /// Runs the script in silence. Setting a parameter that it lacks is a failure.
    pub fn run(&self, script: &Script) -> Result<Outcome, Failure> {
        let (inputs, path) = (self.inputs(), self.path().display());
        let outcome = script.run(&inputs);
        check_params(&inputs, &outcome)
            .map_err(|lack| Failure::Usage(format!("--set: {path} {lack}")))?;
        Ok(outcome)
    }

    /// Runs the script and prints what it has to say. Its prints go to stderr if `stdout_taken`.
    pub fn scene(&self, script: &Script, stdout_taken: bool) -> Result<Scene, Failure> {
        Ok(self.perform(script, stdout_taken, false)?.scene)
    }

    /// The same, with all that a picture records. With `events`, errors are told in JSON too.
    pub fn perform(
        &self,
        script: &Script,
        stdout_taken: bool,
        events: bool,
    ) -> Result<Moment, Failure> {
        let outcome = self.run(script)?;
        self.narrator(stdout_taken).prints(&outcome.prints);
        (self.narrator(events)).diagnostics(script.sources(), &outcome.diagnostics);
        Moment::of(outcome).ok_or(Failure::Script)
    }

    /// The scene, for a job that needs an inside. It warns of what has none.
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

    /// What the reload engine needs. A broken script may be mended later, but a wrong path or
    /// `--set` is refused now.
    pub fn live(&self, picture: &PictureOptions) -> Result<Settings, Failure> {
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

impl Moment {
    pub fn of(outcome: Outcome) -> Option<Self> {
        Some(Self {
            scene: outcome.scene?,
            params: outcome.params,
            uses_time: outcome.uses_time,
        })
    }
}

/// Checks that `path` can be written, and is none of the files that `script` is made of.
pub fn destination(path: &Path, script: &Script) -> Result<Destination, WriteError> {
    let inputs: Vec<_> = script.files().into_iter().map(|(path, _)| path).collect();
    Destination::check(path, &inputs)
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
