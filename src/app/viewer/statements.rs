//! Statements that are typed into the console.

use super::Viewer;
use crate::app::actions::Switch;
use crate::eval::{Inputs, Script};
use crate::live::Ground;

impl Viewer {
    pub(super) fn enter(&mut self, entry: &str) {
        let is_editing = self.is_on(Switch::Editor);
        let feed = self.editor.feed(self.files.active(), is_editing);
        let checked = self.report.as_ref().map(|report| &report.revision);
        let checked = checked.filter(|revision| revision.subject == feed.subject);
        let notation = checked.map(|revision| revision.script.notation());
        let Some(text) = Script::read(&feed.path, feed.text.as_deref(), notation).native_text()
        else {
            return self.notify("Statements can be added once the script has no errors".into());
        };
        let inputs = Inputs {
            time: self.engine().clock().now(),
            params: self.engine().params(),
            ..Inputs::default()
        };
        let ground = Ground {
            path: &feed.path,
            text: &text,
            inputs: &inputs,
        };
        let reply = self.files.active_mut().session.enter(&ground, entry);
        self.console.answer(&reply);
    }
}
