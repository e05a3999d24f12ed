//! The cards over the picture: errors, the list of keys, and a line of status.

use egui::{Align2, Color32, Context, Grid, Label, Rect, RichText};

use crate::app::ui::actions;
use crate::app::ui::card::{MARGIN, card};
use crate::app::ui::style::{ACCENT, ERROR, TEXT};
use crate::live::Report;

/// Rows of the list of keys that are not in the table of actions.
const GESTURES: [(&str, &str); 5] = [
    ("Drag", "Orbit"),
    ("Right or Shift + drag", "Pan"),
    ("Wheel, pinch", "Zoom"),
    ("Click", "Which line made this?"),
    (TEXT_SIZE_KEYS, "Larger or smaller text"),
];

const TEXT_SIZE_KEYS: &str = match cfg!(target_os = "macos") {
    true => "Cmd + plus, minus",
    false => "Ctrl + plus, minus",
};

const TEXT_SIZE: f32 = 15.0;
/// A generous height for a row of text, in points, to estimate how many rows fit.
const ROW_HEIGHT: f32 = TEXT_SIZE * 1.3;
/// The width in points that one column of keys and their meanings needs.
const KEY_COLUMN_WIDTH: f32 = 360.0;

/// Shows the first error, and as many more as fit in the lower half of the picture.
pub fn errors(context: &Context, area: Rect, report: &Report) {
    let mut room = ((area.height() / 2.0 / ROW_HEIGHT) as usize).max(1);
    let errors = report.diagnostics.iter().filter(|found| found.is_error());
    let count = errors.clone().count();
    let code = |text: &str, color| {
        Label::new(RichText::new(text).monospace().size(TEXT_SIZE).color(color))
    };
    card(context, area, "errors", Align2::LEFT_BOTTOM, ERROR, |ui| {
        for (index, error) in errors.enumerate() {
            let text = report.sources().render(error, false);
            let is_filler = |line: &&str| matches!(line.trim(), "" | "│");
            let lines: Vec<_> = text.lines().filter(|line| !is_filler(line)).collect();
            if index > 0 {
                ui.add_space(MARGIN);
                if lines.len() > room {
                    ui.add(code(
                        &format!("and {} more in the console (C)", count - index),
                        ERROR,
                    ));
                    break;
                }
            }
            for (row, line) in lines.iter().take(room).enumerate() {
                let label = code(line, if row == 0 { ERROR } else { TEXT });
                // A source line is cut off, since wrapping would part it from the marks beneath it.
                ui.add(if line.contains('│') {
                    label.truncate()
                } else {
                    label.wrap()
                });
            }
            room = room.saturating_sub(lines.len() + 1);
        }
    });
}

/// Shows all the gestures and keys, in up to three columns.
pub fn keys(context: &Context, area: Rect) {
    let gestures = GESTURES.map(|(gesture, meaning)| (gesture.to_owned(), meaning));
    let keys =
        actions::all().map(|binding| (context.format_shortcut(&binding.shortcut), binding.label));
    let rows: Vec<_> = gestures.into_iter().chain(keys).collect();
    let columns = ((area.width() / KEY_COLUMN_WIDTH) as usize).clamp(1, 3);
    let height = rows.len().div_ceil(columns);
    card(
        context,
        area,
        "keys",
        Align2::CENTER_CENTER,
        Color32::GRAY,
        |ui| {
            Grid::new("keys").spacing([18.0, 5.0]).show(ui, |ui| {
                for row in 0..height {
                    for (key, meaning) in rows.iter().skip(row).step_by(height) {
                        ui.colored_label(ACCENT, key);
                        ui.colored_label(TEXT, *meaning);
                    }
                    ui.end_row();
                }
            });
        },
    );
}

pub fn status(context: &Context, area: Rect, text: &str) {
    card(
        context,
        area,
        "status",
        Align2::RIGHT_TOP,
        Color32::GRAY,
        |ui| {
            ui.label(RichText::new(text).size(TEXT_SIZE).color(TEXT));
        },
    );
}
