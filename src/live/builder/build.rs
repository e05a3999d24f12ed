//! Runs a revision once, and prepares its scene for the GPU.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use crate::analysis::{Fault, why_blank, window_view};
use crate::compile::{self, Method, Program};
use crate::diagnostic::Diagnostic;
use crate::eval::{Inputs, Param, ParamValue};
use crate::live::{Inspection, Revision};
use crate::scene::Scene;

/// A revision run with certain inputs, whether or not that went well.
#[derive(Clone)]
pub struct ScriptRun {
    pub revision: Revision,
    pub time: f64,
    /// The values that were given in place of defaults.
    pub overrides: BTreeMap<String, ParamValue>,
    pub inspection: Inspection,
    pub uses_time: bool,
    pub params: Arc<[Param]>,
    pub diagnostics: Vec<Diagnostic>,
    pub prints: Vec<String>,
}

/// A run that gave a scene.
#[derive(Clone)]
pub struct Build {
    pub run: ScriptRun,
    pub scene: Arc<Scene>,
    /// The scene with the inspection applied. `program` is made from this one.
    pub drawn: Arc<Scene>,
    pub program: Arc<Program>,
    /// The same with finer cells, once the scene has stayed for a while.
    pub refined: Option<Arc<Program>>,
}

pub enum BuildResult {
    Built(Build),
    Failed(ScriptRun),
    /// A newer script, or the end of the engine, has made the run useless.
    Cancelled,
}

impl BuildResult {
    /// Runs `revision` with `inputs`. It needs no GPU, and a panic becomes a failure.
    pub fn of(
        revision: &Revision,
        inputs: &Inputs,
        inspection: Inspection,
        method: Method,
    ) -> Self {
        let mut run = ScriptRun {
            revision: revision.clone(),
            time: inputs.time,
            overrides: inputs.params.clone(),
            inspection,
            uses_time: false,
            params: Arc::default(),
            diagnostics: Vec::new(),
            prints: Vec::new(),
        };
        // Even a bug of ours must not cost the user the picture.
        let built = panic::catch_unwind(AssertUnwindSafe(|| {
            let outcome = revision.script.run(inputs);
            run.uses_time = outcome.uses_time;
            run.params = outcome.params.into();
            run.diagnostics = outcome.diagnostics;
            run.prints = outcome.prints;
            let scene = outcome.scene.filter(|_| !inputs.cancel.is_cancelled())?;
            let blank = why_blank(&scene, window_view(&scene), &inputs.cancel);
            run.diagnostics.extend(blank);
            let scene = Arc::new(scene);
            let drawn = match run.inspection.apply(&scene, &inputs.cancel) {
                Ok(drawn) => drawn,
                Err(Fault::Cancelled) => return None,
                Err(fault) => {
                    run.diagnostics
                        .push(Diagnostic::warning(format!("no cells are shown: {fault}")));
                    scene.clone()
                }
            };
            Some((compile::prepare(&drawn, method), scene, drawn))
        }));
        match built {
            Ok(Some((program, scene, drawn))) => Self::Built(Build {
                run,
                scene,
                drawn,
                program: Arc::new(program),
                refined: None,
            }),
            Ok(None) if inputs.cancel.is_cancelled() => Self::Cancelled,
            Ok(None) => Self::Failed(run),
            Err(_) => Self::Failed(
                run.with_error(
                    Diagnostic::error("Marcha could not process this script")
                        .hint("this is a bug in Marcha; please report it, with the script"),
                ),
            ),
        }
    }
}

impl ScriptRun {
    #[must_use]
    pub fn with_error(mut self, error: Diagnostic) -> Self {
        self.diagnostics.push(error);
        self
    }

    /// Replaces the warning that the script shows nothing by an error, which starts with the same
    /// words.
    #[must_use]
    pub fn with_empty_scene_error(mut self) -> Self {
        let message = "the script shows nothing, so the last picture stays";
        (self.diagnostics).retain(|warning| !message.starts_with(&warning.message));
        let hint = "put a shape on a line of its own, or call `show(shape)`";
        self.with_error(Diagnostic::error(message).hint(hint))
    }

    /// The parameters that are overridden, and whose default differs from that in `earlier`.
    pub fn edited_defaults<'a>(&'a self, earlier: &'a ScriptRun) -> impl Iterator<Item = &'a str> {
        let edited = |new: &Param| {
            (earlier.params.iter()).any(|old| old.name == new.name && old.default != new.default)
        };
        (self.params.iter())
            .filter(move |param| self.overrides.contains_key(&param.name) && edited(param))
            .map(|param| param.name.as_str())
    }
}

pub fn revision_number(build: &Build) -> u64 {
    build.run.revision.number
}
