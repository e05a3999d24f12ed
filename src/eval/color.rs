//! Colours as scripts and `--set` write them: sRGB, with components from 0 to 1.

use crate::diagnostic::{Diagnostic, did_you_mean};

/// Reads a CSS colour, such as `tomato` or `#ff6347`.
pub fn parse(text: &str) -> Result<[f64; 3], Box<Diagnostic>> {
    // The parser takes hex digits with no `#` too, which would make colours of `bad` and `123`.
    let bare_hex = text.trim().chars().all(|c| c.is_ascii_hexdigit());
    if let Some(color) = csscolorparser::parse(text).ok().filter(|_| !bare_hex) {
        let [red, green, blue, _] = color.to_rgba8();
        return Ok([red, green, blue].map(|byte| f64::from(byte) / 255.0));
    }
    let names = csscolorparser::NAMED_COLORS
        .keys()
        .map(|name| name.as_str());
    let forms = || "a colour is a CSS name, \"#ff6347\" or (r, g, b)".into();
    let hint = did_you_mean(text, names).unwrap_or_else(forms);
    Err(Diagnostic::error(format!("unknown colour \"{text:.40}\""))
        .hint(hint)
        .into())
}

pub const RANGE_HINT: &str = "a colour's components run from 0 to 1; divide bytes by 255";
