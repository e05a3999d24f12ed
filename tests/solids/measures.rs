//! Volumes, areas, centroids and bounds, against closed forms.

use std::f64::consts::PI;
use std::path::Path;

use glam::DVec3;
use marcha::analysis::{Fault, TOLERANCE, Work, measure, tight_bounds};
use marcha::diagnostic::Cancel;
use marcha::eval::{Inputs, Script};
use serde_json::{Value, json};

use crate::common::Folder;
use crate::support::{assert_errors, assert_near, run, shape};

const BALL: f64 = 4.0 / 3.0 * PI;

#[test]
fn volumes_and_areas_match_closed_forms() {
    let shell = |outer: f64, inner: f64| {
        let volume = BALL * (outer.powi(3) - inner.powi(3));
        (volume, 4.0 * PI * (outer * outer + inner * inner))
    };
    let cases = [
        ("sphere(1)", (BALL, 4.0 * PI)),
        ("box(1, 2, 3)", (6.0, 22.0)),
        ("box(0.001).translate(5, 5, 5)", (1e-9, 6e-6)),
        ("cylinder(1000, 3000)", (3e9 * PI, 8e6 * PI)),
        ("cone(3, 4)", (12.0 * PI, 24.0 * PI)),
        ("torus(2, 0.5)", (PI * PI, 4.0 * PI * PI)),
        ("tetrahedron(1)", (2f64.sqrt() / 12.0, 3f64.sqrt())),
        ("box(1, 1, 0.0001)", (1e-4, 2.0004)),
        ("cylinder(0.002, 2)", (8e-6 * PI, 0.008008 * PI)),
        ("sphere(1).shell(0.001)", shell(1.0005, 0.9995)),
        (
            "box(1) - box(0.998)",
            (1.0 - 0.998f64.powi(3), 6.0 + 6.0 * 0.998 * 0.998),
        ),
        (
            "solid((dot(p, p) - 1)^2 < 0.0001)",
            shell(1.01f64.sqrt(), 0.99f64.sqrt()),
        ),
        (
            "solid(abs(x) + abs(y) + abs(z) < 1)",
            (4.0 / 3.0, 4.0 * 3f64.sqrt()),
        ),
        (
            "solid(floor(length(p)) < 1, within: box(3))",
            (BALL, 4.0 * PI),
        ),
        ("box(1); box(1).translate(1, 0, 0)", (2.0, 10.0)),
        ("box(2) - box(2, 2, 1).translate(0, 0, 0.5)", (4.0, 16.0)),
        (
            "sphere(1); sphere(1).translate(5000, 0, 0)",
            (2.0 * BALL, 8.0 * PI),
        ),
        (
            "sphere(0.1).repeat((1, 1, 1), count: 5)",
            (0.125 * BALL, 5.0 * PI),
        ),
    ];
    let mut faults = Vec::new();
    for (script, (volume, area)) in cases {
        let found = measure(&shape(script), TOLERANCE, &Work::default()).unwrap();
        let errors = [found.volume / volume - 1.0, found.area / area - 1.0];
        if !(found.settled && errors[0].abs() < 1e-3 && errors[1].abs() < 5e-3) {
            faults.push(format!("{script}: {errors:?} {found:?}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_coarse_tolerance_holds_for_many_small_holes() {
    let sponge = "field = distance(box(3), p)
        for width in [3, 1, 1 / 3] {
            q = abs((p + width / 2) % width - width / 2)
            field = max(field, width / 6 - max(min(q.x, q.y), min(max(q.x, q.y), q.z)))
        }
        sdf(field, within: box(3.1))";
    let area = 18.0 * (20f64 / 9.0).powi(3) + 36.0 * (8f64 / 9.0).powi(3);
    for tolerance in [0.02, 0.005] {
        let found = measure(&shape(sponge), tolerance, &Work::default()).unwrap();
        assert_near(&json!(found.volume), 8000.0 / 729.0, 11.0 * tolerance);
        assert_near(&json!(found.area), area, tolerance * area);
    }
}

#[test]
fn bounds_are_tight() {
    let (root2, slant) = (2f64.sqrt(), 0.5f64);
    let (sin, cos) = slant.sin_cos();
    let cube = 0.5 * (sin + cos);
    let cases = [
        ("sphere(1).rotate((1, 2, 3), 1)", [1.0, 1.0, 1.0]),
        ("box(2).rotate_z(45deg)", [root2, root2, 1.0]),
        (
            "box(1).rotate_z(0.5).rotate_x(0.5)",
            [cube, cube * cos + 0.5 * sin, cube * sin + 0.5 * cos],
        ),
        ("cylinder(1, 2).rotate_x(0.5)", [1.0, cos + sin, cos + sin]),
        (
            "torus(2, 0.5).rotate_x(0.5)",
            [2.5, 2.0 * cos + 0.5, 2.0 * sin + 0.5],
        ),
        (
            "sphere(5).translate(3, 0, 0) & sphere(5).translate(-3, 0, 0)",
            [2.0, 4.0, 4.0],
        ),
        ("solid(x^4 + y^4 / 16 + z^2 < 1)", [1.0, 2.0, 1.0]),
        (
            "sphere(1).shell(0.002).rotate_x(1).scale(1000)",
            [1001.0; 3],
        ),
        (
            "box(2) - box(2, 2, 0.5).repeat((0, 0, 1.5), count: 2)",
            [1.0, 1.0, 0.5],
        ),
    ];
    let mut faults = Vec::new();
    for (script, half) in cases {
        let (found, half) = (
            tight_bounds(&shape(script), &Work::default()).unwrap(),
            DVec3::from(half),
        );
        let error = (found.max - half).abs().max((found.min + half).abs());
        if error.max_element() > 2e-5 * half.length() {
            faults.push(format!("{script}: {error}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_command_gives_json_and_takes_a_tolerance() {
    let folder = Folder::with("print(1); cone(1, 4).translate(1, 2, 3)");
    let measured = |options: &str| -> Value {
        let stdout = folder
            .run(&format!("measure a.sdf --json {options}"))
            .succeeded()
            .stdout;
        serde_json::from_str(&stdout).unwrap()
    };
    let found = measured("--tolerance 0.03%");
    assert_near(&found["volume"], BALL, 3e-4 * BALL);
    assert_near(&found["centroid"], json!([1, 2, 2]), 1e-3);
    assert_eq!(found["bounds"], json!([[0.0, 1.0, 1.0], [2.0, 3.0, 5.0]]));
    assert_near(
        &measured("--bounds -9,-9,3,9,9,9")["volume"],
        BALL / 8.0,
        1e-3,
    );
    assert_eq!(measured("--bounds -9,-9,-9,0,0,0")["volume"], 0.0);
    let text = folder.run("measure a.sdf").succeeded().stdout;
    assert!(
        text.contains("centroid  (1, 2, 2)\nbounds    (0, 1, 1) to (2, 3, 5)\n"),
        "{text}"
    );
    folder
        .run("measure a.sdf --tolerance 0")
        .failed(2, "must lie between");
    Folder::with("plane((0, 0, 1), 0)")
        .run("measure a.sdf")
        .failed(1, "--bounds");
}

#[test]
fn scripts_can_measure() {
    let outcome = run("part = box(1, 2, 3).translate(1, 0, 0)
        assert(abs(volume(part) - 6) < 0.006 && abs(area(part) - 22) < 0.11)
        assert(length(centroid(part) - (1, 0, 0)) < 0.003)
        assert(bounds(part) == [(0.5, -1, -1.5), (1.5, 1, 1.5)] && size(part) == (1, 2, 3))
        assert(volume(part - box(9)) == 0)
        disc = circle(2).translate(1, 0)
        assert(abs(area(disc) - 4 * pi) < 0.01 && size(disc) == (4, 4, 0))
        assert(disc.anchor(\"right\") == (3, 0, 0))
        size = size(part); part");
    assert_eq!(outcome.diagnostics, []);
    assert_errors(&[
        ("volume(plane((0, 0, 1), 0))", "endless"),
        ("size(box(1) - box(2))", "empty"),
        ("area(box(1), tolerance: 5)", "must lie between"),
        (
            "volume(solid(sin(x) + cos(y) + exp(z) < 2, within: box(1)), tolerance: 1e-6)",
            "step limit",
        ),
    ]);
}

#[test]
fn measuring_can_be_cancelled() {
    let cancel = Cancel::default();
    let stop = |_| cancel.cancel();
    let work = Work::new(cancel.clone()).watched(&stop);
    assert_eq!(
        measure(&shape("box(1)"), 1e-6, &work),
        Err(Fault::Cancelled)
    );
    let inputs = Inputs {
        cancel,
        ..Inputs::default()
    };
    let outcome = Script::from_text(Path::new("a.sdf"), "volume(box(1))").run(&inputs);
    assert!(outcome.diagnostics[0].message.contains("cancelled"));
}

#[test]
fn bounds_are_tight_for_parts_far_apart() {
    for (script, max) in [
        (
            "sphere(2) | sphere(2).translate(0, 5000, 0)",
            [2.0, 5002.0, 2.0],
        ),
        (
            "torus(2, 1).rotate_z(1).repeat((900, 0, 0), count: 3)",
            [903.0, 3.0, 1.0],
        ),
        (
            "solid(length((abs(x) - 400, y, z)) < 1, within: box(900, 3, 3))",
            [401.0, 1.0, 1.0],
        ),
        (
            "for i in 0..600 { sphere(if i == 317 { 1.01 } else { 1 }).translate(9 * i, 0, 0) }",
            [5392.0, 1.01, 1.01],
        ),
    ] {
        let found = tight_bounds(&shape(script), &Work::default()).unwrap();
        assert!(
            found.max.abs_diff_eq(max.into(), 1e-3),
            "{script}: {found:?}"
        );
    }
}

#[test]
fn lettering_and_polygons_are_measured_within_the_step_limit() {
    for script in [
        "o = text(\"O\").extrude(0.2); print(volume(o)); o.place(on: box(3))",
        "w = text(\"Workshop\").extrude(0.2); print(volume(w)); w.place(on: box(3))",
        "w = text(\"Workshop\").extrude(0.2).rotate((1, 2, 3), 1); w.place(on: box(3))",
        "g = polygon(map(0..100, fn(i) => (cos(i * tau / 100), sin(i * tau / 100))))
        exact = 50 * sin(tau / 100)
        assert(abs(area(g) / exact - 1) < 0.001 && length(size(g) - (2, 2, 0)) < 1e-6)
        assert(abs(volume(g.extrude(2)) / exact - 2) < 0.002)
        g.extrude(1).rotate_x(1).place(on: box(3))",
    ] {
        assert_eq!(run(script).diagnostics, [], "{script}");
    }
}

#[test]
fn an_empty_shape_is_found_so_with_little_work() {
    for script in [
        "torus(2, 1) - torus(2, 1)",
        "box(1) - box(1)",
        "text(\"ab\").extrude(1) - text(\"ab\").extrude(2)",
        "sphere(1) & sphere(1).translate(2, 0, 0)",
    ] {
        let found = measure(
            &shape(script),
            TOLERANCE,
            &Work::default().limited(50_000_000),
        );
        assert_eq!(found, Err(Fault::Empty), "{script}");
    }
    let speck = shape("box(1) - box(1); sphere(0.02).translate(0.2, 0.1, 0)");
    let found = measure(&speck, 0.05, &Work::default()).unwrap();
    assert_near(&json!(found.volume / 8e-6), BALL, 0.05 * BALL);
}
