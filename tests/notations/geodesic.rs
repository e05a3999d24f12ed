//! The notation for curves and surfaces.

use std::f64::consts::{E, PI};
use std::path::Path;

use marcha::eval::{Inputs, ParamValue, Script};

use crate::{TestNotation, run};

const BOARD: TestNotation = TestNotation("geodesic");

/// What the native script prints, once it has this added.
fn asked(text: &str, question: &str) -> Vec<String> {
    BOARD.run(text);
    let native = BOARD.script(text).native_text().unwrap();
    run(&Script::from_text(
        Path::new("a.sdf"),
        &format!("{native}{question}"),
    ))
    .1
}

#[track_caller]
fn equals(start: &str, cases: &[(&str, f64)]) {
    for (formula, value) in cases {
        let found = asked(
            &format!("{start} define answer = {formula};"),
            "print(answer)",
        );
        let found: f64 = found[0].parse().unwrap();
        assert!((found - value).abs() < 1e-9, "{formula} is {found}");
    }
}

#[test]
fn blackboard_arithmetic() {
    let (x, y) = (0.5f64, 3.0f64);
    equals(
        "define x = .5; define y = 3; # a comment; with a mark\n",
        &[
            ("2 x y + 2pi - 2e", 3.0 + 2.0 * PI - 2.0 * E),
            ("/x + +1 - -y * [1 + {1}]", 9.0),
            ("1/2 y", 1.5),
            ("-y^2 + 2^y^2 + y^-1", 503.0 + 1.0 / 3.0),
            ("sin -x cos y", (-x).sin() * y.cos()),
            ("sin^2 x", x.sin().powi(2)),
            ("sin(x)^2", (x * x).sin()),
            ("cos 2y", 2f64.cos() * y),
            ("cosx + coshx + xy", x.cos() + x.cosh() + 1.5),
            (
                "sec x + csc x + cot x + ln y",
                1.0 / x.cos() + (1.0 + x.cos()) / x.sin() + y.ln(),
            ),
        ],
    );
    equals(
        "define t = 0; define a = cost; define cost = 5;",
        &[("a + cost", 6.0)],
    );
    equals(
        "define in = 2; function dot(a) = a;",
        &[("dot in + (1, 2)(3, 4)", 13.0)],
    );
}

#[test]
fn tuples() {
    equals(
        "define a = (1, 2, 3); define b = (0, 1, 0); function n(*p, q) = p q + (p * q).1 + *p;
        function d(u, v) = u - v; define w = (5, 1);",
        &[
            ("a b", 2.0),
            ("(a * b).1 + (a * b)_3", -2.0),
            ("*a", 14.0),
            ("(2a + b / 2 - a).2", 2.5),
            ("n(a, b)", 13.0),
            ("d w + d(1, 3)", 2.0),
        ],
    );
    BOARD.reports("define a = *3;", "*3", "does nothing", |_| true);
    equals("", &[("*3", 3.0)]);
}

#[test]
fn derivatives() {
    equals(
        "function f(t) = t^3; function g(u, v) = u^2 v; curve c = (t, t^2), t : [0, 1];",
        &[
            ("f'2 + f''(2)", 24.0),
            ("sin' 0", 1.0),
            ("g_u(3, 5) + g_v(3, 5) + g_u_v(3, 5)", 45.0),
            ("f^2'1 + f'^2 1", 15.0),
            ("c'3 (0, 1)", 6.0),
        ],
    );
}

#[test]
fn params_start_in_the_middle() {
    let text = "param r : [1, 2]; param T : [0, 2r], [-1, 0];";
    assert_eq!(asked(text, "print(r, T)"), ["1.5 (1.5, -0.5)"]);
    let params = [("r".to_owned(), ParamValue::Number(2.0))].into();
    let inputs = Inputs {
        params,
        ..Inputs::default()
    };
    assert!(BOARD.script(text).run(&inputs).params[1].value == ParamValue::Number(2.0));
}

#[test]
fn each_heading_draws() {
    let grids = "grid j : [1, 2], 2; grid k : [0, 4, 3];";
    let recorders = "fn point(at) { print(at) }\nfn arrow(v, at) { print(v, at) }
        fn curve(f, range, resolution = 0) { print(f(2), range, resolution) }
        fn surface(f, u, v, resolution = 0) { print(f(2, 3), u, v, resolution) }";
    let cases: [(&str, &[&str]); 8] = [
        ("curve c = (s, 2s), s : [0, 1];", &["(2, 4) 0..1 0"]),
        (
            "curve c(t) = (t, j), t : [0, j, 9];",
            &["(2, 1) 0..1 9", "(2, 2) 0..2 9"],
        ),
        (
            "surface S = (u, v, u v), u : [0, 1], v : [2, 3];",
            &["(2, 3, 6) 0..1 2..3 0"],
        ),
        (
            "surface S(a, b) = (a, b, 0), b : [2, 3, 5], a : [0, 1, 4];",
            &["(2, 3, 0) 0..1 2..3 (4, 5)"],
        ),
        ("point P = (1, 2, 3);", &["(1, 2, 3)"]),
        (
            "define h = 2j; point P = (h, k);",
            &["(2, 0)", "(2, 2)", "(2, 4)", "(4, 0)", "(4, 2)", "(4, 4)"],
        ),
        (
            "vector V = (0, 0, 1) @ (j, 0, 0);",
            &["(0, 0, 1) (1, 0, 0)", "(0, 0, 1) (2, 0, 0)"],
        ),
        (
            "function f(t) = j t^2; point P = (f'1, 0);",
            &["(2, 0)", "(4, 0)"],
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(
            asked(&format!("{grids} {text}"), recorders),
            expected,
            "{text}"
        );
    }
}

#[test]
fn faults_are_located() {
    BOARD.fails("define a = b; define b = 1;", "b", "unknown name `b`");
    BOARD.fails(
        "define radius = 1; define a = raduis;",
        "raduis",
        "`radius`",
    );
    BOARD.fails("define a = 1; define a = 2;", "a", "declared already");
    BOARD.fails("function f(a, a) = 1;", "a", "two variables called `a`");
    BOARD.fails("function f(a) = 1; define b = a;", "a", "unknown name");
    BOARD.fails("curv c = 1;", "curv", "`curve`");
    BOARD.fails("define a = 1 point P = (a, a);", "point", "expected `;`");
    BOARD.fails("define a = (1, 2) + 1;", "(1, 2) + 1", "cannot combine");
    BOARD.fails(
        "define a = (1, 2) * (1, 2);",
        "(1, 2) * (1, 2)",
        "cross product",
    );
    BOARD.fails("define a = (1, 2).3;", "(1, 2).3", "no component 3");
    BOARD.fails(
        "function g(u, v) = u; define a = g'(1, 2);",
        "g'",
        "`g_u` or `g_v`",
    );
    BOARD.fails(
        "function g(u, v) = u; define a = g 1;",
        "1",
        "takes 2 values",
    );
    BOARD.fails(
        "grid k : [0, 1], 2; param a : [0, k];",
        "[0, k]",
        "grid `k`",
    );
    BOARD.fails("curve c = (1, 1);", "c", "one variable");
    BOARD.fails("point P = 1;", "1", "expected a tuple");
    BOARD.fails("define a = /0;", "/0", "division by zero");
}
