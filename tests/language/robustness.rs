//! Very large, very deep and damaged scripts.

use marcha::eval::Inputs;

use crate::{files_under, messages, project, run, script};

#[test]
fn deep_nesting_of_any_kind_names_its_limit() {
    let nests = [
        ("(", ")"),
        ("[", "]"),
        ("(", ""),
        ("f(", ")"),
        ("if true {", "}"),
        ("-", ""),
        ("2^", ""),
        ("fn() => ", ""),
        ("if ", " {}"),
    ];
    for (open, close) in nests {
        let outcome = run(&format!(
            "{}1{}",
            open.repeat(100_000),
            close.repeat(100_000)
        ));
        assert_eq!(
            messages(&outcome),
            ["over the nesting limit of 2,000 levels"],
            "{open}"
        );
    }
}

#[test]
fn nesting_below_the_limit_works() {
    let text = format!("print({}1{})", "(1 + ".repeat(900), ")".repeat(900));
    assert_eq!(run(&text).prints, ["901"]);
}

#[test]
fn long_chains_work_up_to_their_limit() {
    let chain = |links| script(&format!("print(0{})", " + 1".repeat(links)));
    assert_eq!(chain(100_000).run(&Inputs::default()).prints, ["100000"]);
    assert!(chain(100_000).ast_dump().len() < 30_000_000);
    assert!(
        messages(&chain(300_000).run(&Inputs::default()))[0].contains("expression length limit")
    );
}

#[test]
fn floods_of_tokens_prints_and_errors_are_cut_short() {
    assert!(messages(&run(&";".repeat(3_000_001)))[0].contains("token limit"));
    assert!(messages(&run(&"1\n".repeat(500_001)))[0].contains("statement limit"));
    let printer = run("while true { print(\"again and again and again\") }");
    assert!(messages(&printer)[0].contains("print limit"));
    for line in ["$ ", ")\n", "oops\n", "a = *\n", "sphere()\n"] {
        let outcome = run(&line.repeat(100_000));
        assert_eq!(outcome.diagnostics.len(), 51, "{line}");
        assert!(messages(&outcome)[50].contains("message limit"));
    }
}

#[test]
fn a_hundred_thousand_parts_build_and_drop() {
    let part = "sphere(0.4).translate(i % 100, floor(i / 100), 0).rotate_z(0.1).color(\"red\")";
    let ways = [
        ("s = []", "s += [PART]"),
        ("s = []", "s = s + [] + [PART]"),
        ("s = union()", "s = s | PART"),
        ("s = union()", "s = PART | s"),
    ];
    for (start, step) in ways {
        let step = step.replace("PART", part);
        let outcome = run(&format!(
            "{start}\nfor i in 0..100000 {{ {step} }}\nunion(s)"
        ));
        assert_eq!(messages(&outcome), [""; 0]);
        assert!(outcome.scene.unwrap().whole().size() >= 100_000);
    }
}

#[test]
fn damaged_scripts_give_a_scene_or_a_located_error() {
    let mut random = fastrand::Rng::with_seed(11);
    let scraps = [
        "(", ")", "{", "}", "[", "]", ",", "\n", "\"", "fn ", "x", " if ", "0", "-", ".", "=", "é",
        "break", "p",
    ];
    let files = files_under(&project("tests/language/cases"), "sdf");
    // Damage to loops mostly makes them endless, which is slow and tested elsewhere.
    for path in files.iter().filter(|path| !path.ends_with("limits.sdf")) {
        let text = std::fs::read_to_string(path).unwrap();
        for case in text.split("#--- ").filter(|case| !case.contains("while")) {
            let lines: Vec<_> = case
                .lines()
                .skip(1)
                .filter(|line| !line.starts_with('#'))
                .collect();
            for _ in 0..40 {
                let mut text = lines.join("\n");
                for _ in 0..random.usize(1..4) {
                    let start = text.floor_char_boundary(random.usize(..=text.len()));
                    let end = text.floor_char_boundary(start + random.usize(..4));
                    text.replace_range(start..end, scraps[random.usize(..scraps.len())]);
                }
                let script = script(&text);
                let outcome = script.run(&Inputs::default());
                let failed = outcome.diagnostics.iter().any(|each| each.is_error());
                assert_eq!(outcome.scene.is_none(), failed, "{text}");
                for each in &outcome.diagnostics {
                    assert!(
                        script.sources().render(each, false).contains("test.sdf:"),
                        "{text}"
                    );
                }
            }
        }
    }
}
