//! The message loop: the protocol's life cycle, and the dispatch of requests and notifications.

use std::collections::HashMap;
use std::error::Error;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use lsp_server::{ErrorCode, Message, Response};
use lsp_types::notification::{self, Notification};
use lsp_types::request::{self, Request};
use lsp_types::{TextDocumentPositionParams, Url};
use serde_json::{Value, json};

use super::checker::Checker;
use super::document::TextDocument;
use super::{calls, colors, completion, lookup};

/// Serves one client until it leaves.
pub fn serve() -> Result<(), Box<dyn Error>> {
    let mut server = Server {
        phase: Phase::Waiting,
        documents: HashMap::new(),
        checker: Checker::start(|published| {
            let method = notification::PublishDiagnostics::METHOD.to_owned();
            _ = send(lsp_server::Notification::new(method, published).into());
        }),
    };
    let unreadable = |error| format!("cannot read the editor's message: {error}");
    while let Some(message) = Message::read(&mut io::stdin().lock()).map_err(unreadable)? {
        match message {
            Message::Request(request) => send(server.respond(request).into())
                .map_err(|error| format!("cannot answer the editor: {error}"))?,
            Message::Notification(message) if message.method == notification::Exit::METHOD => break,
            // A notification has no response, so a malformed one is dropped.
            Message::Notification(message) if server.phase == Phase::Serving => {
                _ = server.handle_notification(&message.method, message.params);
            }
            Message::Notification(_) | Message::Response(_) => {}
        }
    }
    match server.phase {
        Phase::ShutDown => Ok(()),
        _ => Err("the editor left without asking for a shutdown".into()),
    }
}

struct Server {
    phase: Phase,
    documents: HashMap<Url, Arc<TextDocument>>,
    checker: Checker,
}

/// Where the server is in the protocol's life cycle.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Before the `initialize` request.
    Waiting,
    Serving,
    /// After the `shutdown` request. Only `exit` is left.
    ShutDown,
}

fn send(message: Message) -> io::Result<()> {
    message.write(&mut io::stdout().lock())
}

fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {
            "openClose": true,
            "change": lsp_types::TextDocumentSyncKind::FULL,
            "save": true,
        },
        "completionProvider": {"triggerCharacters": [".", "\""]},
        "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
        "hoverProvider": true,
        "definitionProvider": true,
        "colorProvider": true,
    })
}

impl Server {
    /// Handles the life cycle, and passes other requests to [`Self::answer`].
    fn respond(&mut self, request: lsp_server::Request) -> Response {
        let id = request.id.clone();
        let (code, refusal) = match (self.phase, &*request.method) {
            (Phase::Waiting, request::Initialize::METHOD) => {
                self.phase = Phase::Serving;
                let about = json!({"name": "marcha", "version": env!("CARGO_PKG_VERSION")});
                let result = json!({"capabilities": capabilities(), "serverInfo": about});
                return Response::new_ok(id, result);
            }
            (Phase::Waiting, _) => (ErrorCode::ServerNotInitialized, "initialize comes first"),
            (Phase::Serving, request::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                return Response::new_ok(id, ());
            }
            (Phase::Serving, _) => {
                match panic::catch_unwind(AssertUnwindSafe(|| self.answer(request))) {
                    Ok(response) => return response,
                    Err(_) => (ErrorCode::InternalError, "this is a bug in Marcha"),
                }
            }
            (Phase::ShutDown, _) => (ErrorCode::InvalidRequest, "the server has shut down"),
        };
        Response::new_err(id, code as i32, refusal.into())
    }

    fn answer(&self, request: lsp_server::Request) -> Response {
        let (id, params) = (request.id, request.params);
        let answered = match &*request.method {
            request::Completion::METHOD => self.at_cursor(params, |document, at| {
                json!(completion::complete(document, at))
            }),
            request::HoverRequest::METHOD => {
                self.at_cursor(params, |document, at| json!(lookup::hover(document, at)))
            }
            request::GotoDefinition::METHOD => self.at_cursor(params, |document, at| {
                json!(lookup::definition(document, at))
            }),
            request::SignatureHelpRequest::METHOD => self.at_cursor(params, |document, at| {
                json!(calls::signature_help(document, at))
            }),
            request::DocumentColor::METHOD => {
                serde_json::from_value(params).map(|params: lsp_types::DocumentColorParams| {
                    let document = self.documents.get(&params.text_document.uri);
                    json!(
                        document
                            .map(|document| colors::swatches(document))
                            .unwrap_or_default()
                    )
                })
            }
            request::ColorPresentationRequest::METHOD => {
                serde_json::from_value(params).map(|params: lsp_types::ColorPresentationParams| {
                    let document = self.documents.get(&params.text_document.uri);
                    json!(
                        document
                            .map(|document| colors::presentations(document, &params))
                            .unwrap_or_default()
                    )
                })
            }
            other => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("unknown method {other}"),
                );
            }
        };
        match answered {
            Ok(result) => Response::new_ok(id, result),
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        }
    }

    /// Calls `answer` with the document and the byte offset that `params` name. A document that is
    /// not open gives null.
    fn at_cursor(
        &self,
        params: Value,
        answer: fn(&TextDocument, usize) -> Value,
    ) -> serde_json::Result<Value> {
        let params: TextDocumentPositionParams = serde_json::from_value(params)?;
        let document = self.documents.get(&params.text_document.uri);
        Ok(document.map_or(Value::Null, |document| {
            answer(document, document.offset(params.position))
        }))
    }

    fn handle_notification(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        match method {
            notification::DidOpenTextDocument::METHOD => {
                let params: lsp_types::DidOpenTextDocumentParams = serde_json::from_value(params)?;
                let opened = params.text_document;
                self.update(TextDocument::new(opened.uri, opened.version, &opened.text));
            }
            notification::DidChangeTextDocument::METHOD => {
                let params: lsp_types::DidChangeTextDocumentParams =
                    serde_json::from_value(params)?;
                if let Some(change) = params.content_changes.last() {
                    self.update(TextDocument::new(
                        params.text_document.uri,
                        params.text_document.version,
                        &change.text,
                    ));
                }
            }
            // All open documents are checked again, since any may import the one that was saved.
            notification::DidSaveTextDocument::METHOD => {
                self.documents
                    .values()
                    .for_each(|document| self.checker.check(document.clone()));
            }
            notification::DidCloseTextDocument::METHOD => {
                let params: lsp_types::DidCloseTextDocumentParams = serde_json::from_value(params)?;
                self.documents.remove(&params.text_document.uri);
                self.checker.forget(params.text_document.uri);
            }
            _ => {}
        }
        Ok(())
    }

    fn update(&mut self, document: TextDocument) {
        let document = Arc::new(document);
        self.checker.check(document.clone());
        self.documents.insert(document.uri.clone(), document);
    }
}
