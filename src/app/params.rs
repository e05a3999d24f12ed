//! A control for each `param`.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::time::Duration;

use egui::{Button, Context, Slider, SliderClamping, Ui};

use super::numbers::rounded;
use crate::diagnostic::SourceId;
use crate::eval::{Param, ParamValue};
use crate::live::{Engine, Stage};
use crate::syntax::{self, ast::StmtKind};

/// The seconds that an animated param takes to come round.
const PERIOD: f64 = 6.0;

#[derive(Default)]
pub struct Controls {
    /// For each animated param: its value, and the time, when that began.
    sweeps: BTreeMap<String, (ParamValue, f64)>,
}

impl Controls {
    /// Gives the param, with its present value, that the user wants written into the script.
    pub fn show(&mut self, ui: &mut Ui, engine: &Engine, stage: &Stage) -> Option<Param> {
        if stage.params.is_empty() {
            ui.label("This script has none. A line like this makes a slider:");
            ui.monospace("param size = 1 in 0..2");
        }
        let (set, mut written) = (engine.params(), None);
        for param in stage.params.iter() {
            let name = &param.name;
            // The picture may be behind the pointer.
            let mut value = (set.get(name).copied())
                .filter(|value| value.kind() == param.default.kind())
                .unwrap_or(param.default);
            let before = value;
            let literal = stage.revision.script.sources().snippet(param.default_span);
            ui.add_space(4.0);
            ui.add(egui::Label::new(name).truncate());
            if ui
                .push_id(name, |ui| control(ui, param, literal, &mut value))
                .inner
                && value != before
            {
                self.sweeps.remove(name);
                engine.set_param(name, value);
            }
            ui.horizontal(|ui| {
                let animated = self.sweeps.contains_key(name);
                let animate = Button::new("Animate").small().selected(animated);
                if ui.add(animate).clicked() && self.sweeps.remove(name).is_none() {
                    engine.set_clock(engine.clock().playing(true));
                    self.sweeps
                        .insert(name.clone(), (value, engine.clock().now()));
                }
                let mut button = |label, tip| {
                    let button = Button::new(label).small();
                    ui.add_enabled(value != param.default, button)
                        .on_hover_text(tip)
                        .clicked()
                };
                if button("Reset", "Go back to the script's value") {
                    self.sweeps.remove(name);
                    engine.reset_param(name);
                }
                if button("Write", "Put this value in the script") {
                    self.sweeps.remove(name);
                    written = Some(Param {
                        value,
                        ..param.clone()
                    });
                }
            });
        }
        written
    }

    /// Moves the animated params, also while the panel is closed. They follow the script's clock.
    pub fn animate(&self, context: &Context, engine: &Engine, stage: &Stage) {
        let clock = engine.clock();
        for param in stage.params.iter() {
            let Some(&(start, began)) = self.sweeps.get(&param.name) else {
                continue;
            };
            let value = swept(param, start, (clock.now() - began) / PERIOD);
            if engine.params().get(&param.name) != Some(&value) {
                engine.set_param(&param.name, value);
            }
            if clock.is_playing() {
                context.request_repaint_after(Duration::from_millis(33));
            }
        }
    }
}

/// `text` with the param's value in place of its default, written in the same manner.
pub fn write_default(text: &str, param: &Param) -> Option<String> {
    let parsed = syntax::parse(text, SourceId::default());
    let range = parsed
        .statements
        .iter()
        .find_map(|statement| match &statement.kind {
            StmtKind::Param(found) if found.name.text == param.name => {
                Some(found.default.span.range())
            }
            _ => None,
        })?;
    let mut text = text.to_owned();
    text.replace_range(range.clone(), &literal(param, text.get(range)?));
    Some(text)
}

fn literal(param: &Param, old: &str) -> String {
    match param.value {
        ParamValue::Bool(truth) => truth.to_string(),
        ParamValue::Color(color) if old.starts_with('(') => {
            format!("({})", color.map(|part| rounded(part, 1.0, 4)).join(", "))
        }
        ParamValue::Color(color) => {
            let [red, green, blue] = bytes(color);
            format!("\"#{red:02x}{green:02x}{blue:02x}\"")
        }
        ParamValue::Number(number) => {
            let (low, high) = param.range.unwrap_or((number, number));
            let (number, (unit, factor)) = (number.clamp(low, high), unit_of(old));
            // Rounding must not carry the default out of its range.
            let fits = |text: &String| {
                text.parse()
                    .is_ok_and(|n: f64| (low..=high).contains(&(n * factor)))
            };
            let mut texts =
                (6..=18).map(|digits| rounded(number / factor, (high - low) / factor, digits));
            (texts.find(fits)).map_or_else(|| number.to_string(), |text| text + unit)
        }
    }
}

fn unit_of(literal: &str) -> (&'static str, f64) {
    let unit = ["deg", "°"]
        .into_iter()
        .find(|unit| literal.ends_with(unit));
    unit.map_or(("", 1.0), |unit| (unit, 1f64.to_radians()))
}

fn bytes(color: [f64; 3]) -> [u8; 3] {
    color.map(|part| (part * 255.0).round() as u8)
}

/// Says whether the user changed it.
fn control(ui: &mut Ui, param: &Param, literal: &str, value: &mut ParamValue) -> bool {
    match value {
        ParamValue::Bool(truth) => {
            let label = truth.to_string();
            ui.checkbox(truth, label).changed()
        }
        ParamValue::Color(color) => {
            let mut picked = bytes(*color);
            ui.spacing_mut().interact_size.x = 100.0;
            let changed = ui.color_edit_button_srgb(&mut picked).changed();
            *color = picked.map(|byte| f64::from(byte) / 255.0);
            changed
        }
        ParamValue::Number(number) => {
            let (low, high) = param.range.unwrap_or((*number, *number));
            let (unit, factor) = unit_of(literal);
            let mut shown = number.clamp(low, high) / factor;
            let span = (high - low) / factor;
            ui.spacing_mut().slider_width = (ui.available_width() - 76.0).max(40.0);
            let slider = Slider::new(&mut shown, low / factor..=high / factor)
                .clamping(SliderClamping::Edits)
                .custom_formatter(move |value, _| rounded(value, span, 4))
                .suffix(if unit.is_empty() { "" } else { "°" });
            let changed = ui.add(slider).changed();
            *number = on_step(param, shown * factor);
            changed
        }
    }
}

/// The nearest value that the param's range and step allow.
fn on_step(param: &Param, number: f64) -> f64 {
    let (low, high) = param.range.unwrap_or((number, number));
    let stepped = |step: f64| low + ((number - low) / step).round() * step;
    param.step.map_or(number, stepped).clamp(low, high)
}

/// A number swings between its ends, a boolean blinks, and a colour goes round the hues.
fn swept(param: &Param, start: ParamValue, turns: f64) -> ParamValue {
    match (start, param.range) {
        (ParamValue::Number(start), Some((low, high))) if low < high => {
            let phase = (1.0 - 2.0 * (start - low) / (high - low))
                .clamp(-1.0, 1.0)
                .acos();
            let share = 0.5 - 0.5 * (phase + TAU * turns).cos();
            ParamValue::Number(on_step(param, low + share * (high - low)))
        }
        (ParamValue::Bool(start), _) => {
            ParamValue::Bool(start ^ ((3.0 * turns).rem_euclid(1.0) >= 0.5))
        }
        (ParamValue::Color(start), _) => {
            let (hue, saturation, value) =
                egui::ecolor::hsv_from_rgb(start.map(|part| part as f32));
            let hue = (f64::from(hue) + turns).rem_euclid(1.0) as f32;
            ParamValue::Color(egui::ecolor::rgb_from_hsv((hue, saturation, value)).map(f64::from))
        }
        _ => start,
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::eval::{Inputs, Script};

    fn declared(text: &str) -> Param {
        let outcome = Script::from_text(Path::new("a.sdf"), text).run(&Inputs::default());
        assert!(outcome.scene.is_some(), "{text}: {:?}", outcome.diagnostics);
        outcome.params[0].clone()
    }

    #[test]
    fn writing_changes_only_the_literal_and_keeps_its_manner() {
        let teal = ParamValue::Color([0.0, 0.5, 1.0]);
        for (old, rest, value, new) in [
            ("1", " in -2..2", ParamValue::Number(-0.1 - 0.2), "-0.3"),
            ("-1", " in -2..2", ParamValue::Number(2.0), "2"),
            (
                "10deg",
                " in 0..90deg",
                ParamValue::Number(TAU / 4.0),
                "90deg",
            ),
            ("1", " in 0..tau", ParamValue::Number(TAU), "6.283185"),
            ("true", "", ParamValue::Bool(false), "false"),
            ("\"red\"", "", teal, "\"#0080ff\""),
            ("(1, 0, 0)", "", teal, "(0, 0.5, 1)"),
        ] {
            let text = |literal| format!("# größe 1\nparam  a = {literal}{rest}  # 1\nbox(1)");
            let param = Param {
                value,
                ..declared(&text(old))
            };
            assert_eq!(write_default(&text(old), &param), Some(text(new)));
            declared(&text(new));
        }
    }

    #[test]
    fn a_sweep_starts_where_the_slider_is_and_keeps_to_its_steps() {
        let param = declared("param n = 5 in 3..9 step 2\nbox(n)");
        let at = |turns| swept(&param, param.default, turns);
        let mut seen: Vec<_> = (0..100).map(|index| at(f64::from(index) / 100.0)).collect();
        seen.dedup();
        assert_eq!(
            seen,
            [5.0, 7.0, 9.0, 7.0, 5.0, 3.0, 5.0].map(ParamValue::Number)
        );
    }
}
