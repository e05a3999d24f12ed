//! The editor pane, and which of its text the engine runs.

use std::sync::Arc;

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, Align2, Galley, Id, Panel, Pos2, Rect, ScrollArea, TextBuffer, TextEdit, Ui, pos2, vec2,
};

use crate::app::documents::{Document, OpenDocuments, Storage, up_to_cursor};
use crate::app::ui::actions::Action;
use crate::app::ui::code;
use crate::app::ui::style::{ACCENT, ERROR, FAINT, HIGHLIGHT};
use crate::diagnostic::{Diagnostic, SourceId};
use crate::live::{Report, ScriptSource};
use crate::syntax::Notation;

/// Larger scripts cannot be edited, since each key press lays out the whole text again.
const MAX_BYTES: usize = 256 << 10;
/// Only so many diagnostics are listed below the text, to leave room for it.
const MAX_LISTED_DIAGNOSTICS: usize = 3;

/// The editor's options and cursor. The text itself belongs to the active [`Document`].
pub struct Editor {
    as_you_type: bool,
    to_cursor: bool,
    /// A byte offset in the active document's text.
    cursor: usize,
    /// The id of a document, and the text of it that the engine was last told to run.
    run: Option<(u64, Arc<str>)>,
    /// A byte offset to move the cursor to in the next frame, which also takes the focus.
    jump: Option<usize>,
    /// The picked line that has been scrolled to, so that this happens only once.
    revealed: Option<usize>,
    /// The height of the list of diagnostics in the last frame.
    diagnostics_height: f32,
}

impl Default for Editor {
    fn default() -> Self {
        Self {
            as_you_type: true,
            to_cursor: false,
            cursor: 0,
            run: None,
            jump: None,
            revealed: None,
            diagnostics_height: 0.0,
        }
    }
}

impl Editor {
    /// Has the engine run the present text, for when it is not run at each key press.
    pub fn run(&mut self, document: &Document) {
        self.run = Some((document.id, document.text.as_str().into()));
    }

    pub fn focus(&mut self) {
        self.jump = Some(self.cursor);
    }

    /// What the engine should run. With nothing unsaved, that is the file itself. "Up to the
    /// cursor" applies only while the editor `is_open`.
    pub fn source(&mut self, document: &Document, is_open: bool) -> ScriptSource {
        let text = &document.text;
        let has_file = document.storage != Storage::Untitled;
        if self.as_you_type
            || !document.is_unsaved()
            || self.run.as_ref().is_some_and(|run| run.0 != document.id)
        {
            self.run = None;
        }
        let is_native = Notation::of_extension(&document.path) == Some(Notation::Native);
        let text = if is_open && is_native && self.to_cursor && text.len() <= MAX_BYTES {
            Some(up_to_cursor(text, text.floor_char_boundary(self.cursor)).into())
        } else if has_file && !(self.as_you_type && document.is_unsaved()) {
            self.run.as_ref().map(|(_, text)| text.clone())
        } else {
            Some(
                self.run
                    .get_or_insert_with(|| (document.id, text.as_str().into()))
                    .1
                    .clone(),
            )
        };
        ScriptSource {
            document_id: document.id,
            path: document.path.clone(),
            text,
            added: document.session.text(""),
        }
    }

    /// Returns the action of a button that was clicked. `picked` is a line to highlight, from 0.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        documents: &mut OpenDocuments,
        report: Option<&Report>,
        picked: Option<usize>,
    ) -> Option<Action> {
        let mut action = tabs(ui, documents);
        ui.horizontal_wrapped(|ui| {
            for (label, requested) in [
                ("New", Action::New),
                ("Open", Action::Open),
                ("Save", Action::Save),
                ("Save as", Action::SaveAs),
            ] {
                action = ui.button(label).clicked().then_some(requested).or(action);
            }
            ui.checkbox(&mut self.as_you_type, "Run as you type");
            ui.checkbox(&mut self.to_cursor, "Up to the cursor");
            if !self.as_you_type && ui.button("Run").clicked() {
                action = Some(Action::Run);
            }
        });
        if documents.active().in_conflict {
            action = conflict(ui, documents).or(action);
        }
        ui.separator();
        let document = documents.active_mut();
        let report = report.filter(|report| report.revision.document_id == document.id);
        if let Some(report) = report.filter(|report| !report.diagnostics.is_empty()) {
            let panel = Panel::bottom("faults").frame(egui::Frame::new().inner_margin(4));
            let height = panel
                .show(ui, |ui| self.list_diagnostics(ui, report))
                .response
                .rect
                .height();
            // egui places a panel by its height in the frame before, so a new height needs another
            // frame.
            if std::mem::replace(&mut self.diagnostics_height, height) != height {
                ui.ctx().request_repaint();
            }
        }
        if document.text.len() > MAX_BYTES {
            ui.label("This script is too large to edit here. The picture still follows its file.");
            return action;
        }
        let area = ScrollArea::vertical()
            .id_salt(document.id)
            .auto_shrink(false);
        area.show(ui, |ui| self.edit(ui, document, report, picked));
        action
    }

    /// A click on one moves the cursor to it.
    fn list_diagnostics(&mut self, ui: &mut Ui, report: &Report) {
        for found in report.diagnostics.iter().take(MAX_LISTED_DIAGNOSTICS) {
            let span = found.span.unwrap_or_default();
            let at = report.sources().locate(span);
            let is_here = span.source == SourceId::default();
            let place = if is_here {
                format!("Line {}", at.line)
            } else {
                at.to_string()
            };
            let text = format!("{place}: {}", code::shortened(&found.message));
            let label = egui::Label::new(egui::RichText::new(text).color(color_of(found)));
            if ui.add(label.sense(egui::Sense::CLICK)).clicked() && is_here {
                self.jump = Some(span.range().start);
            }
            if let Some(hint) = found.hints.first() {
                ui.colored_label(FAINT, code::shortened(hint));
            }
        }
    }

    /// Shows the text field, with line numbers and the marks behind its lines.
    fn edit(
        &mut self,
        ui: &mut Ui,
        document: &mut Document,
        report: Option<&Report>,
        picked: Option<usize>,
    ) {
        let (id, font) = (Id::unique(("editor", document.id)), code::font(ui));
        let text = &mut document.text;
        let jump = self.jump.take().map(|byte| text.floor_char_boundary(byte));
        if let Some(byte) = jump {
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            let cursor = CCursor::new(text[..byte].chars().count());
            state.cursor.set_char_range(Some(CCursorRange::one(cursor)));
            state.store(ui.ctx(), id);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let diagnostics = report.map_or_else(Vec::new, |report| current_diagnostics(report, text));
        let ranges: Vec<_> = diagnostics.iter().map(|(range, _)| range.clone()).collect();
        let mut lay_out = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
            let mut job = code::highlight(text.as_str(), &font, &ranges);
            code::wrap(&mut job, width);
            ui.painter().layout_job(job)
        };
        // `behind` reserves a place under the text for the marks, which need the text's layout.
        let (gutter, behind) = (2.6 * font.size, ui.painter().add(egui::Shape::Noop));
        let (across, height) = (ui.max_rect().x_range(), ui.clip_rect().height() - 12.0);
        let field = TextEdit::multiline(text)
            .id(id)
            .code_editor()
            .layouter(&mut lay_out);
        let field = field
            .frame(egui::Frame::NONE)
            .desired_width(f32::INFINITY)
            .min_size(vec2(0.0, height));
        let output = ui
            .horizontal_top(|ui| {
                ui.add_space(gutter);
                field.show(ui)
            })
            .inner;
        if let Some(range) = output.cursor_range {
            let found = text.char_indices().nth(range.primary.index.0);
            self.cursor = found.map_or(text.len(), |(byte, _)| byte);
        }

        let reveal = jump
            .map(|byte| code::line_of(text, byte))
            .or(picked.filter(|_| picked != self.revealed));
        self.revealed = picked;
        let last_run = self.to_cursor.then(|| code::line_of(text, self.cursor));
        let flagged: Vec<_> = diagnostics
            .iter()
            .map(|(range, found)| (code::line_of(text, range.start), *found))
            .collect();
        let mut marks = Vec::new();
        for (line, rows) in line_rects(&output.galley, output.galley_pos)
            .into_iter()
            .enumerate()
        {
            let row = Rect::from_x_y_ranges(across, rows.y_range());
            if reveal == Some(line) {
                ui.scroll_to_rect(row, Some(Align::Center));
            }
            if !ui.is_rect_visible(row) {
                continue;
            }
            let color = flagged
                .iter()
                .find(|(at, _)| *at == line)
                .map(|(_, found)| color_of(found));
            if let Some(fill) = color
                .map(|color| color.gamma_multiply(0.16))
                .or((picked == Some(line)).then_some(HIGHLIGHT))
            {
                marks.push(egui::Shape::rect_filled(row, 0.0, fill));
            }
            if last_run == Some(line) {
                marks.push(egui::Shape::hline(across, row.bottom(), (1.0, ACCENT)));
            }
            let corner = pos2(row.left() + gutter - 10.0, row.top());
            ui.painter().text(
                corner,
                Align2::RIGHT_TOP,
                line + 1,
                font.clone(),
                color.unwrap_or(FAINT),
            );
        }
        ui.painter().set(behind, marks);
    }
}

fn tabs(ui: &mut Ui, documents: &mut OpenDocuments) -> Option<Action> {
    let mut action = None;
    ui.add_space(4.0);
    ui.horizontal_wrapped(|ui| {
        let (shown, mut clicked) = (documents.active().id, None);
        for document in documents.tabs() {
            let label = document.name() + if document.is_unsaved() { " •" } else { "" };
            let tab = ui.selectable_label(document.id == shown, label);
            if tab
                .on_hover_text(document.path.display().to_string())
                .clicked()
            {
                clicked = Some(document.id);
            }
            if document.id == shown
                && ui
                    .small_button("×")
                    .on_hover_text("Close the tab")
                    .clicked()
            {
                action = Some(Action::CloseTab);
            }
        }
        if let Some(id) = clicked {
            documents.activate(id);
        }
    });
    action
}

/// Offers the ways out when the file has changed on disk and there is unsaved text.
fn conflict(ui: &mut Ui, documents: &mut OpenDocuments) -> Option<Action> {
    let name = documents.active().name();
    ui.colored_label(
        ERROR,
        format!("{name} has changed outside this window, and you have unsaved text."),
    );
    let buttons = ui.horizontal_wrapped(|ui| {
        if ui.button("Reload, with my text in a new tab").clicked() {
            let (id, mine) = (documents.active().id, documents.active_mut().revert());
            documents.add_text(mine);
            documents.activate(id);
        }
        ui.button("Save mine as…")
            .clicked()
            .then_some(Action::SaveAs)
    });
    buttons.inner
}

/// The diagnostics whose byte ranges are still right for `text`, which may have been edited since
/// it was checked. All text up to the end of a range must be unchanged.
fn current_diagnostics<'a>(
    report: &'a Report,
    text: &str,
) -> Vec<(std::ops::Range<usize>, &'a Diagnostic)> {
    let checked = report.sources().text(SourceId::default());
    let place = |found: &'a Diagnostic| {
        let range = found
            .span
            .filter(|span| span.source == SourceId::default())?
            .range();
        (checked.get(..range.end) == text.get(..range.end)).then_some((range, found))
    };
    report.diagnostics.iter().filter_map(place).collect()
}

fn color_of(found: &Diagnostic) -> egui::Color32 {
    if found.is_error() { ERROR } else { ACCENT }
}

/// The rectangle of each line, which may wrap over several rows.
fn line_rects(galley: &Galley, origin: Pos2) -> Vec<Rect> {
    let lines = galley.rows.split_inclusive(|row| row.ends_with_newline);
    let hulls = lines.map(|rows| {
        rows.iter()
            .fold(Rect::NOTHING, |hull, row| hull.union(row.rect()))
    });
    hulls.map(|hull| hull.translate(origin.to_vec2())).collect()
}
