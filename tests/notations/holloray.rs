//! HolloRay.

use marcha::eval::Inputs;

use crate::TestNotation;

const RAY: TestNotation = TestNotation("holloray");

#[test]
fn expressions() {
    RAY.prints(
        "println(\"a\", 1 + 2 * 3, 7 / 2, -7 % 3, -2 ** 2, 2 ** 3 ** 2, +1 - -1); // note",
        &["a 7 3.5 -1 -4 512 2"],
    );
    RAY.prints(
        "println(1 < 2, 1 > 2, 1 <= 1, 1 >= 2, 1 == 1, 1 != 1, (1 < 2) + 1);",
        &["1 0 1 0 1 0 2"],
    );
    RAY.prints(
        "println(2 && 0, 2 || 0, 2 ^ 3, 2 ^ 0, !2, !0, 1 < 2 && 3 < 4);",
        &["0 1 0 1 0 1 1"],
    );
}

#[test]
fn branches_and_loops() {
    RAY.prints("int x = 6; n = 0; while (x != 1) { if (x % 2) { x = 3 * x + 1; } else { x = x / 2; } n += 1; } println(n);", &["8"]);
    RAY.prints(
        "for (int i = 0; i < 9; i = i + 1;) { if (i == 2) { break; } println(i); }",
        &["0", "1"],
    );
    RAY.prints(
        "for (i = 0; j = 1; i < 3; i += 1; j += j;) println(i, j);",
        &["3 8"],
    );
    RAY.prints(
        "i = 0; for (; i < 3; i += 2;) for (; i < 5;) { i += 3; } while (0) println(i);",
        &["7"],
    );
}

#[test]
fn procedures_share_the_variables() {
    let text = "n = 4; f = 1; procedure down { if (n > 0) { f = f * n; n = n - 1; call down; } }
        call down; if (1) { procedure show { println(f, n); } } call show;";
    RAY.prints(text, &["24 0"]);
}

#[test]
fn an_undeclared_variable_is_zero() {
    RAY.prints(
        "println(x, time); k += 2; if (0) { q = 1; } println(k, q);",
        &["0 0", "2 0"],
    );
    RAY.reports(
        "total = 1; println(totl);",
        "totl",
        "reads as 0 did you mean `total`",
        |_| true,
    );
}

#[test]
fn solids_stand_upright() {
    let cases = [
        ("BOX(2, 4, 6)", [0.9, 2.9, 1.9], [0.0, 0.0, 2.1]),
        ("CUBE(2, 4, 6)", [0.9, 2.9, 1.9], [0.0, 0.0, 2.1]),
        ("CUBE(2)", [0.9; 3], [1.1, 0.0, 0.0]),
        ("SPHERE(2)", [1.9, 0.0, 0.0], [1.5; 3]),
        ("CYLINDER(1, 6)", [0.0, 0.9, 2.9], [0.0, 1.1, 0.0]),
        ("CONE(2, 4)", [1.5, 0.0, -1.9], [1.5, 0.0, 1.9]),
        ("PYRAMID(4, 4)", [1.5, 1.5, -1.9], [1.5, 0.0, 1.9]),
        ("TORUS(3, 1)", [0.0, 3.0, 0.0], [0.0, 0.0, 3.0]),
        ("TETRAHEDRON(4)", [0.0, 0.0, 2.0], [0.0, 0.0, -1.0]),
        (
            "UNION(CUBE(2), BOX(6, 1, 1))",
            [2.9, 0.0, 0.0],
            [2.0, 0.9, 0.0],
        ),
        (
            "INTERSECTION(CUBE(2), BOX(6, 1, 1))",
            [0.9, 0.0, 0.0],
            [2.0, 0.0, 0.0],
        ),
        ("DIFFERENCE(CUBE(2), BOX(6, 1, 1))", [0.9; 3], [0.0; 3]),
    ];
    for (solid, inside, outside) in cases {
        RAY.fills(&format!("a = {solid}; paint();"), &[inside], &[outside]);
    }
}

#[test]
fn solids_change_in_place_about_their_centres() {
    let text = "a = CUBE(1); b = a; a.translate(1, 2, 0); b.translate(2, 0, 1);
        a.scale(4, 1, 1); a.rotate(0, 0, 45); paint(); SPHERE(1);";
    RAY.fills(
        text,
        &[[3.0, 1.0, -2.0], [4.0, 1.0, -3.0]],
        &[[0.0; 3], [4.0, 1.0, -1.0]],
    );
    assert!(RAY.run("a = CUBE(1);").0.is_empty());
    let sized = RAY
        .script("init(320, 200);")
        .picture_size(&Inputs::default());
    assert_eq!(sized, Some([320, 200]));
}

#[test]
fn faults_use_its_words() {
    RAY.reports("a = CUBE(1);", "", "`paint();`", |_| true);
    RAY.fails("procedure draw { } call drew;", "drew", "`draw`");
    RAY.fails("a = SPHERE(1, 2);", "SPHERE", "takes 1 argument");
    RAY.fails("a = CONE(-1, 2);", "CONE(-1, 2)", "of `CONE`");
    RAY.fails(
        "a = 1; a.rotate(1, 2, 3);",
        "rotate(1, 2, 3)",
        "expected a solid",
    );
    RAY.fails("a = CUBE(1); a.shift(1, 2, 3);", "shift", "unknown method");
    RAY.fails("break;", "break", "outside any loop");
    RAY.fails("a = 1 & 2;", "&", "`&&`");
}
