//! The scene's measures, and the choice to see its lattice's cells.

use egui::{Grid, Ui};

use crate::analysis::{self, MeasureReport, Measures, TOLERANCE, Work};
use crate::app::ui::background::{BackgroundResult, SharedKey};
use crate::app::ui::style::{ACCENT, FAINT};
use crate::live::PreparedScene;
use crate::scene::Scene;

/// The viewer resets it when the panel closes, which cancels the measuring.
#[derive(Default)]
pub struct MeasuresPanel {
    survey: BackgroundResult<SharedKey<Scene>, analysis::Result<MeasureReport>>,
    /// The revision that `survey` is of.
    revision: u64,
    /// The property that colours the cells, if they are to be shown.
    pub cells: Option<String>,
}

impl MeasuresPanel {
    pub fn show(&mut self, ui: &mut Ui, prepared: &PreparedScene) {
        ui.radio_value(&mut self.cells, None, "Show the shapes");
        ui.radio_value(
            &mut self.cells,
            Some("solid".into()),
            "Show cells, by shape",
        );
        for property in &prepared.scene.sampling.properties {
            let name = property.name();
            ui.radio_value(
                &mut self.cells,
                Some(name.into()),
                format!("Show cells, by {name}"),
            );
        }
        ui.add_space(8.0);

        // A new save cancels the work on the old one.
        if std::mem::replace(&mut self.revision, prepared.revision.number) != self.revision {
            self.survey = BackgroundResult::default();
        }
        let survey = self.survey.latest(
            ui.ctx(),
            SharedKey(prepared.scene.clone()),
            |scene, cancel| {
                MeasureReport::of(scene.0.whole(), TOLERANCE, &Work::new(cancel.clone()))
            },
        );
        match survey {
            Some(Ok(survey)) => show_survey(ui, survey),
            Some(Err(error)) => _ = ui.label(format!("None: {error}")),
            None => {}
        }
        if !prepared.scene.drawings.is_empty() {
            ui.colored_label(
                ACCENT,
                "Curves and surfaces have no inside, and are left out.",
            );
        }
        let state = if self.survey.is_running() {
            "Measuring…"
        } else {
            ""
        };
        ui.colored_label(FAINT, state);
    }
}

fn show_survey(ui: &mut Ui, survey: &MeasureReport) {
    let text = survey.to_string();
    Grid::new("measures").num_columns(2).show(ui, |ui| {
        for (name, value) in text.lines().filter_map(|line| line.split_once(' ')) {
            ui.colored_label(FAINT, name);
            ui.add(egui::Label::new(value.trim()).wrap());
            ui.end_row();
        }
    });
    if !survey.measures.settled {
        ui.colored_label(ACCENT, format!("These are rough: {}", Measures::UNSETTLED));
    }
}
