//! A script that is loaded and lowered, and can be run any number of times.

use std::path::Path;
use std::sync::OnceLock;

use super::bytecode::{Bytecode, Instruction};
use super::load::{Assets, LoadedFiles, Module, SeenFile};
use super::run::{Inputs, Outcome, SHOWS_NOTHING};
use super::{lower, machine};
use crate::diagnostic::{Diagnostic, SourceId, Sources, Span, limits};
use crate::syntax::{self, NamedSpans, Notation, Parsed};

/// A main file and its imports, parsed once to be run many times.
pub struct Script {
    sources: Sources,
    seen: Vec<SeenFile>,
    main: Parsed,
    imported: Vec<Parsed>,
    /// Built when first needed, since few commands ask for names.
    named_spans: OnceLock<NamedSpans>,
    notation: Notation,
    /// Nothing if any of the faults is an error.
    program: Option<Bytecode>,
    faults: Vec<Diagnostic>,
}

impl Script {
    /// Never fails: faults come out of [`Self::run`].
    pub fn load(path: &Path) -> Self {
        Self::read(path, None, None)
    }

    /// As if the file at `path` held `text`. Imports are read from its folder.
    pub fn from_text(path: &Path, text: &str) -> Self {
        Self::read(path, Some(text), None)
    }

    /// With no `notation`, the file's extension or its content chooses one.
    pub fn read(path: &Path, text: Option<&str>, notation: Option<Notation>) -> Self {
        Self::new(LoadedFiles::load(path, text, notation))
    }

    /// Loads a script again from what [`Self::files`] gave, without reading the disk.
    pub fn from_files(files: Vec<SeenFile>, notation: Option<Notation>) -> Self {
        Self::new(LoadedFiles::replay(files, notation))
    }

    /// The script with native statements added at its end. [`Self::files`] still gives the main
    /// file as it is on the disk.
    #[must_use]
    pub fn extended(mut self, added: &str) -> Self {
        let Some(text) = (!added.is_empty()).then(|| self.native_text()).flatten() else {
            return self;
        };
        let main = self.seen.swap_remove(0);
        let mut script = Self::native_at(&main.0, &format!("{text}\n{added}"));
        (script.seen[0], script.notation) = (main, self.notation);
        script
    }

    /// A native script in the place of the file at `path`. Another notation's extension gets `.sdf`
    /// added, so that the text is read as native.
    pub fn native_at(path: &Path, text: &str) -> Self {
        match Notation::of_extension(path) {
            Some(Notation::Native) => Self::from_text(path, text),
            _ => Self::from_text(&path.with_added_extension(Notation::Native.name()), text),
        }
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
        syntax::dump(&self.main.statements[self.main.prelude..])
    }

    /// The name of the innermost assignment, definition or function declaration that holds `span`,
    /// as the user wrote it. Nothing if there is none, or if `span` lies in a prelude.
    pub fn enclosing_name(&self, span: Span) -> Option<String> {
        let named_spans = self.named_spans.get_or_init(|| {
            let files = self.imported.iter().chain([&self.main]);
            let statements = files.map(|file| &file.statements[file.prelude..]);
            NamedSpans::new(statements, &self.sources)
        });
        let name = named_spans.enclosing_name(span)?;
        Some(self.sources.snippet(name).to_owned())
    }

    pub fn notation(&self) -> Notation {
        self.notation
    }

    /// The errors and warnings that need no run.
    pub fn faults(&self) -> &[Diagnostic] {
        &self.faults
    }

    /// The main file as a native script, unless it has errors.
    pub fn native_text(&self) -> Option<String> {
        self.program.as_ref().map(|_| match self.notation {
            Notation::Native => self.sources.text(SourceId::default()).to_owned(),
            _ => self.main.converted(),
        })
    }

    /// What `picture_size` asks for. A script that never calls it is not run.
    pub fn picture_size(&self, inputs: &Inputs) -> Option<[u32; 2]> {
        let functions = &self.program.as_ref()?.functions;
        let sets = |op: &Instruction| match op {
            Instruction::CallBuiltin(builtin, _) => builtin.name == "picture_size",
            _ => false,
        };
        let mut instructions = functions.iter().flat_map(|function| &function.instructions);
        instructions
            .any(sets)
            .then(|| self.run(inputs).picture_size)?
    }

    /// Runs the script from the start. The faults of loading lead the diagnostics.
    pub fn run(&self, inputs: &Inputs) -> Outcome {
        let run = |program| machine::run(program, &self.sources, inputs);
        let mut outcome = self.program.as_ref().map(run).unwrap_or_default();
        for found in &mut outcome.diagnostics {
            self.sources.blame_caller(found);
            if let Some(hint) = self.notation.showing_hint()
                && found.message == SHOWS_NOTHING
            {
                found.hints = vec![hint.into()];
            }
        }
        outcome.diagnostics.splice(..0, self.faults.iter().cloned());
        outcome
    }

    fn new(mut files: LoadedFiles) -> Self {
        let mut errors = std::mem::take(&mut files.errors);
        // Another notation has checked its own names. Lowering its translation of faulty text would
        // only add errors about code that the user never wrote.
        let is_foreign = |module: &Module| module.notation != Notation::Native;
        let is_hopeless =
            errors.iter().any(Diagnostic::is_error) && files.modules.iter().any(is_foreign);
        let modules = if is_hopeless { &[] } else { &files.modules[..] };
        let mut program = lower::lower(modules, &files.sources, &mut errors);
        program.assets = Assets::load(program.string_literals(), &mut files);
        files.name_non_scripts(&mut errors);
        errors.sort_by_key(|error| error.span.map(|span| (span.source.0, span.start)));
        errors.dedup();
        if errors.len() > limits::DIAGNOSTICS.max {
            errors.truncate(limits::DIAGNOSTICS.max);
            errors.push(limits::DIAGNOSTICS.refusal());
        }
        let main = files.modules.pop().map(|main| (main.parsed, main.notation));
        let (main, notation) = main.unwrap_or_default();
        Self {
            sources: files.sources,
            seen: files.seen,
            main,
            imported: files.modules.into_iter().map(|it| it.parsed).collect(),
            named_spans: OnceLock::new(),
            notation,
            program: (!errors.iter().any(Diagnostic::is_error)).then_some(program),
            faults: errors,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn script(files: &[(&str, &str)]) -> Script {
        let file = |&(path, text): &(&str, &str)| (path.into(), Some(text.as_bytes().into()));
        let script = Script::from_files(files.iter().map(file).collect(), None);
        assert_eq!(script.faults(), []);
        script
    }

    fn name_around(script: &Script, source: u32, needle: &str) -> Option<String> {
        let source = SourceId(source);
        let start = script.sources().text(source).find(needle).unwrap() as u32;
        let end = start + needle.len() as u32;
        script.enclosing_name(Span { source, start, end })
    }

    #[test]
    fn a_span_is_named_after_the_innermost_statement_that_holds_it() {
        let main = "import parts
            body = box(1)
            fn leg() { foot = box(2); foot | box(3) }
            for i in 0..2 { body |= box(4); box(5) }
            lid is box(6)
            row = map(0..2, fn(i) { if i > 0 { peg = box(7) }; box(8) })
            box(9)";
        let script = script(&[("main.sdf", main), ("parts.sdf", "box(0)\nwheel = box(1)")]);
        for (source, needle, expected) in [
            (0, "import", None),
            (0, "box(1)", Some("body")),
            (0, "box(2)", Some("foot")),
            (0, "box(2); foot", Some("leg")),
            (0, "box(3)", Some("leg")),
            (0, "box(4)", Some("body")),
            (0, "box(5)", None),
            (0, "box(6)", Some("lid")),
            (0, "box(7)", Some("peg")),
            (0, "box(8)", Some("row")),
            (0, "box(9)", None),
            (1, "box(0)", None),
            (1, "box(1)", Some("wheel")),
        ] {
            let found = name_around(&script, source, needle);
            assert_eq!(found.as_deref(), expected, "{needle}");
        }
    }

    #[test]
    fn preludes_and_the_variables_of_a_translation_name_nothing() {
        let text = "solid Ball x * x + y * y + z * z < 1;
            composite Pair begin insert(not(Ball)); end
            lattice(0, 0, 0, 1, 1, 1, 2, 2, 2)
            begin insert(Pair); end";
        let script = script(&[("main.lattice", text)]);
        assert_eq!(name_around(&script, 0, "x * x").as_deref(), Some("Ball"));
        assert_eq!(name_around(&script, 0, "not(").as_deref(), Some("Pair"));
        assert_eq!(name_around(&script, 1, "box(1000000)"), None);
    }
}
