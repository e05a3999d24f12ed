//! The language server. It speaks on stdin and stdout, and needs no GPU.

mod calls;
mod checker;
mod colors;
mod completion;
mod document;
mod lookup;
mod names;

use std::collections::HashMap;
use std::error::Error;
use std::sync::Arc;

use lsp_server::{Connection, ErrorCode, Message, Response};
use lsp_types::notification::{self, Notification};
use lsp_types::request::{self, Request};
use lsp_types::{TextDocumentPositionParams, Url};
use serde_json::{Value, json};

use checker::Checker;
use document::Document;

/// Serves one client until it leaves.
pub fn serve() -> Result<(), Box<dyn Error>> {
    let (connection, _threads) = Connection::stdio();
    let (id, _) = connection.initialize_start()?;
    let about = json!({"name": "marcha", "version": env!("CARGO_PKG_VERSION")});
    connection.initialize_finish(
        id,
        json!({"capabilities": capabilities(), "serverInfo": about}),
    )?;
    let sender = connection.sender.clone();
    let mut server = Server {
        documents: HashMap::new(),
        checker: Checker::start(move |published| {
            let method = notification::PublishDiagnostics::METHOD.to_owned();
            _ = sender.send(lsp_server::Notification::new(method, published).into());
        }),
    };
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => return Ok(()),
            Message::Request(request) => connection.sender.send(server.answer(request).into())?,
            Message::Notification(told) if told.method == notification::Exit::METHOD => break,
            // A notification has no answer to carry a complaint.
            Message::Notification(told) => _ = server.hear(&told.method, told.params),
            Message::Response(_) => {}
        }
    }
    Err("the editor left without asking for a shutdown".into())
}

struct Server {
    documents: HashMap<Url, Arc<Document>>,
    checker: Checker,
}

fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL, "save": true},
        "completionProvider": {"triggerCharacters": [".", "\""]},
        "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
        "hoverProvider": true,
        "definitionProvider": true,
        "colorProvider": true,
    })
}

impl Server {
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
                serde_json::from_value(params).map(|asked: lsp_types::DocumentColorParams| {
                    let document = self.documents.get(&asked.text_document.uri);
                    json!(
                        document
                            .map(|document| colors::swatches(document))
                            .unwrap_or_default()
                    )
                })
            }
            request::ColorPresentationRequest::METHOD => {
                serde_json::from_value(params).map(|asked: lsp_types::ColorPresentationParams| {
                    let document = self.documents.get(&asked.text_document.uri);
                    json!(
                        document
                            .map(|document| colors::presentations(document, &asked))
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

    fn at_cursor(
        &self,
        params: Value,
        answer: fn(&Document, usize) -> Value,
    ) -> serde_json::Result<Value> {
        let asked: TextDocumentPositionParams = serde_json::from_value(params)?;
        let document = self.documents.get(&asked.text_document.uri);
        Ok(document.map_or(Value::Null, |document| {
            answer(document, document.offset(asked.position))
        }))
    }

    fn hear(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        match method {
            notification::DidOpenTextDocument::METHOD => {
                let told: lsp_types::DidOpenTextDocumentParams = serde_json::from_value(params)?;
                let opened = told.text_document;
                self.update(Document::new(opened.uri, opened.version, &opened.text));
            }
            notification::DidChangeTextDocument::METHOD => {
                let told: lsp_types::DidChangeTextDocumentParams = serde_json::from_value(params)?;
                if let Some(change) = told.content_changes.last() {
                    self.update(Document::new(
                        told.text_document.uri,
                        told.text_document.version,
                        &change.text,
                    ));
                }
            }
            // Any of them may import the one that was saved.
            notification::DidSaveTextDocument::METHOD => {
                self.documents
                    .values()
                    .for_each(|document| self.checker.check(document.clone()));
            }
            notification::DidCloseTextDocument::METHOD => {
                let told: lsp_types::DidCloseTextDocumentParams = serde_json::from_value(params)?;
                self.documents.remove(&told.text_document.uri);
                self.checker.forget(told.text_document.uri);
            }
            _ => {}
        }
        Ok(())
    }

    fn update(&mut self, document: Document) {
        let document = Arc::new(document);
        self.checker.check(document.clone());
        self.documents.insert(document.uri.clone(), document);
    }
}
