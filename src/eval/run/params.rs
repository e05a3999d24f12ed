//! `param`: values that sliders and `--set` can change.

use crate::diagnostic::{Diagnostic, Span};
use crate::eval::color;
use crate::eval::error::{Result, fail};
use crate::eval::value::{Numeral, Value};

/// One `param`, as a run found it.
#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    pub name: String,
    pub default: ParamValue,
    /// What this run used.
    pub value: ParamValue,
    /// Both ends are allowed. Every number has one.
    pub range: Option<(f64, f64)>,
    pub step: Option<f64>,
    /// Where the default is written, so that an editor can replace it.
    pub default_span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParamValue {
    Number(f64),
    Bool(bool),
    /// sRGB, from 0 to 1.
    Color([f64; 3]),
}

/// A `param` as it is written. When it runs, its default is on the stack, below its range and its
/// step if it has them.
pub struct ParamSite {
    pub name: String,
    pub default: Span,
    pub range: Option<Span>,
    pub step: Option<Span>,
}

impl ParamValue {
    /// Reads `2.5`, `90deg`, `true`, `tomato`, `#ff6347` or `1,0.4,0.3`.
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let text = text.trim().trim_matches(['"', '\'']);
        let finite = |text: &str| text.trim().parse().ok().filter(|n: &f64| n.is_finite());
        let degrees = || Some(finite(text.strip_suffix("deg")?)?.to_radians());
        if let Some(number) = finite(text).or_else(degrees) {
            return Ok(Self::Number(number));
        }
        if let Ok(truth) = text.parse() {
            return Ok(Self::Bool(truth));
        }
        let parts = text.trim_matches(['(', ')']).split(',');
        match parts.map(finite).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[r, g, b]) if is_color([r, g, b]) => Ok(Self::Color([r, g, b])),
            Some([_, _, _]) => Err(color::RANGE_HINT.into()),
            Some([_, _]) => Err(crate::syntax::DECIMAL_COMMA_HINT.into()),
            _ => color::parse(text)
                .map(Self::Color)
                .map_err(|_| format!("`{text}` is not a number, `true`, `false` or a colour")),
        }
    }

    /// Its type with an article, for messages.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Number(_) => "a number",
            Self::Bool(_) => "a boolean",
            Self::Color(_) => "a colour",
        }
    }

    pub(in crate::eval) fn to_value(self) -> Value {
        match self {
            Self::Number(number) => Value::Number(number),
            Self::Bool(truth) => Value::Bool(truth),
            Self::Color(components) => Value::numbers(&components),
        }
    }
}

impl Param {
    /// Checks a declaration, given the values of its default, range and step.
    pub(in crate::eval) fn declare(
        site: &ParamSite,
        default: &Value,
        range: Option<(Value, Span)>,
        step: Option<(Value, Span)>,
    ) -> Result<Self> {
        let name = &site.name;
        let example = || format!("write it like `param {name} = 2 in 0..5 step 0.5`");
        let refuse = |span, message: &str| -> Result<Self> {
            Err(Diagnostic::error(message).at(span).hint(example()).into())
        };
        let default = default_value(default).map_err(|error| error.at(site.default))?;
        let mut param = Self {
            name: name.clone(),
            default,
            value: default,
            range: None,
            step: None,
            default_span: site.default,
        };
        let ParamValue::Number(number) = default else {
            return match range.or(step) {
                Some((_, span)) => refuse(span, "only a number takes a range or a step"),
                None => Ok(param),
            };
        };
        param.range = match range {
            Some((Value::Range(low, high), span)) if low > high => {
                return refuse(span, "this range ends before it starts");
            }
            Some((Value::Range(low, high), _)) if !(low..=high).contains(&number) => {
                return refuse(site.default, "the default is outside the range");
            }
            Some((Value::Range(low, high), _)) => Some((low, high)),
            Some((_, span)) => return refuse(span, "expected a range"),
            None => return refuse(site.default, "a number needs a range for its slider"),
        };
        param.step = match step {
            Some((Value::Number(step), _)) if step > 0.0 => Some(step),
            Some((_, span)) => return refuse(span, "the step must be a number above zero"),
            None => None,
        };
        Ok(param)
    }

    /// Takes a value from outside, and warns if it had to be clamped or ignored. That is no error,
    /// since a slider's value outlives edits to its declaration.
    pub(in crate::eval) fn set(&mut self, given: ParamValue) -> Option<Diagnostic> {
        let name = &self.name;
        let message = match (given, self.range) {
            (ParamValue::Number(number), Some((low, high))) if number.is_finite() => {
                let nearest = number.clamp(low, high);
                self.value = ParamValue::Number(nearest);
                if nearest == number {
                    return None;
                }
                let [number, low, high, nearest] = [number, low, high, nearest].map(Numeral);
                format!("`{name}` cannot be {number}, outside {low}..{high}, so it is {nearest}")
            }
            (_, None) if given.kind() == self.default.kind() => {
                self.value = given;
                return None;
            }
            _ => {
                let (kind, given) = (self.default.kind(), given.kind());
                format!("`{name}` is {kind}, not {given}, so it keeps its default")
            }
        };
        Some(Diagnostic::warning(message).at(self.default_span))
    }
}

fn default_value(value: &Value) -> Result<ParamValue> {
    match value {
        Value::Number(number) => Ok(ParamValue::Number(*number)),
        Value::Bool(truth) => Ok(ParamValue::Bool(*truth)),
        Value::Text(text) => color::parse(&text.text).map(ParamValue::Color),
        Value::Vector(parts)
            if let [Value::Number(r), Value::Number(g), Value::Number(b)] = **parts
                && is_color([r, g, b]) =>
        {
            Ok(ParamValue::Color([r, g, b]))
        }
        _ => fail(
            "a param must be a number, a boolean or a colour",
            color::RANGE_HINT,
        ),
    }
}

fn is_color(components: [f64; 3]) -> bool {
    components.iter().all(|part| (0.0..=1.0).contains(part))
}
