//! Signature help. The call around the cursor is found from tokens, since it seldom parses yet.

use lsp_types::{
    Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation,
};

use super::document::TextDocument;
use super::lookup::{self, ParameterInfo, SymbolInfo};
use crate::syntax::TokenKind;

/// A call is looked for no further back than this many tokens, so that a huge list stays cheap.
const MAX_LOOK_BACK: usize = 2000;

/// The innermost call whose brackets hold the cursor.
pub struct EnclosingCall {
    /// The index of the token that names the function.
    pub callee: usize,
    /// How many of its own commas lie between its opening bracket and the cursor.
    commas: usize,
    /// The index of the first token of the argument at the cursor.
    argument: usize,
}

impl EnclosingCall {
    /// Scans back from byte `offset` for an unclosed `(` that follows a name on the same line.
    pub fn around(document: &TextDocument, offset: usize) -> Option<Self> {
        let end = document
            .tokens
            .partition_point(|token| token.span.range().end <= offset);
        let (mut depth, mut commas, mut argument) = (0, 0, None);
        for index in (0..end).rev().take(MAX_LOOK_BACK) {
            match document.tokens[index].kind {
                TokenKind::Word(")" | "]" | "}") => depth += 1,
                TokenKind::Word("(" | "[" | "{") if depth > 0 => depth -= 1,
                TokenKind::Word(",") if depth == 0 => {
                    commas += 1;
                    argument.get_or_insert(index + 1);
                }
                TokenKind::Word("(")
                    if document.name_at(index.checked_sub(1)).is_some()
                        && !document.tokens[index].starts_line =>
                {
                    return Some(Self {
                        callee: index - 1,
                        commas,
                        argument: argument.unwrap_or(index + 1),
                    });
                }
                // The commas so far were those of a vector or a list.
                TokenKind::Word("(" | "[") => (commas, argument) = (0, None),
                TokenKind::Word("{") => return None,
                _ => {}
            }
        }
        None
    }

    /// The name of the argument at the cursor, if it is written as `name: value`.
    pub fn argument_name<'a>(&self, document: &'a TextDocument) -> Option<&'a str> {
        document
            .name_at(Some(self.argument))
            .filter(|_| document.is_word(Some(self.argument + 1), ":"))
    }

    /// The index of the argument at the cursor. In `a.f(b)`, `a` has index 0, unless it is a
    /// module.
    fn place(&self, document: &TextDocument) -> usize {
        let is_method = document.is_word(self.callee.checked_sub(1), ".")
            && lookup::module_before(document, self.callee - 1).is_none();
        self.commas + usize::from(is_method)
    }
}

/// All overloads of the called function. The first with a parameter for the cursor is active.
pub fn signature_help(document: &TextDocument, offset: usize) -> Option<SignatureHelp> {
    let call = EnclosingCall::around(document, offset)?;
    let symbol =
        lookup::symbol_at(document, call.callee).filter(|symbol| !symbol.overloads.is_empty())?;
    let (name, place) = (document.name_at(Some(call.callee))?, call.place(document));
    let active = |overload: &[ParameterInfo]| match call.argument_name(document) {
        Some(name) => overload.iter().position(|parameter| parameter.name == name),
        None => (overload
            .iter()
            .take(place)
            .position(|parameter| parameter.is_variadic))
        .or((place < overload.len()).then_some(place)),
    };
    let fitting = symbol
        .overloads
        .iter()
        .position(|overload| active(overload).is_some())
        .unwrap_or(0);
    let signatures = symbol
        .overloads
        .iter()
        .map(|overload| SignatureInformation {
            active_parameter: active(overload).map(|index| index as u32),
            ..signature(name, overload, &symbol)
        });
    Some(SignatureHelp {
        signatures: signatures.collect(),
        active_signature: Some(fitting as u32),
        active_parameter: active(&symbol.overloads[fitting]).map(|index| index as u32),
    })
}

fn signature(name: &str, overload: &[ParameterInfo], symbol: &SymbolInfo) -> SignatureInformation {
    let (mut label, mut parameters) = (format!("{name}("), Vec::new());
    let units = |label: &str| label.encode_utf16().count() as u32;
    for parameter in overload {
        label += if parameters.is_empty() { "" } else { ", " };
        let start = units(&label);
        label += &parameter.name;
        label += if parameter.is_variadic { "…" } else { "" };
        parameters.push(ParameterInformation {
            label: ParameterLabel::LabelOffsets([start, units(&label)]),
            documentation: Some(Documentation::String(parameter.note.clone())),
        });
    }
    SignatureInformation {
        label: label + ")",
        documentation: Some(Documentation::MarkupContent(lookup::markdown(
            symbol.doc.clone(),
        ))),
        parameters: Some(parameters),
        active_parameter: None,
    }
}
