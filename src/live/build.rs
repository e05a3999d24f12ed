//! One run of a revision, and what a front is told of it.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use super::board::Shared;
use super::{Event, Lens, Report, Revision};
use crate::analysis::Fault;
use crate::compile::{self, Method, Program};
use crate::diagnostic::Diagnostic;
use crate::eval::{Inputs, Param, ParamValue};
use crate::scene::Scene;

/// A revision run with certain inputs, whether or not that went well.
#[derive(Clone)]
pub struct Run {
    pub revision: Revision,
    pub time: f64,
    pub set_params: BTreeMap<String, ParamValue>,
    pub lens: Lens,
    pub uses_time: bool,
    pub params: Arc<[Param]>,
    pub diagnostics: Vec<Diagnostic>,
    pub prints: Vec<String>,
}

/// A run that gave a scene.
#[derive(Clone)]
pub struct Build {
    pub run: Run,
    pub scene: Arc<Scene>,
    pub drawn: Arc<Scene>,
    pub program: Arc<Program>,
}

pub enum Attempt {
    Built(Build),
    Failed(Run),
    Cancelled,
}

impl Attempt {
    pub fn make(revision: &Revision, inputs: &Inputs, lens: Lens, method: Method) -> Self {
        let mut run = Run {
            revision: revision.clone(),
            time: inputs.time,
            set_params: inputs.params.clone(),
            lens,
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
            let scene = Arc::new(scene);
            let drawn = match run.lens.apply(&scene, &inputs.cancel) {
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
            }),
            Ok(None) if inputs.cancel.is_cancelled() => Self::Cancelled,
            Ok(None) => Self::Failed(run),
            Err(_) => Self::Failed(
                run.failing(
                    Diagnostic::error("Marcha could not process this script")
                        .hint("this is a bug in Marcha; please report it, with the script"),
                ),
            ),
        }
    }
}

impl Run {
    #[must_use]
    pub fn failing(mut self, error: Diagnostic) -> Self {
        self.diagnostics.push(error);
        self
    }

    /// Puts an error in the place of the warning that the script shows nothing.
    #[must_use]
    pub fn failing_as_empty(mut self) -> Self {
        let message = "the script shows nothing, so the last picture stays";
        (self.diagnostics).retain(|warning| !message.starts_with(&warning.message));
        let hint = "put a shape on a line of its own, or call `show(shape)`";
        self.failing(Diagnostic::error(message).hint(hint))
    }

    /// The parameters that were set, and whose default differs from that in `earlier`.
    pub fn edited_defaults<'a>(&'a self, earlier: &'a Run) -> impl Iterator<Item = &'a str> {
        let edited = |new: &Param| {
            (earlier.params.iter()).any(|old| old.name == new.name && old.default != new.default)
        };
        (self.params.iter())
            .filter(move |param| self.set_params.contains_key(&param.name) && edited(param))
            .map(|param| param.name.as_str())
    }
}

/// Passes on diagnostics and prints, but not the same ones for each frame of an animation.
#[derive(Default)]
pub struct Herald {
    told: Option<Run>,
}

impl Herald {
    pub fn tell(&mut self, shared: &Shared, run: &Run) {
        let number = run.revision.number;
        let told = self.told.as_ref();
        // The last good script runs on, but the user is concerned with the newest.
        if told.is_some_and(|told| told.revision.number > number) {
            return;
        }
        let told = told.filter(|told| told.revision.number == number);
        if !run.prints.is_empty() && told.is_none_or(|told| told.prints != run.prints) {
            shared.emit(Event::Printed(run.prints.clone()));
        }
        // A message may quote a number that changes with time, so only places are compared.
        let place = |diagnostic: &Diagnostic| (diagnostic.severity, diagnostic.span);
        let places = run.diagnostics.iter().map(place);
        if told.is_none_or(|told| told.diagnostics.iter().map(place).ne(places)) {
            shared.emit(Event::Checked(Report {
                revision: run.revision.clone(),
                diagnostics: run.diagnostics.clone(),
            }));
        }
        self.told = Some(run.clone());
    }
}
