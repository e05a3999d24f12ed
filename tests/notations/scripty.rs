//! ScriptyCAD.

use marcha::eval::Script;

use crate::common::Folder;
use crate::{TestNotation, run_and_convert};

const CAD: TestNotation = TestNotation("scripty");
const POINTS: &str = "o = Vector(0, 0, 0); p = Vector(4, 0, 0); q = Vector(4, 0, 1);";

#[test]
fn expressions() {
    CAD.prints(
        "print(2 + 6 * 9, (2 + 6) * 9, 7 / 2 - -1\n - 0.5); # note",
        &["56 72 4"],
    );
    CAD.prints(
        "print(1 < 2, 1 <= 0, 1 > 2, 2 >= 2, 1 == 1, 1 != 1);",
        &["true false false true true false"],
    );
    CAD.prints(
        "print(TRUE || true && False, false AND true Or true);",
        &["false true"],
    );
    CAD.prints(
        r#"print("a\"b\\\n{c}\t", [], [1, "x"]);"#,
        &["a\"b\\\n{c}\t [] [1, \"x\"]"],
    );
    let text = "print(p -> q, 2 * p -> q + p, partway(o, p, 0.25), distance(p, q), angle(p, p -> q), q.z);";
    CAD.prints(
        &format!("{POINTS} {text}"),
        &["(0, 0, 1) (4, 0, 2) (1, 0, 0) 1 90 1"],
    );
}

#[test]
fn statements_and_functions() {
    let text = "n = 0; WHILE n < 3 { n = n + 1; If (n == 2) { print(n); } Else { print(0); }; }
        Define twice(a) { n = a; return 2 * n; }; define quiet() { print(n); } define one() { return 1; };
        if true { print(twice(5), one()); }; quiet();";
    CAD.prints(text, &["0", "2", "0", "10 1", "3"]);
    let native_words = "for = 1; in = 2; x = 3; define box(fn) { return fn; }; Box(1, 1, 1); print(for, in, box(x));";
    CAD.prints(native_words, &["1 2 3"]);
}

#[test]
fn objects_show_and_change_in_place() {
    CAD.fills("Box(2, 4, 6);", &[[0.9, 1.9, 2.9]], &[[1.1, 0.0, 0.0]]);
    CAD.fills("Cylinder(1, 6);", &[[0.9, 0.0, 2.9]], &[[0.8, 0.8, 0.0]]);
    let with = |text| format!("{POINTS} a = Sphere(1); {text}");
    CAD.fills(
        &with("b = a; b.translate(o, p); a.scale(2);"),
        &[[5.9, 0.0, 0.0]],
        &[[0.0; 3]],
    );
    CAD.fills(
        &with("a.clone().translate(o, p);"),
        &[[0.0; 3], [4.0, 0.0, 0.0]],
        &[],
    );
    let both =
        "b = a.clone(); translate([b], o, p); scale([a, b], 0.5); rotate([a, b], p -> q, 90);";
    CAD.fills(
        &with(both),
        &[[4.0, -4.0, 0.0], [4.0, 0.0, 0.0]],
        &[[0.0; 3], [4.6, 0.0, 0.0]],
    );
    CAD.fills(
        &with("Group([a]).translate(o, p);"),
        &[[4.0, 0.0, 0.0]],
        &[[0.0; 3]],
    );
    CAD.fills(
        &with("Difference([a, Sphere(0.5)]);"),
        &[[0.7, 0.0, 0.0]],
        &[[0.0; 3]],
    );
    CAD.fills(
        &with("Intersection(a, Box(9, 9, 1));"),
        &[[0.0; 3]],
        &[[0.0, 0.0, 0.7], [2.0, 0.0, 0.0]],
    );
}

#[test]
fn axes_move_with_an_object() {
    let start = format!("{POINTS} a = Box(4, 1, 1); a.translate(o, q);");
    let expected = "(4, 0, 1) (5, 0, 1) (4, 1, 1) (4, 0, 2) 4 0 1";
    CAD.prints(
        &format!("{start} print(a.o, a.ox, a.oy, a.oz, a|ox, a|oy, a|oz);"),
        &[expected],
    );
    let passed = "define spin(b, axis) { b.rotate(axis, 90); print(axis * 2); }; spin(a, p -> q);";
    for turn in [
        "a.rotate(a|oz, 90);",
        "e = a.o -> a.oz; a.rotate(e, 90); print(e + e);",
        passed,
    ] {
        let text = format!("{start} {turn} print(distance(a.ox, Vector(4, 1, 1)) < 0.0001);");
        CAD.fills(&text, &[[4.0, 1.9, 1.0]], &[[5.0, 0.0, 1.0]]);
        assert_eq!(CAD.run(&text).1.last().unwrap(), "true");
    }
}

#[test]
fn imports_give_functions_and_variables() {
    let folder = Folder::empty();
    folder.save(
        "kit.txt",
        "size = 2; preview = Sphere(9); define ball() { return Sphere(size); };",
    );
    let text = "import kit; import kit as k; kit.ball().scale(k.size); print(k.size);";
    let (scene, prints) = run_and_convert(&Script::from_text(
        &folder.path("main.txt"),
        &format!("{text} Box(1, 1, 1);"),
    ));
    assert_eq!(prints, ["2"]);
    assert!(scene.whole().distance([4.0, 0.0, 0.0].into()).abs() < 1e-9);
}

#[test]
fn faults_use_its_words() {
    CAD.fails("y = 2; 1 < y < 6;", "<", "1 < y && y <");
    CAD.fails("a = 1\nb = 2;", "1", "expected `;`");
    CAD.fails("if (x > 3) { y = 5; };", "x", "unknown name `x`");
    CAD.fails("define f() { k = 1; }; print(k);", "k", "unknown name");
    CAD.fails("Spere(1);", "Spere", "`Sphere`");
    CAD.fails("Box = 1;", "Box", "is a function");
    CAD.fails("define f() { 1; }; f = 1;", "f", "is a function");
    CAD.fails("define Group(a) { 1; };", "Group", "already");
    CAD.fails("define f(1) { 1; };", "1", "expected a name");
    CAD.fails("True = 1;", "=", "keyword");
    CAD.fails("Box(1, 2);", "Box", "takes 3 arguments");
    CAD.fails("define f(a) { 1; }; f();", "f", "takes 1 argument");
    CAD.fails(
        "Sphere(\"big\");",
        "Sphere(\"big\")",
        "`radius` of `Sphere` must be a number",
    );
    CAD.fails("a = 1; a.scale(2);", "scale(2)", "expected an object");
    CAD.fails("a = Sphere(1); a|oq;", "oq", "`ox`");
    CAD.fails("a = 1; a|ox;", "a|ox", "expected an object");
    CAD.fails("while 1 { 2; };", "1", "expected a boolean");
    CAD.fails("-\"a\";", "-\"a\"", "cannot use `-`");
    CAD.fails("a = 1; a -> a -> a;", "->", "two ends");
    CAD.fails("if true { import a; };", "import a;", "inside a block");
}
