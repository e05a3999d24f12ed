//! Runs the editor's text on a thread of its own, so that a slow script holds up no answer.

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
use crate::output::folder_of;

pub struct Checker {
    jobs: Sender<CheckerJob>,
    /// For each document, what ends its last check.
    cancels: HashMap<Url, Cancel>,
}

enum CheckerJob {
    Check(Arc<TextDocument>, Cancel),
    Clear(Url),
}

impl Checker {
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

/// A fault in an import is shown where this document calls or imports it.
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

fn import_of(document: &TextDocument, sources: &Sources, span: Span) -> Option<Span> {
    let (own, faulty) = (document.path(), sources.path(span.source));
    let is_faulty = |kind: &DefinitionKind| matches!(kind, DefinitionKind::Module(path) if folder_of(&own).join(path) == faulty);
    Some(
        document
            .definitions
            .iter()
            .find(|found| is_faulty(&found.kind))?
            .declaration,
    )
}
