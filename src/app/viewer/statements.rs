//! Statements that are typed into the console. They run in turn, off the window's thread.

use std::collections::VecDeque;
use std::task::Poll;

use egui::Context;

use crate::app::documents::Files;
use crate::app::panels::console::Console;
use crate::app::ui::background::Task;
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
pub struct Entry {
    pub text: String,
    pub feed: Feed,
    pub notation: Option<Notation>,
    pub inputs: Inputs,
}

impl Statements {
    pub fn is_running(&self) -> bool {
        self.running.is_some() || !self.queued.is_empty()
    }

    pub fn push(&mut self, statement: Entry) {
        self.queued.push_back(statement);
    }

    /// Takes the answer to the statement that has ended, and starts the next.
    pub fn advance(&mut self, context: &Context, files: &mut Files, console: &mut Console) {
        if let Some((id, task)) = &self.running {
            let Poll::Ready(ended) = task.poll() else {
                return;
            };
            if let (Some((session, reply)), Some(document)) = (ended, files.by_id(*id)) {
                document.session = session;
                console.answer(&reply);
            }
            self.running = None;
            context.request_repaint();
        }
        while self.running.is_none()
            && let Some(entry) = self.queued.pop_front()
        {
            self.running = files.by_id(entry.feed.subject).map(|document| {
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
