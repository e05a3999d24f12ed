//! Diagnostics as text for a terminal or an overlay.

use std::ops::Range;

use codespan_reporting::diagnostic::{self as report, Label};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Diagnostic, Location, Severity, Sources, Span};

/// Generated scripts have lines of megabytes, so only this many characters each way are shown.
const CONTEXT: usize = 100;

impl Sources {
    /// The message, its place, the source line, hints and calls. Ends with one line end.
    pub fn render(&self, diagnostic: &Diagnostic, color: bool) -> String {
        let excerpt = Excerpt::new(self, diagnostic.span.unwrap_or_default());
        let severity = match diagnostic.severity {
            Severity::Error => report::Severity::Error,
            Severity::Warning => report::Severity::Warning,
        };
        let mut report = report::Diagnostic::new(severity);
        report.message = printable(diagnostic.message.chars());
        if diagnostic.span.is_some() {
            let marked = excerpt.marked.clone();
            report.labels.push(Label::primary((), marked));
        }
        let hints = diagnostic.hints.iter().map(|hint| format!("hint: {hint}"));
        let calls = diagnostic.trace.iter();
        let calls = calls.map(|call| format!("{} at {}", call.what, self.locate(call.span)));
        let notes = hints.chain(calls);
        report.notes = notes.map(|note| printable(note.chars())).collect();

        let mut buffer = if color {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        match term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpt, &report) {
            Ok(()) => format!(
                "{}\n",
                String::from_utf8_lossy(buffer.as_slice()).trim_end()
            ),
            Err(_) => format!("{}: {}\n", excerpt.location, report.message),
        }
    }
}

/// The part of one line around a span. It is given to `codespan_reporting` as if it were the whole
/// file, since that would print a line of any length.
struct Excerpt {
    location: Location,
    text: String,
    marked: Range<usize>,
}

impl Excerpt {
    fn new(sources: &Sources, span: Span) -> Self {
        let (_, before, after) = sources.split_line(span);
        let hidden = before.chars().count().saturating_sub(CONTEXT);
        let mut text = String::from(if hidden > 0 { "…" } else { "" });
        text += &printable(before.chars().skip(hidden));

        let shown = after.char_indices().nth(CONTEXT);
        let shown = &after[..shown.map_or(after.len(), |(at, _)| at)];
        let (inside, rest) = shown.split_at(shown.floor_char_boundary(span.range().len()));
        let start = text.len();
        text += &printable(inside.chars());
        let marked = start..text.len();
        text += &printable(rest.chars());
        if shown.len() < after.len() {
            text.push('…');
        }
        Self {
            location: sources.locate(span),
            text,
            marked,
        }
    }
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, Error> {
        Ok(printable(self.location.file.chars()))
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), _: usize) -> Result<usize, Error> {
        Ok(0)
    }

    fn line_number(&'a self, (): (), _: usize) -> Result<usize, Error> {
        Ok(self.location.line)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.location.column)
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<Range<usize>, Error> {
        match line {
            0 => Ok(0..self.text.len()),
            given => Err(Error::LineTooLarge { given, max: 0 }),
        }
    }
}

/// Keeps a script's control characters from acting on the terminal.
fn printable(text: impl Iterator<Item = char>) -> String {
    let acts = |c: char| c.is_control() && !matches!(c, '\t' | '\n');
    text.map(|c| if acts(c) { '\u{fffd}' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::TracePoint;

    fn span_of(text: &str, needle: &str) -> (Sources, Span) {
        let mut sources = Sources::default();
        let source = sources.add("lamp.sdf".as_ref(), text.as_bytes());
        let start = sources.text(source).find(needle).unwrap() as u32;
        let end = start + needle.len() as u32;
        (sources, Span { source, start, end })
    }

    #[test]
    fn shows_place_line_hint_and_calls() {
        let (sources, span) = span_of("a = 1\r\nhöhe = oops\r\n", "oops");
        let mut error = Diagnostic::error("unknown").at(span).hint("try this");
        error.trace.push(TracePoint {
            what: "in the call of `leg`".into(),
            span: Span::default(),
        });
        let expected = "\
error: unknown
  ┌─ lamp.sdf:2:8
  │
2 │ höhe = oops
  │        ^^^^
  │
  = hint: try this
  = in the call of `leg` at lamp.sdf:1:1
";
        assert_eq!(sources.render(&error, false), expected);
        assert!(sources.render(&error, true).contains('\x1b'));
    }

    #[test]
    fn long_lines_are_cut_and_control_characters_do_nothing() {
        let padding = "é".repeat(50_000);
        let (sources, span) = span_of(&format!("{padding}\x1b[2Joops{padding}"), "oops");
        let text = sources.render(&Diagnostic::error("unknown").at(span), false);
        assert!(text.contains("lamp.sdf:1:50005") && text.contains("oops"));
        assert!(text.len() < 1000 && !text.contains('\x1b'));
    }
}
