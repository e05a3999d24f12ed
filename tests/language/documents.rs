//! Every script that users are shown runs, with no error and no warning.

use std::path::Path;

use marcha::diagnostic::limits;
use marcha::eval::{Inputs, Script, builtins};

use crate::{files_under, project};

#[test]
fn scripts_in_the_docs_run() {
    let mut pages = files_under(&project("docs"), "md");
    pages.extend(Some(project("README.md")).filter(|readme| readme.exists()));
    let mut count = 0;
    for page in pages {
        let text = std::fs::read_to_string(&page)
            .unwrap()
            .replace("\r\n", "\n");
        for block in text.split("```sdf\n").skip(1) {
            runs_cleanly(&Script::from_text(
                &page,
                block.split("```").next().unwrap(),
            ));
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn examples_run() {
    for path in files_under(&project("examples"), "sdf") {
        runs_cleanly(&Script::load(&path));
    }
}

#[test]
fn every_example_is_in_the_gallery() {
    let gallery = std::fs::read_to_string(project("docs/gallery.md")).unwrap();
    let examples = project("examples").read_dir().unwrap();
    for path in examples
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        let name = path.file_stem().unwrap().display();
        let picture = format!("screenshots/{name}.png");
        assert!(gallery.contains(&picture), "docs/gallery.md lacks {name}");
        assert!(
            project(&picture).exists(),
            "run `scripts/screenshots {name}`"
        );
    }
}

#[test]
fn each_built_in_has_its_own_name_and_an_example_that_uses_it() {
    for builtin in builtins::all() {
        let name = builtin.name;
        assert_eq!(builtins::names().filter(|other| *other == name).count(), 1);
        assert!(builtin.doc().ends_with('.'), "{name}");
        assert!(builtin.example.contains(&format!("{name}(")), "{name}");
        runs_cleanly(&Script::from_text(Path::new(name), builtin.example));
    }
}

#[test]
fn the_docs_name_every_built_in() {
    let pages = files_under(&project("docs"), "md").into_iter();
    let docs: String = pages
        .map(|page| std::fs::read_to_string(page).unwrap())
        .collect();
    for name in builtins::names() {
        let mentions = [format!("`{name}`"), format!("`{name}(")];
        assert!(
            mentions.iter().any(|mention| docs.contains(mention)),
            "{name}"
        );
    }
}

#[test]
fn the_page_of_limits_states_those_in_the_code_and_no_others() {
    let page = std::fs::read_to_string(project("docs/limits.md")).unwrap();
    let lines: Vec<_> = page.lines().collect();
    let tables = lines.split(|line| line.is_empty());
    let tables = tables.filter(|table| {
        table
            .first()
            .is_some_and(|head| head.starts_with("| Limit |"))
    });
    let row = |line: &&str| line.split(" | ").take(2).collect::<Vec<_>>().join(" | ");
    let mut stated: Vec<_> = tables.flat_map(|table| &table[2..]).map(row).collect();
    let row = |limit: &limits::Limit| format!("| {} | {}", limit.name, limit.amount());
    let mut declared: Vec<_> = limits::ALL.iter().map(row).collect();
    stated.sort();
    declared.sort();
    assert_eq!(stated, declared);

    let source = std::fs::read_to_string(project("src/diagnostic/limits.rs")).unwrap();
    assert_eq!(source.matches(": Limit = ").count(), limits::ALL.len());
}

#[test]
fn the_reference_is_up_to_date() {
    let page = std::fs::read_to_string(project("docs/reference.md")).unwrap();
    assert!(
        page.replace("\r\n", "\n") == builtins::reference::markdown(),
        "renew it with `cargo run -- docs --markdown > docs/reference.md`"
    );
}

fn runs_cleanly(script: &Script) {
    let outcome = script.run(&Inputs::default());
    let faults = outcome
        .diagnostics
        .iter()
        .filter(|each| each.message != "the script shows nothing");
    let report: String = faults
        .map(|each| script.sources().render(each, false))
        .collect();
    assert!(report.is_empty(), "{report}");
}
