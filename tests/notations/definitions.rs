//! `is` and `when`.

use crate::TestNotation;

const SDF: TestNotation = TestNotation("sdf");

#[test]
fn a_definition_follows_what_it_names() {
    SDF.prints(
        "a is b + c; b is 2 * c; c = 1; print(a); c += 1; print(a)",
        &["3", "6"],
    );
    SDF.prints(
        "fn f() => k * 2\na is f(); k = 1; print(a); k = 4; print(a)",
        &["2", "8"],
    );
    SDF.prints("k = 1; a is k; a is -k; print(a)", &["-1"]);
    SDF.prints(
        "f is fn(t) => t * k; k = 2; print(f(3)); k = 3; print(f(3))",
        &["6", "9"],
    );
    SDF.prints("k = 1; a is k; f = fn() => a; k = 2; print(f())", &["2"]);
}

#[test]
fn an_assignment_ends_a_definition() {
    SDF.prints(
        "k = 1; a is k; a += 1; k = 9; print(a); a is k; print(a)",
        &["2", "9"],
    );
}

#[test]
fn what_is_named_twice_is_worked_out_once() {
    let chain: String = (1..=50)
        .map(|n| format!("a{n} is a{0} + a{0}\n", n - 1))
        .collect();
    SDF.prints(&format!("{chain}a0 = 1; print(a50 == 2^50)"), &["true"]);
}

#[test]
fn a_shown_definition_shows_its_final_state() {
    for shown in [
        "ball",
        "show(ball)",
        "ball.color(\"red\")",
        "same(ball)",
        "[ball]",
    ] {
        for start in ["r = 1", ""] {
            let text = format!("fn same(s) => s\n{start}\nball is sphere(r)\n{shown}\nr = 3");
            SDF.fills(&text, &[[2.9, 0.0, 0.0]], &[[3.1, 0.0, 0.0]]);
        }
    }
    SDF.fills("a = box(9); a; a is sphere(1)", &[[0.0; 3]], &[[2.0; 3]]);
    let row = "r = 9; sphere is sphere(r); for i in 0..2 { sphere.translate(5 * i, 0, 0) }; r = 1";
    SDF.fills(row, &[[0.0; 3], [5.9, 0.0, 0.0]], &[[2.5, 0.0, 0.0]]);
    SDF.prints(
        "fn say(v) { print(v) }\nk = 1; a is k; say(a); k = 2",
        &["1"],
    );
}

#[test]
fn a_cycle_is_spelled_out() {
    SDF.fails("a is b\nb is c + 1\nc is a", "c", "cycle: c → a → b → c");
    SDF.fails("a is a + 1", "a", "cycle: a → a");
    SDF.fails(
        "fn f() => a\na is b; b is f(); print(a)",
        "a",
        "cycle: a → b → a",
    );
    SDF.prints("a is b; b = 1; a = 2; b is a; print(b)", &["2"]);
}

#[test]
fn an_action_runs_each_time_its_condition_turns_true() {
    let counter = "when n % 4 > 1 { print(n) }\nfor i in 0..8 { n = i }";
    SDF.prints(counter, &["2", "6"]);
    SDF.prints(
        "w = 9; when (w > 5) { w = 5 }; print(w); w = 7; print(w)",
        &["5", "5"],
    );
    let redefining = "w = 1; h is w; when h > 3 { h is w / 10 }; w = 20; print(h)";
    SDF.prints(redefining, &["2"]);
    let atomic = "a = 0; when a == 1 { print(\"seen\") }; when -a == 0 { a = 1; a = 2 }; print(a)";
    SDF.prints(atomic, &["2"]);
}

#[test]
fn faults_are_located() {
    let runaway = "on = true\nwhen on { on = false }\nwhen !on { on = true }";
    SDF.fails(runaway, "!on", "action limit");
    SDF.fails("when 1 + 1 { }", "1 + 1", "expected a boolean");
    SDF.fails("fn f() { a is 1 }", "a is 1", "inside a function");
    SDF.fails("a is b; print(a); b = 1", "b", "no value yet");
}

#[test]
fn both_words_are_still_names() {
    let text =
        "is = 2; when = 3; when += is; fn when(is) => is\nwhen(1)\nwhen - if true { 1 } else { 2 }
        property is = 1\nwhen is > 1 { print(when, is) }";
    SDF.prints(text, &["5 2"]);
}
