//! Finds what a name refers to: for hover, go to definition, signature help and completion.

use lsp_types::{Hover, HoverContents, Location, MarkupContent, MarkupKind, Range, Url};

use super::document::TextDocument;
use super::names::{DefinitionKind, FILE_SCOPE, NameDefinition};
use crate::eval::builtins::{self, Builtin, CONSTANTS, Need};
use crate::host::files::folder_of;

/// A declaration is quoted up to this many bytes, since a generated line can be huge.
const MAX_DECLARATION_BYTES: usize = 200;

/// What the editor can show about a name: a built-in, a constant or one of the script's own.
pub struct SymbolInfo {
    /// Its signatures, or the first line of its definition, as script text.
    pub declaration: String,
    /// Its documentation, as Markdown.
    pub doc: String,
    /// Where a script defines it.
    pub location: Option<Location>,
    /// The parameters of each way to call it. It is empty if the name is no function.
    pub overloads: Vec<Vec<ParameterInfo>>,
}

pub struct ParameterInfo {
    pub name: String,
    /// Its type or its default.
    pub note: String,
    /// Whether it takes all the unnamed arguments from its position on.
    pub is_variadic: bool,
}

pub fn hover(document: &TextDocument, offset: usize) -> Option<Hover> {
    let index = document.token_at(offset)?;
    Some(Hover {
        contents: HoverContents::Markup(symbol_at(document, index)?.markup()),
        range: Some(document.range(document.tokens[index].span)),
    })
}

/// Where the name at byte `offset` is defined. On an `import`, that is the imported file.
pub fn definition(document: &TextDocument, offset: usize) -> Option<Location> {
    let holds_cursor = |found: &&NameDefinition| found.declaration.range().contains(&offset);
    let mut imports = document.definitions.iter().filter(holds_cursor);
    match imports.find_map(|found| imported(document, found)) {
        Some(module) => Some(Location::new(module.uri, Range::default())),
        None => symbol_at(document, document.token_at(offset)?)?.location,
    }
}

/// What the token at `index` refers to, if it is a name.
pub fn symbol_at(document: &TextDocument, index: usize) -> Option<SymbolInfo> {
    let name = document.name_at(Some(index))?;
    let is_called = document.is_word(Some(index + 1), "(");
    if document.is_word(index.checked_sub(1), ".") {
        if let Some(module) = module_before(document, index - 1) {
            let member =
                |found: &&NameDefinition| found.name.text == name && found.scope == FILE_SCOPE;
            let members = module.definitions.iter().filter(member);
            return members
                .max_by_key(|found| found.is_function() == is_called)
                .map(|found| SymbolInfo::defined(&module, found));
        }
        // A field, such as the `x` of `p.x`.
        if !is_called {
            return None;
        }
    }
    // The name of an argument.
    if document.is_word(Some(index + 1), ":") {
        return None;
    }
    let own = resolve(
        document,
        name,
        document.tokens[index].span.range().start,
        is_called,
    );
    let builtin = builtins::all().find(|builtin| builtin.name == name);
    match (own, builtin) {
        // After `box = box(1)`, a call still finds the function.
        (Some(own), Some(builtin)) if is_called && !own.is_function() => {
            Some(SymbolInfo::built_in(builtin))
        }
        (Some(own), _) => Some(SymbolInfo::defined(document, own)),
        (None, Some(builtin)) => Some(SymbolInfo::built_in(builtin)),
        (None, None) => CONSTANTS
            .iter()
            .find(|constant| constant.name == name)
            .map(|constant| SymbolInfo {
                declaration: name.to_owned(),
                doc: constant.doc.to_owned(),
                location: None,
                overloads: Vec::new(),
            }),
    }
}

/// If the name before the dot at token `dot` is that of an import, reads the imported file.
pub fn module_before(document: &TextDocument, dot: usize) -> Option<TextDocument> {
    let name = document.name_at(dot.checked_sub(1))?;
    let offset = document.tokens[dot].span.range().start;
    imported(document, resolve(document, name, offset, false)?)
}

impl SymbolInfo {
    pub fn built_in(builtin: &Builtin) -> Self {
        let describe = |parameter: &builtins::Parameter| ParameterInfo {
            name: parameter.name.to_string(),
            note: match &parameter.default {
                Some(default) => format!(
                    "{}; {} if left out",
                    parameter.expects,
                    default.trim_end_matches(".0")
                ),
                None if parameter.need == Need::Optional => {
                    format!("{}; optional", parameter.expects)
                }
                None => parameter.expects.to_owned(),
            },
            is_variadic: parameter.need == Need::Many,
        };
        Self {
            declaration: builtin.signatures().collect::<Vec<_>>().join("\n"),
            doc: format!("{}\n\n{}", builtin.doc(), fenced(builtin.example)),
            location: None,
            overloads: (builtin.forms.iter())
                .map(|form| form.parameters.iter().map(describe).collect())
                .collect(),
        }
    }

    /// Describes a name that a script defines. The comment above it is its documentation.
    pub fn defined(document: &TextDocument, found: &NameDefinition) -> Self {
        let first_line = document
            .snippet(found.declaration)
            .lines()
            .next()
            .unwrap_or("");
        let before = &document.text[..found.declaration.range().start];
        fn comment(line: &str) -> Option<&str> {
            let line = line.trim();
            (line.strip_prefix('#').or(line.strip_prefix("//"))).map(str::trim)
        }
        let mut comments: Vec<_> = before.rsplit('\n').skip(1).map_while(comment).collect();
        comments.reverse();
        let mut overloads = Vec::new();
        if let DefinitionKind::Function(parameters) = &found.kind {
            let describe = |(name, span): &(String, _)| ParameterInfo {
                name: name.clone(),
                note: document.snippet(*span).to_owned(),
                is_variadic: false,
            };
            overloads.push(parameters.iter().map(describe).collect());
        }
        Self {
            declaration: first_line[..first_line.floor_char_boundary(MAX_DECLARATION_BYTES)]
                .trim_end_matches([' ', '{'])
                .to_owned(),
            doc: comments.join("\n"),
            location: Some(Location::new(
                Url::clone(&document.uri),
                document.range(found.name.span),
            )),
            overloads,
        }
    }

    pub fn markup(&self) -> MarkupContent {
        markdown(format!("{}\n\n{}", fenced(&self.declaration), self.doc))
    }
}

pub fn markdown(value: String) -> MarkupContent {
    MarkupContent {
        kind: MarkupKind::Markdown,
        value,
    }
}

fn fenced(code: &str) -> String {
    format!("~~~marcha\n{code}\n~~~")
}

/// The definition that `name` refers to at byte `offset`. A call prefers a function. After that,
/// the innermost scope wins, and in it the last definition before `offset`, or else the first after
/// it.
fn resolve<'a>(
    document: &'a TextDocument,
    name: &str,
    offset: usize,
    is_called: bool,
) -> Option<&'a NameDefinition> {
    let fits = |found: &&NameDefinition| {
        found.name.text == name && (found.scope.start..=found.scope.end).contains(&offset)
    };
    document
        .definitions
        .iter()
        .filter(fits)
        .min_by_key(|found| {
            let start = found.name.span.range().start;
            // In `a = a + 1`, the second `a` refers to an earlier definition, not to this one.
            let is_pending = start < offset
                && found.declaration == found.name.span.to(found.declaration)
                && found.declaration.range().contains(&offset);
            let is_ahead = start > offset || is_pending;
            (
                is_called && !found.is_function(),
                found.scope.len(),
                is_ahead,
                start.abs_diff(offset),
            )
        })
}

fn imported(document: &TextDocument, found: &NameDefinition) -> Option<TextDocument> {
    match &found.kind {
        DefinitionKind::Module(path) => TextDocument::read(&folder_of(&document.path()).join(path)),
        _ => None,
    }
}
