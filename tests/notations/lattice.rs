//! The lattice language.

use marcha::eval::Inputs;

use crate::TestNotation;
use crate::common::Folder;

const SPIN: TestNotation = TestNotation("lattice");
const HEAD: &str = "solid Ball(r) x*x + y*y + z*z < r*r; { a comment
    of two lines } solid Rod (y*y + z*z) < 0.25 && x > 0;
    spin property int n = 0; spin property float m = 0.5; spin property bool up = false;
    lattice(-5, -5, -5, 5, 5, 5, 4, 4, 4)";

fn program(statements: &str) -> String {
    format!(" {HEAD} begin {statements} end")
}

#[test]
fn solids_combine_and_move() {
    let cases = [
        ("Rod()", [4.9, 0.0, 0.0], [5.1, 0.0, 0.0]),
        ("union(Rod, Ball(1))", [-0.9, 0.0, 0.0], [-1.1, 0.0, 0.0]),
        (
            "intersection(Rod, Ball(1))",
            [0.9, 0.0, 0.0],
            [-0.5, 0.0, 0.0],
        ),
        ("difference(Rod, Ball(1))", [1.1, 0.0, 0.0], [0.9, 0.0, 0.0]),
        ("not(Ball(1))", [4.0; 3], [0.0; 3]),
        ("rotatez(Rod, 90)", [0.0, 3.0, 0.0], [3.0, 0.0, 0.0]),
        ("rotatey(Rod, 90)", [0.0, 0.0, -3.0], [0.0, 0.0, 3.0]),
        (
            "rotatex(rotatez(Rod, 90), 90)",
            [0.0, 0.0, 3.0],
            [0.0, 3.0, 0.0],
        ),
        ("scale(Ball(1), 1, 2, 3)", [0.0, 0.0, 2.9], [0.0, 2.1, 0.0]),
        ("shear(Ball(1), 2, 0, 0)", [1.8, 0.9, 0.0], [0.0, 0.9, 0.0]),
        (
            "translate(Ball(20), 20, 0, 0)",
            [1.0, 0.0, 0.0],
            [-1.0, 0.0, 0.0],
        ),
    ];
    for (solid, inside, outside) in cases {
        SPIN.fills(
            &program(&format!("insert({solid});")),
            &[inside],
            &[outside],
        );
    }
    let row = "composite Row(count) begin while (count > 0) begin count = count - 1;
        insert(translate(Ball(0.4), count, 0, 0)); end; end";
    let text = row.to_owned() + &program("a = 3; a = Row(a); insert(a);");
    SPIN.fills(
        &text,
        &[[0.0; 3], [2.0, 0.0, 0.0]],
        &[[0.5, 0.0, 0.0], [3.0, 0.0, 0.0]],
    );
}

#[test]
fn numbers_are_as_in_c() {
    let half = 0.5f64;
    let cases = [
        (
            "cos(h) + 2 * sin(h) - tan(h) / 3",
            half.cos() + 2.0 * half.sin() - half.tan() / 3.0,
        ),
        (
            "acos(h) + 2 * asin(h) - atan(h)",
            half.acos() + 2.0 * half.asin() - half.atan(),
        ),
        (
            "cosh(h) + 2 * sinh(h) - tanh(h)",
            half.cosh() + 2.0 * half.sinh() - half.tanh(),
        ),
        (
            "exp(h) + 2 * log(h) - log10(h)",
            half.exp() + 2.0 * half.ln() - half.log10(),
        ),
        (
            "atan2(h, -1) + sqrt(h) + pow(-2, 3)",
            half.atan2(-1.0) + half.sqrt() - 8.0,
        ),
        ("ceil(h) + 10 * floor(-h) + fabs(-h)", -8.5),
        ("fmod(-7, 3) + ldexp(3., 2)", 11.0),
        ("frexp(-8, k) + k", 3.5),
        ("frexp(0.3, k) + k", -0.4),
        ("frexp(0, 1) + modf(-2.25, h) + 10 * h", -20.25),
    ];
    for (formula, value) in cases {
        let test = format!("h = 0.5; v = {formula}; while (fabs(v - {value}) < 0.000001)");
        let text = program(&format!("{test} begin insert(Ball(1)); v = 99; end;"));
        assert!(!SPIN.run(&text).0.is_empty(), "{formula}");
    }
    let logic = "t = 1 <> 2 && 1 <= 1 && 2 >= 2 && 1 == 1 || 1 > 2 && 1 < 0;";
    SPIN.fills(
        &program(&format!(
            "{logic} while (t) begin insert(Rod); t = false; end;"
        )),
        &[[1.0, 0.0, 0.0]],
        &[],
    );
}

#[test]
fn a_later_insert_wins_a_cell() {
    let folder = Folder::empty();
    let text = "solid Beyond(a) x > a; spin property int n = 7; spin property bool up = false;
        lattice(0, 0, 0, 3, 1, 1, 3, 1, 1) begin insert(Beyond(1), n = 1); insert(Beyond(2), up = true); end";
    folder.save("a.txt", text);
    folder.run("voxels a.txt -o a.csv").succeeded();
    let table = folder.text("a.csv");
    let mut rows = table.lines().rev();
    for (centre, values) in [("2.5,0.5,0.5", ",7,1"), ("1.5,0.5,0.5", ",1,0")] {
        let row = rows
            .next()
            .unwrap()
            .replace("true", "1")
            .replace("false", "0");
        assert!(row.contains(centre) && row.ends_with(values), "{table}");
    }
}

#[test]
fn the_ten_rules_are_checked() {
    let fails = |statements, marked, words| SPIN.fails(&program(statements), marked, words);
    fails("a = b; b = 1;", "b", "unknown name `b`");
    fails("a = 1 < 2 && 3;", "3", "`&&` needs a boolean");
    fails("a = sin(Rod);", "Rod", "`sin` needs a number");
    fails("a = 1; a = Rod; b = a <> 1;", "a", "`<>` needs a number");
    fails("a = union(Rod, 1);", "1", "`union` needs a solid");
    fails(
        "a = scale(Rod, 1, Ball(1), 1);",
        "Ball(1)",
        "`scale` needs a number",
    );
    fails("a = rotatex(2, 2);", "2", "`rotatex` needs a solid");
    fails("a = x;", "x", "only in the formula");
    fails("a = Ball(Rod);", "Rod", "`Ball` needs a number");
    fails("insert(4);", "4", "`insert` needs a solid");
    let composite = "composite C begin insert(Rod, up = true); end";
    SPIN.fails(
        &(composite.to_owned() + &program("")),
        "up",
        "cannot set properties",
    );
    SPIN.fails(
        "lattice(0, 0, 0, 1, 1, 1, 1, 1, 1 < 2) begin end",
        "1 < 2",
        "`lattice` needs a number",
    );

    fails("insert(Rod, upp = true);", "upp", "`up`");
    fails("insert(Rod, n = 0.5);", "0.5", "`int`");
    fails("insert(Rod, up = 1);", "1", "needs a boolean");
    fails("insert(Ball());", "Ball", "takes 1 argument");
    fails("insert(diference(Rod, Rod));", "diference", "`difference`");
}

#[test]
fn the_shape_of_a_program_is_checked() {
    SPIN.fails(
        &format!("solid S x < 1 ^^ y < 1; {}", program("insert(S());")),
        "^^",
        "`&&`",
    );
    SPIN.fails("begin end", "begin", "expected `lattice`");
    SPIN.fails(HEAD, "", "expected `begin`");
    SPIN.fails(&format!("{HEAD} begin"), "begin", "`end`");
    SPIN.fails(&(program("") + " more"), "more", "after the last `end`");
    SPIN.fails(
        &format!("spin property text t = 1; {}", program("")),
        "text",
        "`int`, `float`",
    );
    SPIN.fails(&program("3;"), "3", "`insert` or `while`");
    SPIN.fails(&(program("") + "{ open"), "{ open", "never closed");
}

#[test]
fn one_run_totals_all_errors() {
    let text = program("a = 1 | 2;\n b = ;\n insert(1);\n c = x;");
    let errors = SPIN.script(&text).run(&Inputs::default()).diagnostics;
    assert_eq!(errors.len(), 4, "{errors:?}");
    assert!(
        errors[3]
            .hints
            .concat()
            .contains("1 lexical, 1 syntactic, 2 semantic")
    );
}
