//! One frame of the window: keys, panels, the picture, cards, the dialog, and then actions.

use std::time::{Duration, Instant};

use egui::emath::GuiRounding;
use egui::{Context, Rect, Ui, ViewportCommand};

use super::state::Viewer;
use crate::app::message::WindowMessage;
use crate::app::panels::{cards, listing};
use crate::app::teach::EnabledTools;
use crate::app::ui::actions::{self, Action, Switch};

/// A compile shorter than this goes unmentioned, so that a quick save does not flicker.
const LONG_COMPILE: Duration = Duration::from_millis(400);

impl Viewer {
    /// Lays out the whole window, and handles the input of one egui pass.
    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        let mut requested = Vec::new();
        if self.dialog.is_none() {
            // An open menu counts as typing, so that Escape closes it and does nothing else.
            let typing = self.typing || egui::Popup::is_any_open(&context);
            requested = ui.input_mut(|input| actions::take_pressed(input, typing));
        }
        self.open_dropped(&context);
        let whole = ui.available_rect_before_wrap();
        self.show_panels(ui, &mut requested);
        // The picture would blur if it were off by a fraction of a pixel.
        let area = ui
            .available_rect_before_wrap()
            .round_to_pixels(ui.pixels_per_point());
        self.show_picture(ui, area);
        self.show_cards(ui, area, &mut requested);
        if self.is_on(Switch::Keys) {
            cards::keys(&context, whole);
        }
        self.show_dialog(&context);
        // Actions come after the editor, so that a save includes the letters typed just before.
        for action in requested {
            self.perform(&context, action);
            context.request_repaint();
        }
        self.statements
            .advance(&context, &mut self.documents, &mut self.console);
        self.update_engine();
        self.unsaved.track(self.documents.unsaved());
        self.typing = context.text_edit_focused();
        if self.shown_title != self.title() {
            self.shown_title = self.title();
            context.send_viewport_cmd(ViewportCommand::Title(self.shown_title.clone()));
        }
    }

    fn open_dropped(&mut self, context: &Context) {
        for file in context.input_mut(|input| std::mem::take(&mut input.raw.dropped_files)) {
            // An open dialog was about the script that is now left.
            self.dialog = None;
            if let Err(error) = self.documents.open(file.path()) {
                self.notify(error);
            }
        }
    }

    fn show_picture(&mut self, ui: &mut Ui, area: Rect) {
        let covered = if self.is_on(Switch::Listing) {
            listing::WIDTH_SHARE
        } else {
            0.0
        };
        let shown = self.pane.show(ui, area, covered);
        if let Some(frame) = self.active_frame() {
            (self.documents.active().animations).advance(ui.ctx(), self.engine(), &frame.prepared);
        }
        let wanted = EnabledTools {
            grid: self.is_on(Switch::Grid),
            ray: self.is_on(Switch::Ray),
        };
        if let Some(frame) = self.pane.frame()
            && let Some(pick) = self.tools.paint(ui, &shown, frame, wanted)
        {
            (self.send)(WindowMessage::Picked(pick));
        }
    }

    /// Shows what floats over the picture: the menus, the listing, the errors and the status.
    fn show_cards(&mut self, ui: &Ui, mut area: Rect, requested: &mut Vec<Action>) {
        area.min.y += self.show_menus(ui.ctx(), area, requested);
        if self.is_on(Switch::Listing) {
            self.listing.paint(ui, area, self.picked_line());
        }
        // An open editor shows the errors itself.
        if let Some(report) = self.report.as_ref().filter(|report| report.has_errors())
            && !self.is_on(Switch::Editor)
        {
            cards::errors(ui.ctx(), area, report);
        }
        if let Some(status) = self.status(ui.ctx()) {
            cards::status(ui.ctx(), area, &status);
        }
    }

    fn show_dialog(&mut self, context: &Context) {
        if let Some(dialog) = &mut self.dialog {
            dialog.show(context, &mut self.documents);
            if dialog.is_answered() && !dialog.quits {
                self.dialog = None;
                context.request_repaint();
            }
        }
    }

    /// The most important line of status, if there is any. If the line will change with time, this
    /// also asks for a frame at that moment.
    fn status(&self, context: &Context) -> Option<String> {
        let still_ahead = |moment: Instant| {
            let wait = moment.checked_duration_since(Instant::now());
            (wait.inspect(|wait| context.request_repaint_after(*wait))).is_some()
        };
        if let Some((notice, until)) = &self.notice
            && still_ahead(*until)
        {
            return Some(notice.clone());
        }
        if (self.compiling_since).is_some_and(|since| !still_ahead(since + LONG_COMPILE)) {
            return Some("Compiling…".into());
        }
        let history = &self.documents.active().history;
        if history.recalled().is_some() {
            return Some(history.describe());
        }
        let is_paused = !self.engine().clock().is_playing() && !self.is_on(Switch::Time);
        is_paused.then(|| "Paused".into())
    }
}
