//! How people really save and paste scripts, and their usual mistakes, in all five notations.

use std::fs;

use marcha::eval::{Inputs, Script};
use unicode_normalization::UnicodeNormalization;

use crate::TestNotation;
use crate::common::Folder;

const SDF: TestNotation = TestNotation("sdf");
const SCRIPTY: TestNotation = TestNotation("scripty");
const LATTICE: TestNotation = TestNotation("lattice");
const HOLLORAY: TestNotation = TestNotation("holloray");
const GEODESIC: TestNotation = TestNotation("geodesic");

/// Each has a comment on its first line, and uses `höhe` below the line that declares it.
const PROGRAMS: [(TestNotation, &str); 5] = [
    (
        SDF,
        "# café\nhöhe = 2\nhöhe -= 1\nsphere(höhe * 3 - 4 / 2).color(\"red\")\n",
    ),
    (
        SCRIPTY,
        "# café\nhöhe = 2;\nprint(\"é\", Vector(0, 0, 0) -> Vector(1, 1, 1));\na = Sphere(höhe * 3 - 4 / 2);\n",
    ),
    (
        LATTICE,
        "{ café }\nsolid A(höhe)\nx <= höhe * 3 - 4 / 2;\nlattice(0, 0, 0, 9, 9, 9, 2, 2, 2) begin\ninsert(A(1)); end\n",
    ),
    (
        HOLLORAY,
        "// café\nhöhe = 2;\nprintln(\"é\", 1 <= 2);\na = SPHERE(höhe * 3 - 4 / 2); paint();\n",
    ),
    (
        GEODESIC,
        "# café\ndefine höhe = 2;\ncurve c = (t, höhe * 3 - 4 / 2), t : [0, 1];\npoint P = c'(0);\n",
    ),
];

fn lattice(statements: &str) -> String {
    format!("solid A(r) x < r; lattice(0, 0, 0, 1, 1, 1, 2, 2, 2) begin {statements} end")
}

fn ways_of_saving(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let legacy = |text: &str| text.chars().map(|latin| latin as u8).collect::<Vec<_>>();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let (comment, code) = text.split_at(text.find('\n').unwrap());
    vec![
        text.trim_end().into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace('\n', " \u{200e}\n").into(),
        format!("{text}\x1a").into(),
        legacy(text),
        [legacy(comment), code.into()].concat(),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        windows.into(),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_program_and_places() {
    let root = Folder::empty();
    let folder = root.path("mes modèles (2) Проекты");
    fs::create_dir(&folder).unwrap();
    for (notation, text) in PROGRAMS {
        let path = folder
            .join("球 1")
            .with_extension(notation.0.to_uppercase());
        let load = |bytes| {
            fs::write(&path, bytes).unwrap();
            Script::load(&path)
        };
        for bytes in ways_of_saving(text) {
            let script = load(bytes);
            assert_eq!(script.faults(), []);
            assert_eq!(script.ast_dump(), notation.script(text).ast_dump());
        }
        let broken = text.replace("höhe * 3", "höhe * größe");
        let (before, _) = broken.split_once("größe").unwrap();
        let line = before.lines().count();
        let column = before.lines().last().unwrap().chars().count() + 1;
        for bytes in ways_of_saving(&broken) {
            let script = load(bytes);
            let place = script.sources().locate(script.faults()[0].span.unwrap());
            assert_eq!(
                place.to_string(),
                format!("{}:{line}:{column}", path.display())
            );
        }
    }
}

#[test]
fn pasted_characters_mean_what_they_look_like() {
    let swaps = [
        ("-", "–"),
        ("-", "—"),
        ("-", "−"),
        ("* 3", "× 3"),
        ("* 3", "· 3"),
        ("/ 2", "÷ 2"),
        ("<=", "≤"),
        ("\"", "”"),
        ("'", "’"),
    ];
    for (notation, text) in PROGRAMS {
        let clean = notation.script(text).ast_dump();
        let decomposed: String = "höhe * 3".nfd().collect();
        for (plain, pasted) in swaps.into_iter().chain([("höhe * 3", &*decomposed)]) {
            let script = notation.script(&text.replace(plain, pasted));
            assert_eq!(script.faults(), [], "{pasted} in {text}");
            assert_eq!(script.ast_dump(), clean, "{pasted} in {text}");
        }
        for name in ["высота", "高さ", "ऊँचाई", "क्षेत्र"] {
            notation.run(&text.replace("höhe", name));
        }
        notation.fails(&text.replace("* 3", "* 3²"), "²", "write `^2`");
    }
    GEODESIC.fails("define a = 2π;", "π", "did you mean `pi`?");
}

#[test]
fn a_decimal_comma_is_named() {
    for (notation, text, marked) in [
        (SCRIPTY, "a = 1,5;", ","),
        (SCRIPTY, "a = Sphere(1,5);", "Sphere"),
        (HOLLORAY, "a = 1,5;", ","),
        (
            HOLLORAY,
            "a = CUBE(1); a.translate(-1,5, 0, 0);",
            "translate",
        ),
        (LATTICE, &lattice("a = 1,5;"), ","),
        (LATTICE, &lattice("insert(A(1,5));"), "A"),
        (GEODESIC, "define a = 1,5;", ","),
        (GEODESIC, "point P = (0,5, 1,5, 2);", "(0,5, 1,5, 2)"),
    ] {
        notation.fails(text, marked, "write 1.5, not 1,5");
    }
}

#[test]
fn an_unclosed_bracket_points_at_its_opener() {
    for (notation, text, opener) in [
        (SCRIPTY, "a = Group([Sphere(1));", "["),
        (SCRIPTY, "while true {\na = 1;", "{"),
        (HOLLORAY, "a = (1 + 2;\nb = 1;", "("),
        (LATTICE, &lattice("while (1 < 2) begin"), "begin"),
        (GEODESIC, "curve c = (cos t, sin t, t : [0, 1];", "("),
        (GEODESIC, "define a = (1 + [2);", "["),
    ] {
        notation.fails(text, opener, "never closed");
    }
}

#[test]
fn one_run_reports_several_errors() {
    for (notation, text) in [
        (SCRIPTY, "a = * 1;\nb = Sphear(1);\nc = Box(1);"),
        (HOLLORAY, "a = * 1;\nb = SPHEAR(1);\nc = BOX(1);"),
        (LATTICE, &lattice("a = * 1;\ninsert(B(1));\ninsert(A());")),
        (GEODESIC, "define a = );\ndefine b = q;\npoint c = 1;"),
    ] {
        let script = notation.script(text);
        let spans = script.faults().iter().filter_map(|fault| fault.span);
        let mut lines: Vec<_> = spans
            .map(|span| script.sources().locate(span).line)
            .collect();
        lines.dedup();
        assert_eq!(lines, [1, 2, 3], "{text}");
    }
}

#[test]
fn bad_values_are_located_in_the_users_text() {
    for (notation, text, marked, words) in [
        (SCRIPTY, "a = 1 / 0;", "/", "division by zero"),
        (
            SCRIPTY,
            "a = Sphere(-1);",
            "Sphere(-1)",
            "of `Sphere` must be 0 or more",
        ),
        (SCRIPTY, "a = Sphere(1e200 * 1e200);", "*", "too large"),
        (
            SCRIPTY,
            "a = Sphere(\"big\");",
            "Sphere(\"big\")",
            "must be a number",
        ),
        (
            SCRIPTY,
            "Sphere(1).scale(0);",
            "scale(0)",
            "further from zero",
        ),
        (
            SCRIPTY,
            "v = Vector(0, 0, 0); Sphere(1).rotate(v, 9);",
            "rotate(v, 9)",
            "direction",
        ),
        (HOLLORAY, "a = 1 % 0;", "%", "division by zero"),
        (
            HOLLORAY,
            "a = BOX(1, -1, 1);",
            "BOX(1, -1, 1)",
            "`y` of `BOX` must be 0 or more",
        ),
        (
            HOLLORAY,
            "CUBE(1).scale(1, 0, 1);",
            "scale(1, 0, 1)",
            "further from zero",
        ),
        (
            LATTICE,
            &lattice("a = fmod(1, 0);"),
            "fmod(1, 0)",
            "division by zero",
        ),
        (
            LATTICE,
            &lattice("insert(scale(A(1), 0, 1, 1));"),
            "0",
            "further from zero",
        ),
        (GEODESIC, "define a = 1 / 0;", "1 / 0", "division by zero"),
        (GEODESIC, "grid g : [0, 1], 0;", "0", "at least 1"),
    ] {
        notation.fails(text, marked, words);
    }
}

#[test]
fn runaway_programs_end_at_a_named_limit() {
    let brackets = "(".repeat(100_000);
    let grids: String = (0..2001)
        .map(|n| format!("grid g{n} : [0, 1], 1;"))
        .collect();
    let sum: String = (0..2001).map(|n| format!("+ g{n}")).collect();
    let variables: String = (0..101).map(|n| format!(", v{n}")).collect();
    let (half, _) = sum.split_once("+ g1000").unwrap();
    let many = format!(
        "{grids} define a = 0 {half}; define b = 0 {};",
        "+ a".repeat(5_000)
    );
    for (notation, text, limit) in [
        (SCRIPTY, "while true { }", "step"),
        (SCRIPTY, "define f() { f(); }; f();", "call depth"),
        (
            SCRIPTY,
            "a = Sphere(1); while true { a = Group([a, a]); }",
            "parts",
        ),
        (SCRIPTY, "a = [1]; while true { a = a + a; }", "list size"),
        (SCRIPTY, &format!("a = {brackets}"), "nesting"),
        (HOLLORAY, "while (1) { a = CUBE(1); }", "step"),
        (HOLLORAY, "procedure p { call p; } call p;", "call depth"),
        (
            HOLLORAY,
            "a = CUBE(1); while (1) { a = UNION(a, a); }",
            "parts",
        ),
        (
            HOLLORAY,
            &format!("a = {}1;", "-".repeat(100_000)),
            "nesting",
        ),
        (
            LATTICE,
            &lattice("while (1 < 2) begin insert(A(1)); end;"),
            "step",
        ),
        (
            LATTICE,
            &format!("composite C begin insert(C); end {}", lattice("insert(C);")),
            "call depth",
        ),
        (
            LATTICE,
            &lattice("a = A(1); while (1 < 2) begin a = union(a, a); end;"),
            "parts",
        ),
        (LATTICE, &lattice(&format!("a = {brackets}")), "nesting"),
        (
            GEODESIC,
            "grid g : [0, 1], 9999; grid h : [0, 1], 9999; point P = (g, h);",
            "drawing",
        ),
        (GEODESIC, &format!("define a = {brackets}"), "nesting"),
        (
            GEODESIC,
            &format!("define a = {}1;", "-".repeat(100_000)),
            "nesting",
        ),
        (
            GEODESIC,
            &format!("{grids} point P = (0, 0 {sum});"),
            "nesting",
        ),
        (GEODESIC, &many, "token"),
        (
            GEODESIC,
            &format!("function f(a{variables}) = 1;"),
            "variable",
        ),
        (
            GEODESIC,
            &format!("define {} = 1;", "a".repeat(101)),
            "name length",
        ),
    ] {
        let outcome = notation.script(text).run(&Inputs::default());
        let messages: Vec<_> = outcome.diagnostics.iter().map(|it| &it.message).collect();
        let is_named = |message: &&String| message.contains(&format!("the {limit} limit"));
        assert!(messages.iter().any(is_named), "{text:.80}: {messages:?}");
    }
}
