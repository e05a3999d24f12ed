//! Diagnostics. Scripts run on a thread of their own, so that a slow one holds up no request.

use std::collections::HashMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread;

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, Location, PublishDiagnosticsParams, Url,
};

use super::document::TextDocument;
use super::names::DefinitionKind;
use crate::diagnostic::{Cancel, Diagnostic, SourceId, Sources, Span};
use crate::eval::{Inputs, Script};
use crate::host::files::folder_of;

pub struct Checker {
    jobs: Sender<CheckerJob>,
    /// For each document, the flag that cancels its newest check.
    cancels: HashMap<Url, Cancel>,
}

enum CheckerJob {
    Check(Arc<TextDocument>, Cancel),
    /// Withdraws a closed document's diagnostics. It goes through the queue, so that no earlier
    /// check can publish after it.
    Clear(Url),
}

impl Checker {
    /// `publish` is called on the checker's thread.
    pub fn start(publish: impl Fn(PublishDiagnosticsParams) + Send + 'static) -> Self {
        let (jobs, inbox) = mpsc::channel();
        let work = |job| match job {
            CheckerJob::Check(document, cancel) => {
                panic::catch_unwind(AssertUnwindSafe(|| check(&document, cancel))).ok()?
            }
            CheckerJob::Clear(uri) => Some(PublishDiagnosticsParams::new(uri, Vec::new(), None)),
        };
        thread::spawn(move || inbox.into_iter().filter_map(work).for_each(publish));
        Self {
            jobs,
            cancels: HashMap::new(),
        }
    }

    /// Queues a check, and cancels any earlier one of the same document.
    pub fn check(&mut self, document: Arc<TextDocument>) {
        let cancel = Cancel::default();
        if let Some(earlier) = self.cancels.insert(document.uri.clone(), cancel.clone()) {
            earlier.cancel();
        }
        _ = self.jobs.send(CheckerJob::Check(document, cancel));
    }

    pub fn forget(&mut self, uri: Url) {
        if let Some(earlier) = self.cancels.remove(&uri) {
            earlier.cancel();
        }
        _ = self.jobs.send(CheckerJob::Clear(uri));
    }
}

/// Runs the script with its default params. Gives `None` if the check was cancelled.
fn check(document: &TextDocument, cancel: Cancel) -> Option<PublishDiagnosticsParams> {
    let script =
        (!cancel.is_cancelled()).then(|| Script::from_text(&document.path(), &document.text))?;
    let inputs = Inputs {
        cancel,
        ..Inputs::default()
    };
    let outcome = script.run(&inputs);
    let convert = |found| convert(document, script.sources(), found);
    let diagnostics = outcome.diagnostics.iter().map(convert).collect();
    let published =
        PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, Some(document.version));
    (!inputs.cancel.is_cancelled()).then_some(published)
}

/// Converts a diagnostic to the protocol's form. One in an imported file is placed where this
/// document calls or imports that file, with its real place as related information.
fn convert(
    document: &TextDocument,
    sources: &Sources,
    found: &Diagnostic,
) -> lsp_types::Diagnostic {
    let is_here = |span: &Span| span.source == SourceId::default();
    let elsewhere = found.span.filter(|span| !is_here(span));
    let mut places = found
        .span
        .into_iter()
        .chain(found.trace.iter().map(|call| call.span));
    let span = places
        .find(is_here)
        .or_else(|| import_of(document, sources, elsewhere?));
    let place = elsewhere.map_or(String::new(), |span| format!("{}: ", sources.locate(span)));
    let hints: String = found
        .hints
        .iter()
        .map(|hint| format!("\nhint: {hint}"))
        .collect();

    let locate = |span: Span| match is_here(&span) {
        true => Some(Location::new(document.uri.clone(), document.range(span))),
        false => TextDocument::read(sources.path(span.source))
            .map(|other| Location::new(other.uri.clone(), other.range(span))),
    };
    let calls = found.trace.iter().map(|call| (call.span, &call.what));
    let related = (elsewhere
        .map(|span| (span, &found.message))
        .into_iter()
        .chain(calls))
    .filter_map(|(span, message)| {
        Some(DiagnosticRelatedInformation {
            location: locate(span)?,
            message: message.clone(),
        })
    });
    lsp_types::Diagnostic {
        range: document.range(span.unwrap_or_default()),
        severity: Some(if found.is_error() {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        source: Some("marcha".to_owned()),
        message: format!("{place}{}{hints}", found.message),
        related_information: Some(related.collect()),
        ..lsp_types::Diagnostic::default()
    }
}

/// The `import` statement in `document` for the file that holds `span`.
fn import_of(document: &TextDocument, sources: &Sources, span: Span) -> Option<Span> {
    let (own, faulty) = (document.path(), sources.path(span.source));
    let is_faulty = |kind: &DefinitionKind| match kind {
        DefinitionKind::Module(path) => folder_of(&own).join(path) == faulty,
        _ => false,
    };
    Some(
        document
            .definitions
            .iter()
            .find(|found| is_faulty(&found.kind))?
            .declaration,
    )
}
