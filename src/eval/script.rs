//! A script that is ready to run.

use std::path::Path;

use super::code::Program;
use super::files::{Files, SeenFile};
use super::fonts::Fonts;
use super::{Inputs, Outcome, lower, machine};
use crate::diagnostic::{Diagnostic, Sources, limits};
use crate::syntax::{self, ast::Block};

/// A main file and its imports, parsed once to be run many times.
pub struct Script {
    sources: Sources,
    seen: Vec<SeenFile>,
    main: Block,
    program: Result<Program, Vec<Diagnostic>>,
}

impl Script {
    /// Never fails: faults come out of [`Self::run`].
    pub fn load(path: &Path) -> Self {
        Self::new(Files::load(path, None))
    }

    /// As if the file at `path` held `text`. Imports are read from its folder.
    pub fn from_text(path: &Path, text: &str) -> Self {
        Self::new(Files::load(path, Some(text)))
    }

    /// The script whose [`Self::files`] these were.
    pub fn from_files(files: Vec<SeenFile>) -> Self {
        Self::new(Files::replay(files))
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Every file that was read or tried, the main one first, with the bytes seen.
    pub fn files(&self) -> Vec<SeenFile> {
        self.seen.clone()
    }

    /// The main file's syntax tree as indented text.
    pub fn ast_dump(&self) -> String {
        syntax::dump(&self.main)
    }

    pub fn run(&self, inputs: &Inputs) -> Outcome {
        match &self.program {
            Ok(program) => machine::run(program, &self.sources, inputs),
            Err(errors) => Outcome {
                diagnostics: errors.clone(),
                ..Outcome::default()
            },
        }
    }

    fn new(mut files: Files) -> Self {
        let mut errors = std::mem::take(&mut files.errors);
        let mut program = lower::lower(&files.modules, &files.sources, &mut errors);
        program.fonts = Fonts::load(&program.functions, &mut files);
        errors.sort_by_key(|error| error.span.map(|span| (span.source.0, span.start)));
        errors.dedup();
        if errors.len() > limits::DIAGNOSTICS.max {
            errors.truncate(limits::DIAGNOSTICS.max);
            errors.push(limits::DIAGNOSTICS.refusal());
        }
        let main = files.modules.pop().map(|main| main.parsed.statements);
        Self {
            sources: files.sources,
            seen: files.seen,
            main: main.unwrap_or_default(),
            program: if errors.is_empty() {
                Ok(program)
            } else {
                Err(errors)
            },
        }
    }
}
