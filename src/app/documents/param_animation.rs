//! Moves params through their values as the script's clock runs.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::time::Duration;

use egui::Context;

use crate::eval::{Param, ParamValue};
use crate::live::{Engine, PreparedScene};

/// The seconds of script time in one cycle of an animation.
const PERIOD: f64 = 6.0;
/// The time between steps of an animation, for about 30 frames a second.
const STEP_INTERVAL: Duration = Duration::from_millis(33);

#[derive(Default)]
pub struct ParamAnimations {
    /// For each animated param: its value and the script time when the animation began.
    sweeps: BTreeMap<String, (ParamValue, f64)>,
}

impl ParamAnimations {
    pub fn is_running(&self, name: &str) -> bool {
        self.sweeps.contains_key(name)
    }

    /// Animates the param `name`, which has `value` when the script's clock reads `time`.
    pub fn start(&mut self, name: &str, value: ParamValue, time: f64) {
        self.sweeps.insert(name.to_owned(), (value, time));
    }

    /// Returns whether the param was animated.
    pub fn stop(&mut self, name: &str) -> bool {
        self.sweeps.remove(name).is_some()
    }

    /// Gives the engine each animated param's value for the present script time. It is called in
    /// each frame, also while the panel is closed.
    pub fn advance(&self, context: &Context, engine: &Engine, prepared: &PreparedScene) {
        let clock = engine.clock();
        for param in prepared.params.iter() {
            let Some(&(start, began)) = self.sweeps.get(&param.name) else {
                continue;
            };
            let value = swept(param, start, (clock.now() - began) / PERIOD);
            if engine.params().get(&param.name) != Some(&value) {
                engine.set_param(&param.name, value);
            }
            if clock.is_playing() {
                context.request_repaint_after(STEP_INTERVAL);
            }
        }
    }
}

/// The nearest value that the param's range and step allow.
pub fn nearest_allowed(param: &Param, number: f64) -> f64 {
    let (low, high) = param.range.unwrap_or((number, number));
    let stepped = |step: f64| low + ((number - low) / step).round() * step;
    param.step.map_or(number, stepped).clamp(low, high)
}

/// The value after `turns` cycles from `start`. A number swings between the ends of its range as a
/// cosine, a boolean blinks three times a cycle, and a colour goes round the hues.
fn swept(param: &Param, start: ParamValue, turns: f64) -> ParamValue {
    match (start, param.range) {
        (ParamValue::Number(start), Some((low, high))) if low < high => {
            let phase = (1.0 - 2.0 * (start - low) / (high - low))
                .clamp(-1.0, 1.0)
                .acos();
            let share = 0.5 - 0.5 * (phase + TAU * turns).cos();
            ParamValue::Number(nearest_allowed(param, low + share * (high - low)))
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
    use super::*;
    use crate::app::documents::param_text::tests::declared;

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
