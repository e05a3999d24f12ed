//! The params panel: a slider, check box or colour picker for each `param` of the script.

use egui::{Button, Slider, SliderClamping, Ui};

use crate::app::documents::param_text::{color_bytes, unit_of};
use crate::app::documents::{ParamAnimations, nearest_allowed};
use crate::app::ui::numbers::rounded;
use crate::app::ui::style::widen_sliders;
use crate::eval::{Param, ParamValue};
use crate::live::{Engine, PreparedScene};

/// Returns a param, with its present value, if the user wants that written into the script.
pub fn show(
    ui: &mut Ui,
    animations: &mut ParamAnimations,
    engine: &Engine,
    prepared: &PreparedScene,
) -> Option<Param> {
    if prepared.params.is_empty() {
        ui.label("This script has none. A line like this makes a slider:");
        ui.monospace("param size = 1 in 0..2");
    }
    let (set, mut written) = (engine.params(), None);
    for param in prepared.params.iter() {
        let name = &param.name;
        // The value comes from the engine, since the picture's may lag behind the slider. One of
        // another kind is left over from an earlier version of the script.
        let mut value = (set.get(name).copied())
            .filter(|value| value.kind() == param.default.kind())
            .unwrap_or(param.default);
        let before = value;
        let literal = prepared
            .revision
            .script
            .sources()
            .snippet(param.default_span);
        ui.add_space(4.0);
        ui.add(egui::Label::new(name).truncate());
        if ui
            .push_id(name, |ui| control(ui, param, literal, &mut value))
            .inner
            && value != before
        {
            animations.stop(name);
            engine.set_param(name, value);
        }
        ui.horizontal(|ui| {
            let animated = animations.is_running(name);
            let animate = Button::new("Animate").small().selected(animated);
            if ui.add(animate).clicked() && !animations.stop(name) {
                engine.set_clock(engine.clock().playing(true));
                animations.start(name, value, engine.clock().now());
            }
            let mut button = |label, tip| {
                let button = Button::new(label).small();
                ui.add_enabled(value != param.default, button)
                    .on_hover_text(tip)
                    .clicked()
            };
            if button("Reset", "Go back to the script's value") {
                animations.stop(name);
                engine.reset_param(name);
            }
            if button("Write", "Put this value in the script") {
                animations.stop(name);
                written = Some(Param {
                    value,
                    ..param.clone()
                });
            }
        });
    }
    written
}

/// Shows the widget for `value`, and returns whether the user changed it. `literal` is the text of
/// the default, which gives a slider its unit.
fn control(ui: &mut Ui, param: &Param, literal: &str, value: &mut ParamValue) -> bool {
    match value {
        ParamValue::Bool(truth) => {
            let label = truth.to_string();
            ui.checkbox(truth, label).changed()
        }
        ParamValue::Color(color) => {
            let mut picked = color_bytes(*color);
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
            widen_sliders(ui);
            let slider = Slider::new(&mut shown, low / factor..=high / factor)
                .clamping(SliderClamping::Edits)
                .custom_formatter(move |value, _| rounded(value, span, 4))
                .suffix(if unit.is_empty() { "" } else { "°" });
            let changed = ui.add(slider).changed();
            *number = nearest_allowed(param, shown * factor);
            changed
        }
    }
}
