//! What all notations share: how one is chosen, and conversion.

use std::fs;
use std::path::{Path, PathBuf};

use marcha::diagnostic::SourceId;
use marcha::eval::{Inputs, Script};
use marcha::syntax::{self, Notation};

use crate::common::Folder;
use crate::{TestNotation, run_and_convert};

fn examples(folder: &str) -> Vec<(PathBuf, Notation, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let read = |path: PathBuf| {
        let (notation, text) = (
            Notation::of_extension(&path)?,
            fs::read_to_string(&path).ok()?,
        );
        Some((path, notation, text))
    };
    let entries = folder.read_dir().unwrap();
    let found: Vec<_> = entries
        .filter_map(|entry| read(entry.unwrap().path()))
        .collect();
    assert!(found.len() >= 4);
    found
}

#[test]
fn examples_run_and_convert() {
    for (path, ..) in examples("examples/notations") {
        let script = Script::load(&path);
        run_and_convert(&script);
        let is_parts = path.ends_with("rooms.scripty");
        assert!(
            is_parts || script.run(&Inputs::default()).diagnostics.is_empty(),
            "{path:?}"
        );
    }
}

#[test]
fn content_decides() {
    for (path, notation, text) in [examples("examples"), examples("examples/notations")].concat() {
        let found = Notation::of(Path::new("a.str"), &text, SourceId::default());
        assert_eq!(found, Ok(notation), "{path:?}");
    }
    TestNotation("txt").fails("a = (1", "", "--notation");
    TestNotation("txt").fails("a = Box(1, 1, 1); paint();", "", "scripty or holloray");
}

#[test]
fn a_printed_tree_parses_to_itself() {
    let tricky = r#"a = -(1 + 2) * (-3)^2^(1 / 2) - (4 - 5) + (2^3)^4; b is (a < 1) == !(true || false)
        (fn(k = 1) => k)(2); (a.b)(1); (if a { 1 } else { 2 }).f("\"\\\n#{"); when a { c += [1e-9, 30deg][0] }
        property m = 0.0; property n: integer = 1; param q = 1 in 0..2 step 1; import "a b.sdf" as a"#;
    let texts = examples("examples").into_iter().map(|each| each.2);
    for text in texts.chain([tricky.to_owned()]) {
        let first = syntax::parse(&text, SourceId::default());
        let printed = syntax::print(&first.statements);
        let second = syntax::parse(&printed, SourceId::default());
        assert_eq!(
            (first.errors.len(), second.errors.len()),
            (0, 0),
            "{printed}"
        );
        assert_eq!(
            syntax::dump(&first.statements),
            syntax::dump(&second.statements)
        );
    }
}

#[test]
fn the_flag_chooses_for_every_command() {
    let folder = Folder::with("init(24, 16); a = CUBE(2); println(\"a\\\"b\"); paint();");
    let with_flag = |command: &str| {
        let arguments = format!("{command} a.sdf --notation holloray");
        folder.run(&arguments).succeeded().stdout
    };
    folder.run("check a.sdf").exited_with(1);
    folder.run("convert a.sdf").exited_with(1);
    assert_eq!(with_flag("check"), "a\"b\n");
    assert!(with_flag("check --ast").starts_with("call\n  name picture_size"));
    assert!(with_flag("measure").contains("volume"));
    let converted = with_flag("convert");
    assert!(
        converted.contains("fn CUBE") && !converted.contains("TORUS"),
        "{converted}"
    );
    folder.save("b.sdf", converted);
    with_flag("render --view normals");
    assert_eq!(folder.run("render b.sdf --view normals").stdout, "a\"b\n");
    let [first, second] = ["a.png", "b.png"].map(|name| folder.bytes(name));
    assert_eq!(first[16..24], [0, 0, 0, 24, 0, 0, 0, 16]);
    assert!(first == second);
}

#[test]
fn long_sums_run_and_convert() {
    for (extension, start) in [("scripty", ""), ("holloray", ""), ("geodesic", "define ")] {
        let text = format!("{start}a = {}1;", "1 + ".repeat(50_000));
        run_and_convert(&TestNotation(extension).script(&text));
    }
}
