//! Statements that are typed into the console. They run in turn, off the window's thread.

use std::collections::VecDeque;
use std::task::Poll;

use egui::Context;

use super::Viewer;
use crate::app::actions::Switch;
use crate::app::background::Task;
use crate::diagnostic::Cancel;
use crate::eval::{Inputs, Script};
use crate::live::{Feed, Ground, Reply, Session};
use crate::syntax::Notation;

#[derive(Default)]
pub struct Statements {
    queued: VecDeque<Entry>,
    /// With its document.
    running: Option<(u64, Task<(Session, Reply)>)>,
}

/// A statement, and the script as it was when that was typed.
struct Entry {
    text: String,
    feed: Feed,
    notation: Option<Notation>,
    inputs: Inputs,
}

impl Statements {
    pub fn is_running(&self) -> bool {
        self.running.is_some() || !self.queued.is_empty()
    }
}

impl Viewer {
    pub(super) fn enter(&mut self, text: String) {
        let is_editing = self.is_on(Switch::Editor);
        let feed = self.editor.feed(self.files.active(), is_editing);
        let checked = self.report.as_ref().map(|report| &report.revision);
        let checked = checked.filter(|revision| revision.subject == feed.subject);
        let entry = Entry {
            text,
            feed,
            notation: checked.map(|revision| revision.script.notation()),
            inputs: Inputs {
                time: self.engine().clock().now(),
                params: self.engine().params(),
                ..Inputs::default()
            },
        };
        self.statements.queued.push_back(entry);
    }

    pub(super) fn stop_statements(&mut self) {
        self.statements = Statements::default();
        self.console.note("Stopped");
    }

    /// Takes the answer to the statement that has ended, and starts the next.
    pub(super) fn follow_statements(&mut self, context: &Context) {
        if let Some((id, task)) = &self.statements.running {
            let Poll::Ready(ended) = task.poll() else {
                return;
            };
            if let (Some((session, reply)), Some(document)) = (ended, self.files.by_id(*id)) {
                document.session = session;
                self.console.answer(&reply);
            }
            self.statements.running = None;
            context.request_repaint();
        }
        while self.statements.running.is_none()
            && let Some(entry) = self.statements.queued.pop_front()
        {
            self.statements.running = self.files.by_id(entry.feed.subject).map(|document| {
                // A copy, so that a statement that is stopped changes nothing.
                let mut session = document.session.clone();
                let task = Task::start(context, move |cancel| {
                    let reply = entry.run(&mut session, cancel);
                    (session, reply)
                });
                (document.id, task)
            });
        }
    }
}

impl Entry {
    fn run(mut self, session: &mut Session, cancel: &Cancel) -> Reply {
        let script = Script::read(&self.feed.path, self.feed.text.as_deref(), self.notation);
        let Some(text) = script.native_text() else {
            return Reply {
                errors: vec!["Statements can be added once the script has no errors".into()],
                ..Reply::default()
            };
        };
        self.inputs.cancel = cancel.clone();
        let ground = Ground {
            path: &self.feed.path,
            text: &text,
            inputs: &self.inputs,
        };
        session.enter(&ground, &self.text)
    }
}
