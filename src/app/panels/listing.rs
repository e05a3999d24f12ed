//! The script over the picture, with its last change marked.

use std::collections::{BTreeSet, HashSet};

use egui::{Color32, Rect, Ui, pos2, vec2};

use crate::app::ui::code;
use crate::app::ui::style::{ACCENT, FAINT, HIGHLIGHT};
use crate::diagnostic::SourceId;
use crate::live::Revision;

/// The largest fraction of the picture's width that the listing takes.
pub const WIDTH_SHARE: f32 = 0.45;
const PADDING: f32 = 12.0;

#[derive(Default)]
pub struct Listing {
    /// The id of the document that `text` is from.
    document_id: Option<u64>,
    text: String,
    /// The lines that the last edit changed, from 0.
    changed: BTreeSet<usize>,
}

impl Listing {
    /// Takes the text of the revision that is now on show, and finds what has changed.
    pub fn follow(&mut self, revision: &Revision) {
        let text = revision.script.sources().text(SourceId::default());
        if self.document_id.replace(revision.document_id) != Some(revision.document_id) {
            self.changed.clear();
        } else if text != self.text {
            self.changed = changed_lines(&self.text, text);
        }
        text.clone_into(&mut self.text);
    }

    /// Shows as many lines as fit. If the `picked` line, or else the first change, would be out of
    /// sight, the listing starts a little above it.
    pub fn paint(&self, ui: &Ui, area: Rect, picked: Option<usize>) {
        let (font, painter) = (code::font(ui), ui.painter_at(area));
        let number =
            |line: usize| painter.layout_no_wrap(format!("{line:>3} "), font.clone(), FAINT);
        let count = self.text.lines().count();
        let gutter = number(count).size();
        let width = (WIDTH_SHARE * area.width() - gutter.x).max(10.0 * gutter.y);
        let room = area.height() - 4.0 * PADDING;
        let rows = (room / gutter.y) as usize;
        let focus = picked.or(self.changed.first().copied()).unwrap_or(0);
        let lay_out = |first: usize| {
            let mut height = 0.0;
            let lines = self
                .text
                .lines()
                .enumerate()
                .skip(first)
                .map(|(index, line)| {
                    let mut job = code::highlight(code::shortened(line), &font, &[]);
                    code::wrap(&mut job, width);
                    (index, painter.layout_job(job))
                });
            let fitting = lines.take_while(|(_, galley)| {
                height += galley.size().y;
                height <= room
            });
            fitting.collect::<Vec<_>>()
        };
        let mut lines = lay_out(0);
        if lines.len() <= focus && lines.len() < count {
            lines = lay_out(focus.saturating_sub(rows / 3));
        }

        let sizes = lines.iter().map(|(_, galley)| galley.size());
        let size = sizes.fold(vec2(0.0, 0.0), |all, one| {
            vec2(all.x.max(one.x), all.y + one.y)
        });
        let size = size + vec2(gutter.x + PADDING, 2.0 * PADDING);
        let sheet = Rect::from_min_size(area.min + vec2(PADDING, PADDING), size);
        painter.rect_filled(sheet, 6.0, Color32::from_rgba_unmultiplied(14, 14, 18, 205));
        let mut top = sheet.top() + PADDING;
        for (index, galley) in lines {
            let row = Rect::from_x_y_ranges(sheet.x_range(), top..=top + galley.size().y);
            if self.changed.contains(&index) {
                painter.rect_filled(row, 0.0, HIGHLIGHT);
                painter.rect_filled(row.with_max_x(row.left() + 3.0), 0.0, ACCENT);
            }
            if picked == Some(index) {
                painter.rect_stroke(row, 2.0, (1.0, ACCENT), egui::StrokeKind::Inside);
            }
            painter.galley(row.min, number(index + 1), FAINT);
            painter.galley(pos2(row.left() + gutter.x, top), galley, FAINT);
            top = row.bottom();
        }
    }
}

/// The lines of `new` that `old` lacks, between their common start and end. If lines were only
/// removed or moved, it is the first line that differs.
fn changed_lines(old: &str, new: &str) -> BTreeSet<usize> {
    let [old, new] = [old, new].map(|text| text.lines().collect::<Vec<_>>());
    let start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let from_end = old[start..].iter().rev().zip(new[start..].iter().rev());
    let end = from_end.take_while(|(a, b)| a == b).count();
    let before: HashSet<_> = old[start..old.len() - end].iter().collect();
    let added = (start..new.len() - end).filter(|&line| !before.contains(&new[line]));
    let mut changed: BTreeSet<_> = added.collect();
    if changed.is_empty() && old != new {
        changed.insert(start.min(new.len().saturating_sub(1)));
    }
    changed
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_changed_lines_are_marked() {
        let changed = |old, new| Vec::from_iter(super::changed_lines(old, new));
        assert_eq!(changed("a\nb\nc\nd", "A\nb\nc\nnew\nd"), [0, 3]);
        assert_eq!(changed("a\nb\nc", "a\nc"), [1]);
        assert_eq!(changed("a\na", "a\na\na"), [2]);
        assert!(changed("a", "a\n").is_empty());
    }
}
