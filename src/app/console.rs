//! The script's prints and errors, and the window's own notes, in the order that they came.

use std::collections::VecDeque;

use egui::{Color32, Label, RichText, ScrollArea, TextStyle, Ui};

use super::code::shortened;
use super::style::{ACCENT, ALARM, FAINT, TEXT};
use crate::live::Report;

const MOST_LINES: usize = 2000;

#[derive(Default)]
pub struct Console {
    lines: VecDeque<(String, Color32)>,
}

impl Console {
    pub fn print(&mut self, prints: &[String]) {
        for print in &prints[prints.len().saturating_sub(MOST_LINES)..] {
            self.add(print, TEXT);
        }
    }

    pub fn report(&mut self, report: &Report) {
        for found in &report.diagnostics {
            let color = if found.is_error() { ALARM } else { ACCENT };
            self.add(&report.sources().render(found, false), color);
        }
    }

    pub fn note(&mut self, note: &str) {
        self.add(note, FAINT);
    }

    pub fn show(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.strong("Console");
            if ui.small_button("Clear").clicked() {
                self.lines.clear();
            }
        });
        ui.spacing_mut().item_spacing.y = 1.0;
        let height = ui.text_style_height(&TextStyle::Monospace);
        let area = ScrollArea::both().auto_shrink(false).stick_to_bottom(true);
        area.show_rows(ui, height, self.lines.len(), |ui, rows| {
            for (line, color) in self.lines.iter().take(rows.end).skip(rows.start) {
                ui.add(Label::new(RichText::new(line).monospace().color(*color)).extend());
            }
        });
    }

    fn add(&mut self, text: &str, color: Color32) {
        for line in text.lines() {
            if self.lines.len() == MOST_LINES {
                self.lines.pop_front();
            }
            self.lines.push_back((shortened(line).to_owned(), color));
        }
    }
}
