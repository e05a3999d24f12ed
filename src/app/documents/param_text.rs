//! Writes a param's value into the script's text, as its new default.

use crate::app::ui::numbers::rounded;
use crate::diagnostic::SourceId;
use crate::eval::{Param, ParamValue};
use crate::syntax::{self, ast::StmtKind};

/// `text` with the param's value in place of its default, or `None` if it declares no such param.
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

/// The param's value as script text, in the style of the `old` literal: a colour as a vector or a
/// string, and a number with or without a unit.
fn literal(param: &Param, old: &str) -> String {
    match param.value {
        ParamValue::Bool(truth) => truth.to_string(),
        ParamValue::Color(color) if old.starts_with('(') => {
            format!("({})", color.map(|part| rounded(part, 1.0, 4)).join(", "))
        }
        ParamValue::Color(color) => {
            let [red, green, blue] = color_bytes(color);
            format!("\"#{red:02x}{green:02x}{blue:02x}\"")
        }
        ParamValue::Number(number) => {
            let (low, high) = param.range.unwrap_or((number, number));
            let (number, (unit, factor)) = (number.clamp(low, high), unit_of(old));
            // Digits are added until rounding no longer carries the number out of its range.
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

/// The suffix of a number literal, and the factor from that unit to the script's value.
pub fn unit_of(literal: &str) -> (&'static str, f64) {
    let unit = ["deg", "°"]
        .into_iter()
        .find(|unit| literal.ends_with(unit));
    unit.map_or(("", 1.0), |unit| (unit, 1f64.to_radians()))
}

pub fn color_bytes(color: [f64; 3]) -> [u8; 3] {
    color.map(|part| (part * 255.0).round() as u8)
}

#[cfg(test)]
pub(super) mod tests {
    use std::f64::consts::TAU;
    use std::path::Path;

    use super::*;
    use crate::eval::{Inputs, Script};

    pub fn declared(text: &str) -> Param {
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
}
