//! Swatches for the colours in a script, and the text for a colour that was picked.

use lsp_types::{Color, ColorInformation, ColorPresentation, ColorPresentationParams};

use super::calls::EnclosingCall;
use super::document::TextDocument;
use crate::diagnostic::Span;
use crate::eval::ParamValue;
use crate::syntax::TokenKind;

/// Editors stop drawing swatches at about this many.
const MAX_SWATCHES: usize = 1000;
/// Functions whose strings are words, even if they happen to name a colour.
const TEXT_FUNCTIONS: [&str; 4] = ["print", "str", "assert", "text"];

pub fn swatches(document: &TextDocument) -> Vec<ColorInformation> {
    let swatch = |index| {
        let span = color_string(document, index).or_else(|| color_vector(document, index))?;
        let ParamValue::Color(color) = ParamValue::parse(document.snippet(span)).ok()? else {
            return None;
        };
        let [red, green, blue] = color.map(|part| part as f32);
        let color = Color {
            red,
            green,
            blue,
            alpha: 1.0,
        };
        Some(ColorInformation {
            range: document.range(span),
            color,
        })
    };
    (0..document.tokens.len())
        .filter_map(swatch)
        .take(MAX_SWATCHES)
        .collect()
}

/// A picked colour as a hex string and as a vector. The form that the script has now comes first.
pub fn presentations(
    document: &TextDocument,
    params: &ColorPresentationParams,
) -> Vec<ColorPresentation> {
    let parts =
        [params.color.red, params.color.green, params.color.blue].map(|part| part.clamp(0.0, 1.0));
    let [red, green, blue] = parts.map(|part| (part * 255.0).round() as u8);
    let [r, g, b] = parts.map(|part| (part * 1000.0).round() / 1000.0);
    let mut labels = [
        format!("\"#{red:02x}{green:02x}{blue:02x}\""),
        format!("({r}, {g}, {b})"),
    ];
    if document.text[document.offset(params.range.start)..].starts_with('(') {
        labels.reverse();
    }
    labels
        .map(|label| ColorPresentation {
            label,
            ..ColorPresentation::default()
        })
        .into()
}

/// Whether the token at `index` opens a string, in a place where a colour might stand.
pub fn may_be_color(document: &TextDocument, index: usize) -> bool {
    let span = document.tokens[index].span;
    let callee = || {
        document.name_at(Some(
            EnclosingCall::around(document, span.range().start)?.callee,
        ))
    };
    document.snippet(span).starts_with(['"', '\''])
        && !document.is_word(index.checked_sub(1), "import")
        && callee().is_none_or(|name| !TEXT_FUNCTIONS.contains(&name))
}

/// The span of the token at `index`, if it is a string that stands for a CSS colour.
fn color_string(document: &TextDocument, index: usize) -> Option<Span> {
    let token = &document.tokens[index];
    let is_text =
        matches!(&token.kind, TokenKind::Text(text) if csscolorparser::parse(text).is_ok());
    (is_text && may_be_color(document, index)).then_some(token.span)
}

/// The span of a vector of three numbers that starts at token `index`, if it is a colour: the
/// default of a param, or directly after `color` or `background` as a call or an argument's name.
fn color_vector(document: &TextDocument, index: usize) -> Option<Span> {
    let tokens = document.tokens.get(index..index + 7)?;
    let kinds = std::array::from_fn(|offset| &tokens[offset].kind);
    let [
        TokenKind::Word("("),
        TokenKind::Number(_),
        TokenKind::Word(","),
        TokenKind::Number(_),
        TokenKind::Word(","),
        TokenKind::Number(_),
        TokenKind::Word(")"),
    ] = kinds
    else {
        return None;
    };
    let back = |steps| index.checked_sub(steps);
    let is_default = document.is_word(back(3), "param") && document.is_word(back(1), "=");
    let is_argument = document
        .name_at(back(2))
        .is_some_and(|name| ["color", "background"].contains(&name))
        && (document.is_word(back(1), "(") || document.is_word(back(1), ":"));
    (is_default || is_argument).then(|| tokens[0].span.to(tokens[6].span))
}
