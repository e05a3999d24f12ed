//! Runs a script for a user of the library. Nothing here needs a GPU.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Error, ErrorKind};
use crate::compile;
use crate::diagnostic::{Diagnostic, closest};
use crate::eval::{Inputs, Outcome, Param, ParamValue, Script};

/// All that one run of a script shows. Making one needs no GPU.
#[derive(Clone)]
#[cfg_attr(
    not(feature = "gpu"),
    expect(dead_code, reason = "only a renderer reads some fields")
)]
pub struct Scene {
    pub(super) shown: crate::scene::Scene,
    pub(super) picture_size: Option<[u32; 2]>,
    pub(super) time: f64,
    pub(super) params: Vec<Param>,
    pub(super) files: Vec<PathBuf>,
    /// Gives the shader its names and comments.
    script: Arc<Script>,
    prints: Vec<String>,
    warnings: Vec<String>,
}

/// What a script is run with. Start from `RunOptions::default()`, and set its fields.
///
/// ```
/// use marcha::{ErrorKind, RunOptions, Scene};
///
/// let script = "param side = 1 in 0..5\nprint(side * time)\nbox(side)";
/// let mut options = RunOptions::default();
/// options.time = 2.0;
/// options.params.insert("side".into(), "3".into());
/// assert_eq!(Scene::from_text(script, &options)?.prints(), ["6"]);
///
/// options.params.insert("size".into(), "3".into());
/// assert_eq!(Scene::from_text(script, &options).unwrap_err().kind(), ErrorKind::Options);
/// # Ok::<(), marcha::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The value of `time`, in seconds.
    pub time: f64,
    /// Values for the script's `param`s by name, written as for `--set`: `2.5`, `90deg`, `true`,
    /// `tomato` or `#ff6347`.
    pub params: BTreeMap<String, String>,
}

impl Scene {
    /// Runs a script in the native language, as if it were `script.sdf` in the current folder.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Script`] with all of the script's errors, or [`ErrorKind::Options`].
    pub fn from_text(text: &str, options: &RunOptions) -> Result<Self, Error> {
        Self::run(Script::from_text(Path::new("script.sdf"), text), options)
    }

    /// Runs a script file, in the notation that its extension or its content shows. Imports, fonts
    /// and pictures are read from its folder.
    ///
    /// # Errors
    ///
    /// As for [`Self::from_text`].
    pub fn from_file(path: impl AsRef<Path>, options: &RunOptions) -> Result<Self, Error> {
        Self::run(Script::load(path.as_ref()), options)
    }

    /// The lines that the script printed.
    pub fn prints(&self) -> &[String] {
        &self.prints
    }

    /// Each warning, with its place in the script.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The scene's solids as one self-contained shader, as `marcha wgsl` prints it. Its function
    /// `scene_value` is their field, which is negative inside.
    pub fn wgsl(&self) -> String {
        compile::standalone_wgsl(&self.shown, Some(&self.script))
    }

    fn run(script: Script, options: &RunOptions) -> Result<Self, Error> {
        let bad_option = |message| ErrorKind::Options.error(message);
        let inputs = options.inputs().map_err(bad_option)?;
        let outcome = script.run(&inputs);
        check_params(&inputs, &outcome).map_err(|why| bad_option(format!("the script {why}")))?;
        let render = |found: &Diagnostic| script.sources().render(found, false).trim_end().into();
        let messages: Vec<String> = outcome.diagnostics.iter().map(render).collect();
        let Some(shown) = outcome.scene else {
            return Err(ErrorKind::Script.error(messages.join("\n")));
        };
        Ok(Self {
            shown,
            picture_size: outcome.picture_size,
            time: inputs.time,
            params: outcome.params,
            files: script.files().into_iter().map(|(path, _)| path).collect(),
            script: Arc::new(script),
            prints: outcome.prints,
            warnings: messages,
        })
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (f.debug_struct("Scene").field("files", &self.files)).finish_non_exhaustive()
    }
}

impl RunOptions {
    fn inputs(&self) -> Result<Inputs, String> {
        if !self.time.is_finite() {
            return Err("the time must be a finite number".into());
        }
        let parse = |(name, value): (&String, &String)| match ParamValue::parse(value) {
            Ok(value) => Ok((name.clone(), value)),
            Err(why) => Err(format!("the value of `{name}`: {why}")),
        };
        Ok(Inputs {
            time: self.time,
            params: self.params.iter().map(parse).collect::<Result<_, _>>()?,
            ..Inputs::default()
        })
    }
}

/// Refuses a value for a parameter that the script does not declare. The error is the rest of a
/// sentence, and the caller puts the script's name in front.
pub fn check_params(inputs: &Inputs, outcome: &Outcome) -> Result<(), String> {
    let known: Vec<_> = outcome.params.iter().map(|p| p.name.as_str()).collect();
    let unknown = (inputs.params.keys()).find(|name| !known.contains(&name.as_str()));
    // A script that failed may not have reached all its parameters.
    let (Some(name), Some(_)) = (unknown, &outcome.scene) else {
        return Ok(());
    };
    let advice = match closest(name, known.iter().copied()) {
        Some(other) => format!("did you mean `{other}`?"),
        None if known.is_empty() => "it declares none".to_owned(),
        None => format!("it has `{}`", known.join("`, `")),
    };
    Err(format!("has no param `{name}`; {advice}"))
}
