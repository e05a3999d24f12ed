//! Statements that are typed into the console. They run in turn, off the window's thread.

use std::collections::VecDeque;
use std::task::Poll;

use egui::Context;

use crate::app::documents::OpenDocuments;
use crate::app::panels::console::Console;
use crate::app::ui::background::BackgroundTask;
use crate::diagnostic::Cancel;
use crate::eval::{Inputs, Script};
use crate::live::{BaseScript, Reply, ScriptSource, Session};
use crate::syntax::Notation;

#[derive(Default)]
pub struct StatementQueue {
    queued: VecDeque<QueuedStatement>,
    /// The id of the running statement's document, and the task that gives its new session.
    running: Option<(u64, BackgroundTask<(Session, Reply)>)>,
}

/// A statement, and the script as it was when that was typed.
pub struct QueuedStatement {
    pub text: String,
    pub source: ScriptSource,
    pub notation: Option<Notation>,
    pub inputs: Inputs,
}

impl StatementQueue {
    pub fn is_running(&self) -> bool {
        self.running.is_some() || !self.queued.is_empty()
    }

    pub fn push(&mut self, statement: QueuedStatement) {
        self.queued.push_back(statement);
    }

    /// Takes the reply of a statement that has ended, and starts the next. Call it in each frame.
    pub fn advance(
        &mut self,
        context: &Context,
        documents: &mut OpenDocuments,
        console: &mut Console,
    ) {
        if let Some((id, task)) = &self.running {
            let Poll::Ready(ended) = task.poll() else {
                return;
            };
            if let (Some((session, reply)), Some(document)) = (ended, documents.by_id(*id)) {
                document.session = session;
                console.answer(&reply);
            }
            self.running = None;
            context.request_repaint();
        }
        while self.running.is_none()
            && let Some(statement) = self.queued.pop_front()
        {
            self.running = documents
                .by_id(statement.source.document_id)
                .map(|document| {
                    // The task works on a copy, so that a statement that is stopped changes nothing.
                    let mut session = document.session.clone();
                    let task = BackgroundTask::start(context, move |cancel| {
                        let reply = statement.run(&mut session, cancel);
                        (session, reply)
                    });
                    (document.id, task)
                });
        }
    }
}

impl QueuedStatement {
    fn run(mut self, session: &mut Session, cancel: &Cancel) -> Reply {
        let script = Script::read(
            &self.source.path,
            self.source.text.as_deref(),
            self.notation,
        );
        let Some(text) = script.native_text() else {
            return Reply {
                errors: vec!["Statements can be added once the script has no errors".into()],
                ..Reply::default()
            };
        };
        self.inputs.cancel = cancel.clone();
        let base = BaseScript {
            path: &self.source.path,
            text: &text,
            inputs: &self.inputs,
        };
        session.enter(&base, &self.text)
    }
}
