//! The reference, written from the declarations.

use std::fmt::Write;

use super::constants::CONSTANTS;
use super::registry::{GROUPS, all};
use crate::eval::call::Builtin;

/// The columns of a page for a terminal.
const WIDTH: usize = 88;

/// The whole of `docs/reference.md`.
pub fn markdown() -> String {
    let mut page = String::from(
        "# Reference\n\n\
         Every built-in function and constant. `marcha docs NAME` prints one, and \
         `marcha docs --markdown > docs/reference.md` renews this page.\n\n\
         `a.f(b)` means `f(a, b)`. A `?` marks an argument that may be left out, a `:` one \
         that is optional and must be named, and `…` any number of them. \
         [The language](language.md) explains the rest.\n\n\
         | Group | Functions |\n| --- | --- |\n",
    );
    for group in GROUPS {
        let link = |builtin: &Builtin| format!("[`{0}`](#{0})", builtin.name);
        let links: Vec<_> = group.builtins.iter().map(link).collect();
        _ = writeln!(page, "| {} | {} |", group.title, links.join(" "));
    }
    for group in GROUPS {
        _ = writeln!(page, "\n## {}", group.title);
        for builtin in group.builtins {
            let forms: Vec<_> = builtin
                .signatures()
                .map(|form| format!("`{form}`"))
                .collect();
            let (name, forms, doc, example) = (
                builtin.name,
                forms.join(", "),
                builtin.doc(),
                builtin.example,
            );
            _ = writeln!(
                page,
                "\n### {name}\n\n{forms}\n\n{doc}\n\n```sdf\n{example}\n```"
            );
        }
    }
    page += "\n## Constants\n\n| Name | Value |\n| --- | --- |\n";
    for constant in CONSTANTS {
        _ = writeln!(page, "| `{}` | {} |", constant.name, constant.doc);
    }
    page
}

/// All names by group, for a terminal.
pub fn index() -> String {
    let constants = (
        "Constants",
        CONSTANTS.iter().map(|constant| constant.name).collect(),
    );
    let groups = GROUPS.iter().map(|group| {
        (
            group.title,
            group.builtins.iter().map(|builtin| builtin.name).collect(),
        )
    });
    let section =
        |(title, names): (&str, Vec<&str>)| format!("{title}\n{}\n", wrapped(&names.join(" ")));
    groups.chain([constants]).map(section).collect::<String>()
        + "\n`marcha docs NAME` tells of one."
}

/// The page of one function or constant, for a terminal.
pub fn page(name: &str) -> Option<String> {
    if let Some(constant) = CONSTANTS.iter().find(|constant| constant.name == name) {
        return Some(format!("{name}\n\n{}", wrapped(constant.doc)));
    }
    let builtin = all().find(|builtin| builtin.name == name)?;
    let forms: Vec<_> = builtin.signatures().collect();
    let mut arguments: Vec<String> = Vec::new();
    for parameter in builtin.forms.iter().flat_map(|form| form.parameters) {
        let line = format!("    {}: {}", parameter.name, parameter.expects);
        if !arguments.contains(&line) {
            arguments.push(line);
        }
    }
    Some(format!(
        "{}\n\n{}\n\nArguments\n{}\n\nExample\n    {}",
        forms.join("\n"),
        wrapped(&builtin.doc()),
        arguments.join("\n"),
        builtin.example.replace('\n', "\n    ")
    ))
}

fn wrapped(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => _ = write!(line, " {word}"),
            _ => lines.push(format!("    {word}")),
        }
    }
    lines.join("\n")
}
