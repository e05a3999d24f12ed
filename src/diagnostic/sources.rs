//! The text of every loaded file, and places in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Diagnostic, SourceId, Span, TextFormat, decode};

/// The files of one script. Cheap to clone. An id that it does not have reads as an empty file.
#[derive(Clone, Debug, Default)]
pub struct Sources(Arc<Vec<Arc<Source>>>);

/// A place as editors count it: from 1, with columns in characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl Sources {
    /// Decodes a file's bytes and keeps the text.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> SourceId {
        self.push(path, bytes, false)
    }

    /// Keeps a prelude: the native functions that programs in another notation are translated to
    /// call.
    pub fn add_prelude(&mut self, notation: &str, text: &str) -> SourceId {
        self.push(
            Path::new(&format!("{notation} prelude")),
            text.as_bytes(),
            true,
        )
    }

    pub fn is_prelude(&self, span: Span) -> bool {
        self.get(span.source)
            .is_some_and(|source| source.is_prelude)
    }

    /// Moves a diagnostic out of any prelude, which the user has never seen, to the user's call
    /// that led there. The message then names the function as the user wrote it.
    pub fn blame_caller(&self, diagnostic: &mut Diagnostic) {
        let is_inside = |span| self.is_prelude(span);
        diagnostic.trace.retain(|call| !is_inside(call.span));
        if !diagnostic.span.is_some_and(is_inside) || diagnostic.trace.is_empty() {
            return;
        }
        let call = diagnostic.trace.remove(0).span;
        diagnostic.span = Some(call);
        (diagnostic.hints).retain(|hint| !hint.starts_with("it is called as"));
        let mut message = diagnostic.message.replace("assertion failed: ", "");
        let typed = self.snippet(call).split('(').next().unwrap_or("").trim();
        if let Some((before, rest)) = message.split_once(" of `")
            && let Some((_, after)) = rest.split_once('`')
            && typed.chars().all(char::is_alphanumeric)
        {
            message = format!("{before} of `{typed}`{after}");
        }
        diagnostic.message = message;
    }

    fn push(&mut self, path: &Path, bytes: &[u8], is_prelude: bool) -> SourceId {
        let (text, format) = decode(bytes);
        let later_starts = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let source = Source {
            path: path.to_owned(),
            line_starts: std::iter::once(0).chain(later_starts).collect(),
            text,
            format,
            is_prelude,
        };
        Arc::make_mut(&mut self.0).push(Arc::new(source));
        SourceId(self.0.len() as u32 - 1)
    }

    pub fn text(&self, id: SourceId) -> &str {
        self.get(id).map_or("", |source| &source.text)
    }

    pub fn path(&self, id: SourceId) -> &Path {
        self.get(id).map_or(Path::new(""), |source| &source.path)
    }

    /// How the file was saved.
    pub fn format(&self, id: SourceId) -> Option<&TextFormat> {
        self.get(id).map(|source| &source.format)
    }

    /// The text that a span covers.
    pub fn snippet(&self, span: Span) -> &str {
        self.text(span.source).get(span.range()).unwrap_or("")
    }

    /// Where a span starts.
    pub fn locate(&self, span: Span) -> Location {
        let (line, before, _) = self.split_line(span);
        Location {
            file: self.path(span.source).display().to_string(),
            line,
            column: before.chars().count() + 1,
        }
    }

    /// The number of the line where `span` starts, and its text before and after that point.
    pub fn split_line(&self, span: Span) -> (usize, &str, &str) {
        let Some(source) = self.get(span.source) else {
            return (1, "", "");
        };
        let at = source.text.floor_char_boundary(span.start as usize);
        let starts = &source.line_starts;
        let line = starts.partition_point(|&start| start as usize <= at);
        let end = starts
            .get(line)
            .map_or(source.text.len(), |&next| next as usize - 1);
        let before = &source.text[starts[line - 1] as usize..at];
        (line, before, &source.text[at..end])
    }

    fn get(&self, id: SourceId) -> Option<&Source> {
        self.0.get(id.0 as usize).map(Arc::as_ref)
    }
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[derive(Debug)]
struct Source {
    path: PathBuf,
    text: String,
    format: TextFormat,
    is_prelude: bool,
    /// The byte offset of each line.
    line_starts: Vec<u32>,
}
