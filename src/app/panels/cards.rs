//! What is drawn over the picture. None of it takes the mouse.

use egui::{Align2, Color32, Context, Grid, Label, Rect, RichText};

use crate::app::ui::actions;
use crate::app::ui::card::{MARGIN, card};
use crate::app::ui::style::{ACCENT, ERROR, TEXT};
use crate::live::Report;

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

/// As many errors as fit in the lower half of the picture, and always the first.
pub fn errors(context: &Context, area: Rect, report: &Report) {
    let mut room = ((area.height() / 2.0 / (TEXT_SIZE * 1.3)) as usize).max(1);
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
                // A wrapped source line would part from the marks beneath it.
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

pub fn keys(context: &Context, area: Rect) {
    let gestures = GESTURES.map(|(gesture, meaning)| (gesture.to_owned(), meaning));
    let keys =
        actions::all().map(|binding| (context.format_shortcut(&binding.shortcut), binding.label));
    let rows: Vec<_> = gestures.into_iter().chain(keys).collect();
    let columns = ((area.width() / 360.0) as usize).clamp(1, 3);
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
