//! Very large and very deep scripts.

use marcha::eval::Inputs;

use crate::{messages, run, script};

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
fn properties_are_limited_in_number() {
    let declared = |count| {
        (0..count)
            .map(|n| format!("property a{n} = 0\n"))
            .collect::<String>()
    };
    assert!(run(&declared(100)).scene.is_some());
    assert!(messages(&run(&declared(101)))[0].contains("property limit"));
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
fn definitions_that_are_named_first_cost_steps_in_proportion() {
    let names: String = (0..10_000).map(|n| format!("a{n}, ")).collect();
    let chain: String = (1..10_000)
        .map(|n| format!("a{n} is a{} + 1\n", n - 1))
        .collect();
    let text = format!("all is [{names}]\n{chain}a0 = 1; print(all[-1])");
    assert_eq!(run(&text).prints, ["10000"]);
    assert!(messages(&run(&format!("{chain}a0 is a100")))[0].contains("cycle"));
}
