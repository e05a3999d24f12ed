//! Places the open panels around the picture.

use egui::{Label, Panel, RichText, ScrollArea, TextStyle, Ui};

use super::state::Viewer;
use crate::app::panels::console::ConsoleRequest;
use crate::app::panels::measures::MeasuresPanel;
use crate::app::panels::params;
use crate::app::ui::actions::{Action, Switch};
use crate::app::ui::background::{BackgroundResult, SharedKey};
use crate::app::ui::code;
use crate::compile;
use crate::live::Frame;

/// The tools that share the panel on the right.
const SECTIONS: [(Switch, &str); 4] = [
    (Switch::Params, "Params"),
    (Switch::Cut, "Cutting plane"),
    (Switch::Ray, "One ray"),
    (Switch::Measures, "Measures"),
];
/// The first width of that panel, in points.
const TOOLS_WIDTH: f32 = 230.0;

impl Viewer {
    /// Each panel takes its space from what the earlier ones leave, and the picture gets the rest.
    /// Closed panels drop their background jobs here.
    pub(super) fn show_panels(&mut self, ui: &mut Ui, requested: &mut Vec<Action>) {
        let size = ui.available_size();
        if self.is_on(Switch::Status) {
            Panel::bottom("status").show(ui, |ui| self.show_status_line(ui));
        }
        if self.is_on(Switch::Time) {
            Panel::bottom("time").show(ui, |ui| self.show_time_bar(ui, requested));
        }
        if self.is_on(Switch::Editor) {
            let panel = Panel::left("editor")
                .default_size(0.4 * size.x)
                .max_size(0.7 * size.x);
            let picked = self.picked_line();
            let shown = panel.show(ui, |ui| {
                self.editor
                    .show(ui, &mut self.documents, self.report.as_ref(), picked)
            });
            requested.extend(shown.inner);
        }
        if SECTIONS.iter().any(|(switch, _)| self.is_on(*switch)) {
            let panel = Panel::right("tools")
                .default_size(TOOLS_WIDTH)
                .max_size((0.5 * size.x).max(TOOLS_WIDTH));
            panel.show(ui, |ui| {
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| self.show_sections(ui, requested));
            });
        }
        if !self.is_on(Switch::Measures) {
            self.measures = MeasuresPanel::default();
        }
        if self.is_on(Switch::Geodesics) {
            let panel = Panel::right("geodesics").default_size(0.42 * ui.available_width());
            panel.max_size(0.7 * size.x).show(ui, |ui| {
                ui.take_available_width();
                heading(ui, "Geodesic view", Switch::Geodesics, requested);
                if let Some(frame) = self.active_frame() {
                    let pane = self.tools.geodesics.get_or_insert_default();
                    pane.show(ui, &frame.prepared.scene);
                }
            });
        } else {
            self.tools.geodesics = None;
        }
        if self.is_on(Switch::Shader) {
            let panel = Panel::right("shader").default_size(0.45 * ui.available_width());
            panel
                .max_size(0.7 * size.x)
                .show(ui, |ui| self.show_shader(ui, requested));
        } else {
            self.shader = BackgroundResult::default();
        }
        if self.is_on(Switch::Console) {
            let panel = Panel::bottom("console")
                .resizable(true)
                .default_size(0.22 * size.y);
            let panel = panel.max_size(0.7 * size.y);
            let is_running = self.statements.is_running();
            match panel.show(ui, |ui| self.console.show(ui, is_running)).inner {
                Some(ConsoleRequest::Enter(entry)) => self.enter(entry),
                Some(ConsoleRequest::Stop) => self.stop_statements(),
                None => {}
            }
        }
    }

    fn show_sections(&mut self, ui: &mut Ui, requested: &mut Vec<Action>) {
        let frame = self.active_frame();
        for (switch, title) in SECTIONS {
            if self.is_on(switch) {
                heading(ui, title, switch, requested);
                if let Some(frame) = &frame {
                    self.show_section(ui, switch, frame);
                }
                ui.separator();
            }
        }
    }

    fn show_section(&mut self, ui: &mut Ui, switch: Switch, frame: &Frame) {
        match switch {
            Switch::Params => {
                let animations = &mut self.documents.active_mut().animations;
                if let Some(param) =
                    params::show(ui, animations, &self.pane.engine, &frame.prepared)
                {
                    self.write_param(&param);
                }
            }
            Switch::Cut => self.tools.show_cut(ui, frame),
            Switch::Ray => self.tools.show_ray(ui),
            _ => self.measures.show(ui, &frame.prepared),
        }
    }

    fn show_shader(&mut self, ui: &mut Ui, requested: &mut Vec<Action>) {
        heading(ui, "WGSL", Switch::Shader, requested);
        let source = self.pane.frame().map(|frame| {
            let script = SharedKey(frame.prepared.revision.script.clone());
            (SharedKey(frame.prepared.scene.clone()), script)
        });
        let lines = source.and_then(|source| {
            self.shader.latest(ui.ctx(), source, |(scene, script), _| {
                compile::standalone_wgsl(&scene.0, Some(&script.0))
                    .lines()
                    .map(str::to_owned)
                    .collect()
            })
        });
        let lines = lines.map_or(&[][..], Vec::as_slice);
        if ui.button("Copy").clicked() {
            ui.ctx().copy_text(lines.join("\n"));
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let height = ui.text_style_height(&TextStyle::Monospace);
        ScrollArea::both()
            .auto_shrink(false)
            .show_rows(ui, height, lines.len(), |ui, rows| {
                // The script's highlighter is good enough for WGSL.
                for line in lines.iter().take(rows.end).skip(rows.start) {
                    let job = code::highlight(code::shortened(line), &code::font(ui), &[]);
                    ui.add(Label::new(job).extend());
                }
            });
    }
}

/// A panel's title, with a button that turns its `switch` off.
fn heading(ui: &mut Ui, title: &str, switch: Switch, requested: &mut Vec<Action>) {
    ui.add_space(4.0);
    let (_, closed) = egui::Sides::new().show(
        ui,
        |ui| ui.label(RichText::new(title).strong().size(17.0)),
        |ui| ui.small_button("×").clicked(),
    );
    requested.extend(closed.then_some(Action::Toggle(switch)));
}
