//! The script's prints and errors, and the window's own notes, in the order that they came.

use std::collections::VecDeque;

use egui::{Color32, Key, Label, RichText, ScrollArea, TextEdit, TextStyle, Ui};

use crate::app::ui::code::shortened;
use crate::app::ui::style::{ACCENT, ERROR, FAINT, TEXT};
use crate::live::{Reply, Report, Session};

/// The egui id of the text field that takes statements.
pub const INPUT_ID: &str = "console input";
/// Older lines are dropped, so that a script that prints in each frame does not fill the memory.
const MAX_LINES: usize = 2000;

#[derive(Default)]
pub struct Console {
    lines: VecDeque<(String, Color32)>,
    /// The text in the input field.
    typed: String,
    /// The earlier lines of a statement that is not finished.
    unfinished: String,
}

/// What the console asks the viewer to do.
pub enum ConsoleRequest {
    /// Run this complete statement.
    Enter(String),
    /// Abandon the statements that are running or queued.
    Stop,
}

impl Console {
    pub fn print(&mut self, prints: &[String]) {
        for print in &prints[prints.len().saturating_sub(MAX_LINES)..] {
            self.add(print, TEXT);
        }
    }

    pub fn report(&mut self, report: &Report) {
        for found in &report.diagnostics {
            let color = if found.is_error() { ERROR } else { ACCENT };
            self.add(&report.sources().render(found, false), color);
        }
    }

    pub fn note(&mut self, note: &str) {
        self.add(note, FAINT);
    }

    /// Shows the result of a statement.
    pub fn answer(&mut self, reply: &Reply) {
        // If the statement changed the script, the engine runs it and sends the same prints.
        if !reply.changed {
            self.print(&reply.prints);
        }
        reply.notes.iter().for_each(|note| self.note(note));
        reply.errors.iter().for_each(|error| self.add(error, ERROR));
    }

    /// While a statement `is_running`, there is a button to stop it.
    pub fn show(&mut self, ui: &mut Ui, is_running: bool) -> Option<ConsoleRequest> {
        let heading = ui.horizontal(|ui| {
            ui.strong("Console");
            if ui.small_button("Clear").clicked() {
                self.lines.clear();
                self.unfinished.clear();
            }
            let stopped = is_running && ui.small_button("Stop").clicked();
            let entry = self.input_line(ui).map(ConsoleRequest::Enter);
            entry.or(stopped.then_some(ConsoleRequest::Stop))
        });
        ui.spacing_mut().item_spacing.y = 1.0;
        let height = ui.text_style_height(&TextStyle::Monospace);
        let area = ScrollArea::both().auto_shrink(false).stick_to_bottom(true);
        area.show_rows(ui, height, self.lines.len(), |ui, rows| {
            for (line, color) in self.lines.iter().take(rows.end).skip(rows.start) {
                ui.add(Label::new(RichText::new(line).monospace().color(*color)).extend());
            }
        });
        heading.inner
    }

    /// Shows the input field, and returns a statement once Enter has completed one.
    fn input_line(&mut self, ui: &mut Ui) -> Option<String> {
        let hint = match self.unfinished.is_empty() {
            true => "Type a statement, or :help",
            false => "Go on with the statement",
        };
        let line = TextEdit::singleline(&mut self.typed).id(egui::Id::unique(INPUT_ID));
        let line = line.font(TextStyle::Monospace).hint_text(hint);
        let response = ui.add(line.desired_width(f32::INFINITY));
        if !(response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))) {
            return None;
        }
        response.request_focus();
        ui.ctx().request_repaint();
        let typed = std::mem::take(&mut self.typed);
        self.note(&format!("> {typed}"));
        self.unfinished += &format!("{typed}\n");
        (!Session::is_unfinished(&self.unfinished)).then(|| std::mem::take(&mut self.unfinished))
    }

    fn add(&mut self, text: &str, color: Color32) {
        for line in text.lines() {
            if self.lines.len() == MAX_LINES {
                self.lines.pop_front();
            }
            self.lines.push_back((shortened(line).to_owned(), color));
        }
    }
}
