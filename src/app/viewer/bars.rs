//! The menus, the time bar and the status line.

use std::time::Duration;

use egui::{
    Area, Button, Context, DragValue, Id, Label, Popup, Rect, RichText, Slider, SliderClamping, Ui,
    vec2,
};

use super::state::Viewer;
use crate::app::ui::actions::{Action, MENUS, Switch};
use crate::app::ui::style::{ACCENT, FAINT};
use crate::diagnostic::decode;

/// The height in points of the strip at the top of the picture that brings up the menus.
const MENUS_HEIGHT: f32 = 44.0;
/// The points that the time bar needs for its controls other than the slider.
const TIME_CONTROLS_WIDTH: f32 = 420.0;
/// The time bar doubles in length to follow the clock, up to about this many seconds.
const MAX_TIME_SPAN: f64 = 1e9;
/// How often the time bar is redrawn while the clock runs, even if the picture is still.
const TIME_BAR_INTERVAL: Duration = Duration::from_millis(100);

impl Viewer {
    /// Shows the menus if the pointer is near the top of the picture, or they are in use or kept.
    /// Returns the height that they take.
    pub(super) fn show_menus(
        &mut self,
        context: &Context,
        area: Rect,
        requested: &mut Vec<Action>,
    ) -> f32 {
        let strip = area.with_max_y(area.top() + MENUS_HEIGHT);
        let (pointer, is_down) =
            context.input(|input| (input.pointer.hover_pos(), input.pointer.any_down()));
        // A drag that strays into the strip does not bring them up.
        let is_near =
            pointer.is_some_and(|at| strip.contains(at)) && (self.menus_shown || !is_down);
        let in_use = self.menus_shown && Popup::is_any_open(context);
        self.menus_shown = self.is_on(Switch::Menus) || is_near || in_use;
        if !self.menus_shown {
            return 0.0;
        }
        let place = Area::new(Id::unique("menus")).fixed_pos(area.min + vec2(12.0, 8.0));
        place.fade_in(false).show(context, |ui| {
            egui::Frame::popup(ui.style())
                .inner_margin(5)
                .show(ui, |ui| {
                    ui.horizontal(|ui| self.fill_menus(ui, requested));
                });
        });
        MENUS_HEIGHT - 8.0
    }

    pub(super) fn show_time_bar(&mut self, ui: &mut Ui, requested: &mut Vec<Action>) {
        let clock = self.engine().clock();
        let (mut time, mut speed) = (clock.now(), clock.speed());
        ui.add_space(3.0);
        ui.horizontal(|ui| {
            let label = if clock.is_playing() { "Pause" } else { "Play" };
            if ui
                .add(Button::new(label).min_size(vec2(58.0, 0.0)))
                .clicked()
            {
                requested.push(Action::Pause);
            }
            ui.spacing_mut().slider_width = (ui.available_width() - TIME_CONTROLS_WIDTH).max(60.0);
            let slider =
                Slider::new(&mut time, 0.0..=self.time_span).clamping(SliderClamping::Never);
            let slider = slider
                .custom_formatter(|time, _| format!("{time:.2}"))
                .suffix(" s");
            // The clock moves between frames, so only the user's own changes count.
            if ui.add(slider).changed() && time.is_finite() {
                self.engine().set_clock(clock.playing(false).at(time));
            }
            let speed_field = DragValue::new(&mut speed).range(-16.0..=16.0).speed(0.01);
            if ui
                .add(speed_field.max_decimals(2).prefix("Speed "))
                .changed()
                && speed.is_finite()
            {
                self.engine().set_clock(clock.at_speed(speed));
            }
            ui.separator();
            self.show_history(ui, requested);
        });
        while self.time_span < time.min(MAX_TIME_SPAN) {
            self.time_span *= 2.0;
        }
        if clock.is_playing() {
            ui.ctx().request_repaint_after(TIME_BAR_INTERVAL);
        }
    }

    pub(super) fn show_status_line(&self, ui: &mut Ui) {
        let ms = |time: Duration| format!("{:.1} ms", 1e3 * time.as_secs_f64());
        ui.horizontal(|ui| {
            if let Some(frame) = self.frame() {
                ui.label(format!("Frame {}", ms(frame.took)));
                ui.separator();
                ui.label(format!("Reload {}", ms(self.reload_took)));
                ui.separator();
                let [width, height] = frame.picture.size();
                let state = match frame.finished {
                    true => "",
                    false if frame.prepared.is_draft() => " draft",
                    false => " preview",
                };
                ui.label(format!("{width}×{height}{state}"));
                ui.separator();
            }
            if self.compiling_since.is_some() {
                ui.colored_label(ACCENT, "Compiling…");
                ui.separator();
            }
            let flag = if self.software {
                "In software, on "
            } else {
                ""
            };
            ui.add(
                Label::new(RichText::new(format!("{flag}{}", self.adapter)).color(FAINT))
                    .truncate(),
            );
        });
    }

    fn fill_menus(&self, ui: &mut Ui, requested: &mut Vec<Action>) {
        for (title, bindings) in MENUS {
            ui.menu_button(*title, |ui| {
                for binding in *bindings {
                    let button = Button::new(binding.label)
                        .selected(self.state_of(binding.action) == Some(true))
                        .shortcut_text(ui.ctx().format_shortcut(&binding.shortcut));
                    requested.extend(ui.add(button).clicked().then_some(binding.action));
                }
            });
        }
        if let Some((place, count)) = self.documents.slide() {
            let steps = [
                (Action::PreviousSlide, place > 1),
                (Action::NextSlide, place < count),
            ];
            stepper(ui, &format!("{place} of {count}"), steps, requested);
        }
    }

    fn show_history(&mut self, ui: &mut Ui, requested: &mut Vec<Action>) {
        let history = &self.documents.active().history;
        let steps = [
            (Action::Earlier, history.has_earlier()),
            (Action::Later, history.recalled().is_some()),
        ];
        stepper(ui, &history.describe(), steps, requested);
        if let Some((_, Some(bytes))) = history.recalled().and_then(|files| files.first().cloned())
            && ui
                .button("Edit")
                .on_hover_text("Open this save in a new tab")
                .clicked()
        {
            self.documents.add_text(decode(&bytes).0);
            self.switches.insert(Switch::Editor);
        }
    }
}

/// A label between two arrows. Each arrow has its action, and whether it is enabled.
fn stepper(ui: &mut Ui, label: &str, [back, on]: [(Action, bool); 2], requested: &mut Vec<Action>) {
    let mut arrow = |ui: &mut Ui, text, (action, enabled)| {
        requested.extend(
            ui.add_enabled(enabled, Button::new(text))
                .clicked()
                .then_some(action),
        );
    };
    arrow(ui, "◀", back);
    ui.label(label);
    arrow(ui, "▶", on);
}
