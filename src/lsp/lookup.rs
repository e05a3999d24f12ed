//! What a name means: for hovering, for going to its definition, and for help with its call.

use lsp_types::{Hover, HoverContents, Location, MarkupContent, MarkupKind, Range, Url};

use super::document::Document;
use super::names::{Definition, EVERYWHERE, Role};
use crate::eval::builtins::{self, Builtin, CONSTANTS, Need};
use crate::output::folder_of;

/// All that can be told of a name.
pub struct Meaning {
    /// As code.
    pub declaration: String,
    /// As Markdown.
    pub doc: String,
    pub location: Option<Location>,
    /// The ways to call it.
    pub forms: Vec<Vec<Parameter>>,
}

pub struct Parameter {
    pub name: String,
    /// Its type or its default.
    pub note: String,
    /// It takes all the unnamed arguments from its place on.
    pub many: bool,
}

pub fn hover(document: &Document, offset: usize) -> Option<Hover> {
    let index = document.token_at(offset)?;
    Some(Hover {
        contents: HoverContents::Markup(meaning(document, index)?.markup()),
        range: Some(document.range(document.tokens[index].span)),
    })
}

/// On an import, it is the imported file.
pub fn definition(document: &Document, offset: usize) -> Option<Location> {
    let holds_cursor = |found: &&Definition| found.declaration.range().contains(&offset);
    let mut imports = document.definitions.iter().filter(holds_cursor);
    match imports.find_map(|found| imported(document, found)) {
        Some(module) => Some(Location::new(module.uri, Range::default())),
        None => meaning(document, document.token_at(offset)?)?.location,
    }
}

/// The meaning of the token at `index`, if that is a name.
pub fn meaning(document: &Document, index: usize) -> Option<Meaning> {
    let name = document.name_at(Some(index))?;
    let is_called = document.is_word(Some(index + 1), "(");
    if document.is_word(index.checked_sub(1), ".") {
        if let Some(module) = module_before(document, index - 1) {
            let member = |found: &&Definition| found.name.text == name && found.scope == EVERYWHERE;
            let members = module.definitions.iter().filter(member);
            return members
                .max_by_key(|found| found.is_function() == is_called)
                .map(|found| Meaning::defined(&module, found));
        }
        if !is_called {
            return None;
        }
    }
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
            Some(Meaning::built_in(builtin))
        }
        (Some(own), _) => Some(Meaning::defined(document, own)),
        (None, Some(builtin)) => Some(Meaning::built_in(builtin)),
        (None, None) => CONSTANTS
            .iter()
            .find(|constant| constant.name == name)
            .map(|constant| Meaning {
                declaration: name.to_owned(),
                doc: constant.doc.to_owned(),
                location: None,
                forms: Vec::new(),
            }),
    }
}

/// The file that the name before the dot at index `dot` stands for, if it is an import's.
pub fn module_before(document: &Document, dot: usize) -> Option<Document> {
    let name = document.name_at(dot.checked_sub(1))?;
    let offset = document.tokens[dot].span.range().start;
    imported(document, resolve(document, name, offset, false)?)
}

impl Meaning {
    pub fn built_in(builtin: &Builtin) -> Self {
        let describe = |parameter: &builtins::Parameter| Parameter {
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
            many: parameter.need == Need::Many,
        };
        Self {
            declaration: builtin.signatures().collect::<Vec<_>>().join("\n"),
            doc: format!("{}\n\n{}", builtin.doc(), fenced(builtin.example)),
            location: None,
            forms: (builtin.forms.iter())
                .map(|form| form.parameters.iter().map(describe).collect())
                .collect(),
        }
    }

    /// The comment above a declaration is its documentation.
    pub fn defined(document: &Document, found: &Definition) -> Self {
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
        let mut forms = Vec::new();
        if let Role::Function(parameters) = &found.role {
            let describe = |(name, span): &(String, _)| Parameter {
                name: name.clone(),
                note: document.snippet(*span).to_owned(),
                many: false,
            };
            forms.push(parameters.iter().map(describe).collect());
        }
        Self {
            declaration: first_line[..first_line.floor_char_boundary(200)]
                .trim_end_matches([' ', '{'])
                .to_owned(),
            doc: comments.join("\n"),
            location: Some(Location::new(
                Url::clone(&document.uri),
                document.range(found.name.span),
            )),
            forms,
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

/// In the innermost scope that has the name: the last definition before `offset`, or else the first.
fn resolve<'a>(
    document: &'a Document,
    name: &str,
    offset: usize,
    is_called: bool,
) -> Option<&'a Definition> {
    let fits = |found: &&Definition| {
        found.name.text == name && (found.scope.start..=found.scope.end).contains(&offset)
    };
    document
        .definitions
        .iter()
        .filter(fits)
        .min_by_key(|found| {
            let start = found.name.span.range().start;
            // In `a = a + 1`, the second `a` is the earlier one.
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

fn imported(document: &Document, found: &Definition) -> Option<Document> {
    match &found.role {
        Role::Module(path) => Document::read(&folder_of(&document.path()).join(path)),
        _ => None,
    }
}
