//! Reads and parses a script and the files that it imports.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::extensions::is_asset;
use crate::diagnostic::limits::{self, Limit};
use crate::diagnostic::{Diagnostic, SourceId, Sources, Span};
use crate::eval::error::{Result, fail};
use crate::host::files::{canonical_path, is_file, is_link, read_at_most};
use crate::host::stack::deep;
use crate::syntax::ast::StmtKind;
use crate::syntax::{Notation, Parsed};

/// A file's path, and its bytes if it could be read.
pub type SeenFile = (PathBuf, Option<Arc<[u8]>>);

/// All that has been read for one script. Loading goes on after an error, to report them all.
#[derive(Default)]
pub struct LoadedFiles {
    pub sources: Sources,
    /// Every file that was read or tried, the main one first.
    pub seen: Vec<SeenFile>,
    /// Each stands after those that it imports, so the main file is the last.
    pub modules: Vec<Module>,
    pub errors: Vec<Diagnostic>,
    /// By canonical path: an index into `modules`, or nothing while the file is being loaded.
    loaded: FxHashMap<PathBuf, Option<usize>>,
    /// The files being loaded, outermost first.
    chain: Vec<PathBuf>,
    /// The record of an earlier load, which is read in place of the disk.
    replayed: Option<Vec<SeenFile>>,
    /// The main file's notation, if the user has chosen it.
    chosen: Option<Notation>,
    script_bytes: usize,
    asset_bytes: usize,
    assets: FxHashMap<PathBuf, Result<Arc<[u8]>>>,
    tokens: usize,
    /// The imported files whose names do not say that they are scripts, each with its import.
    doubted: Vec<(SourceId, Span)>,
}

/// One parsed file.
pub struct Module {
    pub parsed: Parsed,
    pub notation: Notation,
    /// Where the file starts.
    pub span: Span,
    /// For each path that it imports, an index into `modules`. Those that failed are missing.
    pub imports: FxHashMap<String, usize>,
}

/// Reads a script, a font or a picture. It stops one byte past the size limit for that kind of
/// file, which is enough to see that the file is too large.
pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    read_at_most(path, size_limit(path).max as u64 + 1)
}

impl LoadedFiles {
    /// With `text`, the main file itself is not read.
    pub fn load(path: &Path, text: Option<&str>, chosen: Option<Notation>) -> Self {
        let files = Self::default();
        let bytes = text.map_or_else(|| files.read(path), |text| Ok(text.as_bytes().into()));
        files.with_main(path, bytes, chosen)
    }

    /// From what an earlier load saw, whatever the disk holds now.
    pub fn replay(seen: Vec<SeenFile>, chosen: Option<Notation>) -> Self {
        let main = seen
            .first()
            .map(|(path, _)| path.clone())
            .unwrap_or_default();
        let files = Self {
            replayed: Some(seen),
            ..Self::default()
        };
        let bytes = files.read(&main);
        files.with_main(&main, bytes, chosen)
    }

    /// Reads a font or a picture, once for each path.
    pub fn read_asset(&mut self, path: &Path) -> Result<Arc<[u8]>> {
        if let Some(earlier) = self.assets.get(path) {
            return earlier.clone();
        }
        limits::FILES.check(self.seen.len() + 1)?;
        limits::ASSET_SIZE.check(self.asset_bytes)?;
        let bytes = self.record(path, self.read(path));
        self.assets.insert(path.to_owned(), bytes.clone());
        bytes
    }

    /// The file that a path in the script at `script` names. It is looked for beside the script
    /// and then, if that is a symbolic link, beside its target.
    pub fn locate(&mut self, script: &Path, written: &str) -> PathBuf {
        let beside = |file: &Path| file.parent().unwrap_or(Path::new("")).join(written);
        let near = beside(script);
        if self.exists(&near) || !is_link(script) {
            return near;
        }
        let far = beside(&canonical_path(script));
        let (found, missing) = if self.exists(&far) {
            (far, near)
        } else {
            (near, far)
        };
        // It is watched, since a file that appears there changes the script.
        if !self.seen.iter().any(|(seen, _)| *seen == missing) {
            self.seen.push((missing, None));
        }
        found
    }

    /// Replaces the errors in each imported file that seems to be no script by one at its import.
    /// They would only quote lines that were never meant as code, and may be private.
    pub fn name_non_scripts(&self, faults: &mut Vec<Diagnostic>) {
        // Last first, since one such file may import another.
        for &(source, import) in self.doubted.iter().rev() {
            let is_within = |fault: &Diagnostic| fault.span.is_some_and(|it| it.source == source);
            if faults.iter().any(|it| it.is_error() && is_within(it)) {
                faults.retain(|fault| !is_within(fault));
                faults.push(no_script(self.sources.path(source)).at(import));
            }
        }
    }

    fn exists(&self, path: &Path) -> bool {
        match self.replayed {
            Some(_) => self.read(path).is_ok(),
            None => is_file(path),
        }
    }

    fn with_main(
        mut self,
        path: &Path,
        bytes: io::Result<Arc<[u8]>>,
        chosen: Option<Notation>,
    ) -> Self {
        self.chosen = chosen;
        if let Err(error) = self.add(path, bytes, None) {
            self.errors.push(*error);
        }
        self
    }

    fn read(&self, path: &Path) -> io::Result<Arc<[u8]>> {
        let Some(replayed) = &self.replayed else {
            return read_file(path).map(Arc::from);
        };
        let found = replayed.iter().find(|(seen, _)| seen == path);
        (found.and_then(|(_, bytes)| bytes.clone())).ok_or(io::ErrorKind::NotFound.into())
    }

    /// Adds a file to `seen`, and its size to the total for its kind.
    fn record(&mut self, path: &Path, bytes: io::Result<Arc<[u8]>>) -> Result<Arc<[u8]>> {
        if !self.seen.iter().any(|(seen, _)| seen == path) {
            let copy = bytes.as_ref().ok().cloned();
            self.seen.push((path.to_owned(), copy));
        }
        let bytes = bytes.map_err(|error| unreadable(path, &error))?;
        let total = match is_asset(path) {
            true => &mut self.asset_bytes,
            false => &mut self.script_bytes,
        };
        *total += bytes.len();
        size_limit(path).check(*total)?;
        Ok(bytes)
    }

    /// Parses a file, loads its imports, and gives its index in `modules`.
    fn add(
        &mut self,
        path: &Path,
        bytes: io::Result<Arc<[u8]>>,
        import: Option<Span>,
    ) -> Result<usize> {
        let bytes = self.record(path, bytes)?;
        // `record` allows more to a script that has a picture's extension.
        limits::FILE_SIZE.check(bytes.len())?;
        let source = self.sources.add(path, &bytes);
        // A chosen notation holds for the imports that have the main file's extension too.
        let is_like_main = self.seen[0].0.extension() == path.extension();
        let is_named_as_script =
            Notation::of_extension(path).is_some() || (is_like_main && path.extension().is_some());
        let doubted = import.filter(|_| !is_named_as_script);
        self.doubted.extend(doubted.map(|import| (source, import)));
        let notation = match self.chosen.filter(|_| is_like_main) {
            Some(chosen) => chosen,
            None if doubted.is_some() => Notation::of(path, self.sources.text(source), source)
                .map_err(|_| no_script(path))?,
            None => Notation::of(path, self.sources.text(source), source)?,
        };
        let mut parsed = notation.read(&mut self.sources, source);
        self.errors.append(&mut parsed.errors);
        self.tokens += parsed.token_count;
        limits::TOKENS.check(self.tokens)?;

        self.loaded.insert(canonical_path(path), None);
        self.chain.push(path.to_owned());
        let mut imports = FxHashMap::default();
        for statement in &parsed.statements {
            let StmtKind::Import(import) = &statement.kind else {
                continue;
            };
            let found = self.locate(path, &import.path);
            match deep(|| self.import(&found, statement.span)) {
                Ok(module) => drop(imports.insert(import.path.clone(), module)),
                Err(error) => self.errors.push(error.at(statement.span)),
            }
            if self.errors.len() > limits::DIAGNOSTICS.max {
                break;
            }
        }
        self.chain.pop();
        self.loaded
            .insert(canonical_path(path), Some(self.modules.len()));
        let (start, end) = (0, 0);
        self.modules.push(Module {
            parsed,
            notation,
            span: Span { source, start, end },
            imports,
        });
        Ok(self.modules.len() - 1)
    }

    fn import(&mut self, path: &Path, statement: Span) -> Result<usize> {
        let wanted = canonical_path(path);
        match self.loaded.get(&wanted) {
            Some(Some(module)) => Ok(*module),
            Some(None) => {
                let cycle = self
                    .chain
                    .iter()
                    .skip_while(|link| canonical_path(link) != wanted);
                let links = cycle.map(PathBuf::as_path).chain([path]);
                let names: Vec<_> = links.map(|link| link.display().to_string()).collect();
                fail(
                    format!("these imports form a cycle: {}", names.join(" → ")),
                    "move what the files share into a file of its own",
                )
            }
            None => {
                limits::FILES.check(self.seen.len() + 1)?;
                limits::FILE_SIZE.check(self.script_bytes)?;
                self.add(path, self.read(path), Some(statement))
            }
        }
    }
}

fn size_limit(path: &Path) -> Limit {
    match is_asset(path) {
        true => limits::ASSET_SIZE,
        false => limits::FILE_SIZE,
    }
}

fn no_script(path: &Path) -> Diagnostic {
    Diagnostic::error(format!(
        "cannot import {}: it is not a script",
        path.display()
    ))
    .hint("if it is one, give it its notation's extension, such as `.sdf`, to see its errors")
}

fn unreadable(path: &Path, cause: &io::Error) -> Diagnostic {
    let shown = path.display();
    if cause.kind() != io::ErrorKind::NotFound {
        return Diagnostic::error(format!("cannot read {shown}: {cause}"));
    }
    let error = Diagnostic::error(format!("cannot read {shown}: there is no such file"));
    // Accents look the same in either form, but most file systems tell them apart.
    let name = path.to_string_lossy();
    let mut forms = [name.nfc().collect::<String>(), name.nfd().collect()].into_iter();
    match path.with_extension("sdf") {
        _ if let Some(other) = forms.find(|form| *form != name && is_file(Path::new(form))) => {
            error.hint(format!(
                "its accents are stored in another form; copy this: {other}"
            ))
        }
        script if is_file(&script) => error.hint(format!("did you mean {}?", script.display())),
        _ => error,
    }
}
