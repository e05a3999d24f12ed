//! Completion: all that could stand at the cursor. The editor filters it by what has been typed.

use std::collections::HashSet;

use lsp_types::{CompletionItem, CompletionItemKind as ItemKind, Documentation};

use super::calls::EnclosingCall;
use super::colors;
use super::document::TextDocument;
use super::lookup::{self, SymbolInfo};
use super::names::{DefinitionKind, FILE_SCOPE, NameDefinition};
use crate::eval::builtins::{self, CONSTANTS};
use crate::syntax::{KEYWORDS, TokenKind};

/// At most this many of a script's own names are offered. A generated script can define far more.
const MAX_NAMES: usize = 2000;

pub fn complete(document: &TextDocument, offset: usize) -> Vec<CompletionItem> {
    let tokens = &document.tokens;
    // The index of the last token that starts before the cursor.
    let mut before = tokens
        .partition_point(|token| token.span.range().start < offset)
        .checked_sub(1);
    let gap_start = before
        .map_or(0, |index| tokens[index].span.range().end)
        .min(offset);
    let gap = document.text[gap_start..offset]
        .rsplit('\n')
        .next()
        .unwrap_or("");
    // Only blanks and comments lie between tokens, so the cursor is in a comment.
    if gap.contains(['#', '/']) {
        return Vec::new();
    }
    if let Some(index) = before.filter(|_| gap_start == offset) {
        match &tokens[index].kind {
            TokenKind::Text(_) | TokenKind::Invalid if colors::may_be_color(document, index) => {
                return color_names();
            }
            TokenKind::Text(_)
            | TokenKind::Invalid
            | TokenKind::Number(_)
            | TokenKind::Word("..") => {
                return Vec::new();
            }
            TokenKind::Word(word) if !KEYWORDS.contains(word) => {}
            // This is the word that is being typed, so the context is the token before it.
            _ => before = index.checked_sub(1),
        }
    }

    let is_visible =
        |found: &NameDefinition| (found.scope.start..=found.scope.end).contains(&offset);
    let functions = builtins::all().map(|builtin| {
        described(
            builtin.name,
            ItemKind::FUNCTION,
            &SymbolInfo::built_in(builtin),
        )
    });
    let mut items = Vec::new();
    if let Some(dot) = before.filter(|&index| document.is_word(Some(index), ".")) {
        if let Some(module) = lookup::module_before(document, dot) {
            return defined(&module, |found| found.scope == FILE_SCOPE);
        }
        items = defined(document, |found| is_visible(found) && found.is_function());
        items.extend(functions);
    } else {
        if document.is_word(before, "(") || document.is_word(before, ",") {
            items = argument_names(document, offset);
        }
        items.extend(defined(document, is_visible));
        items.extend(functions);
        items.extend(CONSTANTS.iter().map(|constant| CompletionItem {
            detail: Some(constant.doc.to_owned()),
            ..item(constant.name, ItemKind::CONSTANT)
        }));
        items.extend(
            KEYWORDS
                .iter()
                .map(|keyword| item(keyword, ItemKind::KEYWORD)),
        );
    }
    // The script's own names come before the built-ins, and so hide them here.
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert((item.label.clone(), item.kind == Some(ItemKind::FUNCTION))));
    items
}

/// The `wanted` names that `document` defines. A function and a variable may share a name.
fn defined(
    document: &TextDocument,
    wanted: impl Fn(&NameDefinition) -> bool,
) -> Vec<CompletionItem> {
    let describe = |found: &NameDefinition| {
        let kind = match found.kind {
            DefinitionKind::Variable => ItemKind::VARIABLE,
            DefinitionKind::Function(_) => ItemKind::FUNCTION,
            DefinitionKind::Module(_) => ItemKind::MODULE,
        };
        described(
            &found.name.text,
            kind,
            &SymbolInfo::defined(document, found),
        )
    };
    let mut seen = HashSet::new();
    let found = (document.definitions.iter())
        .filter(|found| wanted(found) && seen.insert((&found.name.text, found.is_function())));
    found.take(MAX_NAMES).map(describe).collect()
}

/// `name:` for each parameter of the call around the cursor.
fn argument_names(document: &TextDocument, offset: usize) -> Vec<CompletionItem> {
    let symbol = EnclosingCall::around(document, offset)
        .and_then(|call| lookup::symbol_at(document, call.callee));
    let parameters = symbol
        .into_iter()
        .flat_map(|symbol| symbol.overloads)
        .flatten();
    let named = parameters
        .filter(|parameter| !parameter.is_variadic)
        .map(|parameter| CompletionItem {
            detail: Some(parameter.note),
            ..item(&format!("{}:", parameter.name), ItemKind::FIELD)
        });
    named.collect()
}

fn color_names() -> Vec<CompletionItem> {
    let describe = |(name, [red, green, blue]): (&str, &[u8; 3])| CompletionItem {
        // Editors make a swatch of this.
        documentation: Some(Documentation::String(format!(
            "#{red:02x}{green:02x}{blue:02x}"
        ))),
        ..item(name, ItemKind::COLOR)
    };
    let colors = csscolorparser::NAMED_COLORS.entries();
    colors
        .map(|(name, color)| describe((name.as_str(), color)))
        .collect()
}

fn described(name: &str, kind: ItemKind, symbol: &SymbolInfo) -> CompletionItem {
    CompletionItem {
        detail: symbol.declaration.lines().next().map(str::to_owned),
        documentation: Some(Documentation::MarkupContent(lookup::markdown(
            symbol.doc.clone(),
        ))),
        ..item(name, kind)
    }
}

fn item(label: &str, kind: ItemKind) -> CompletionItem {
    CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        ..CompletionItem::default()
    }
}
