//! What cannot be done with curves and surfaces, and what the user is told.

use crate::common::Folder;
use crate::support::{SPHERE, numbers, run};

#[test]
fn mistakes_are_located_errors() {
    for (script, words) in [
        ("s - box(1)", "no inside"),
        ("box(1) & (s | sphere(1)).translate(1, 0, 0)", "no inside"),
        ("union(s, box(1), smooth: 0.1)", "no inside"),
        ("difference(box(1), [s])", "no inside"),
        ("s.shell(0.1)", "no inside"),
        ("volume(point((0, 0, 0)))", "no inside"),
        ("s.extrude(1)", "no inside"),
        ("solid(x < 0, within: s)", "no inside"),
        ("curve(fn(t) => \"a\" + t, 0..1)", "cannot use `+`"),
        ("curve(fn(t) => box(t), 0..1)", "a number or a vector"),
        ("curve(fn(t) => (t, y), 0..1)", "depends on position"),
        ("curve(sin, 1..1)", "two different ends"),
        ("curve(log, -2..-1)", "undefined everywhere"),
        ("surface(f, 0..1, 0..1, resolution: 5000)", "drawing limit"),
        ("for i in 0..1000 { s }", "drawing limit"),
        (
            "surface(f, 0..1, 0..1, texture: \"none.png\")",
            "no such file",
        ),
        ("derivative(f, 2)(1, 1)", "not given"),
        ("derivative(f, \"w\")", "name an argument"),
        ("derivative(log)(-1)", "undefined"),
        ("g = sin\nwhile true { g = derivative(g) }", "nesting limit"),
        ("gaussian_curvature(f, 0, pi / 2)", "undefined"),
        ("torsion(fn(t) => (t, t^3, t^4), 0)", "undefined"),
        ("geodesic(f, (0, pi / 2), (1, 0), 1)", "no direction"),
        ("geodesic(f, (0, 2), (1, 0), 1, 0..tau, -1..1)", "outside"),
        ("geodesic(f, (0, 0), (0, 0), 1)", "no direction"),
        ("geodesic(f, (0, 0), (1, 1), 1e9)", "step limit"),
    ] {
        let outcome = run(&format!("{SPHERE}s = surface(f, 0..tau, -1..1)\n{script}"));
        let error = outcome
            .diagnostics
            .last()
            .filter(|_| outcome.scene.is_none());
        let fits = error.is_some_and(|error| error.message.contains(words) && error.span.is_some());
        assert!(fits, "{script}: {:?}", outcome.diagnostics);
    }
}

#[test]
fn scripts_may_use_the_names_for_themselves() {
    let script =
        "normal = 2\nfn point(curve) => curve * normal\nfor label in [3] { print(point(label)) }";
    assert_eq!(numbers(script), [6.0]);
}

#[test]
fn measures_leave_drawings_out_and_say_so() {
    let measure = |script| Folder::with(script).run("measure a.sdf --json");
    let mixed = measure("box(2) | graph(x, -5..5, -5..5)").succeeded();
    assert!(mixed.stderr.contains("no inside"));
    assert!((mixed.json()["volume"].as_f64().unwrap() - 8.0).abs() < 0.05);
    measure("point((0, 0))").failed(1, "no inside");
}
