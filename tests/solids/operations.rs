//! Lofts, sweeps, slices and rounded extrusions, against closed forms.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use marcha::analysis::{Work, measure, tight_bounds};

use crate::support::{assert_errors, run, shape};

/// Each volume must be right within 0.4%, and be found with no more than ordinary work.
fn assert_volumes(cases: &[(&str, f64)]) {
    let wrong = |&(script, volume): &(&str, f64)| {
        let found = measure(&shape(script), 0.003, &Work::default().limited(200_000_000));
        let is_right = (found.as_ref()).is_ok_and(|it| (it.volume / volume - 1.0).abs() < 0.004);
        (!is_right).then(|| format!("{script}: {found:?}, not {volume}"))
    };
    let faults: Vec<_> = cases.iter().filter_map(wrong).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_loft_moves_and_scales_evenly() {
    let frustum = |a: f64, b: f64, height: f64| height * (a + b + (a * b).sqrt()) / 3.0;
    assert_volumes(&[
        ("loft(circle(1), circle(1).translate(5, -7), 4)", 4.0 * PI),
        ("loft(circle(2), circle(2).translate(2, 0), 3)", 12.0 * PI),
        (
            "loft(rect(1).translate(-4, 0), rect(3).translate(4, 1), 6)",
            frustum(1.0, 9.0, 6.0),
        ),
        (
            "loft(ring(3, 0.6), ring(1, 0.2), 3)",
            frustum(1.8 * TAU, 0.2 * TAU, 3.0),
        ),
        (
            "l = polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])
            loft(l, l.scale(0.5).translate(0, 9), 5)",
            frustum(3.0, 0.75, 5.0),
        ),
    ]);
}

#[test]
fn outlines_with_one_centre_are_mixed_where_they_lie() {
    for (bottom, top) in [
        ("ngon(3, 2)", "circle(0.7)"),
        ("rect(1)", "star(5, 3, 1.5)"),
    ] {
        let loft = shape(&format!("loft({bottom}, {top}, 2)"));
        let ends = [bottom, top].map(|flat| shape(&format!("{flat}.extrude(99)")));
        for index in 0..1600 {
            let point = DVec3::new(f64::from(index % 40), f64::from(index / 40), 19.3) - 19.3;
            let [a, b] = ends.each_ref().map(|end| end.distance(point / 9.0));
            assert_eq!(
                loft.distance(point / 9.0) < 0.0,
                a + b < 0.0,
                "{bottom} {point}"
            );
        }
    }
}

#[test]
fn a_sweep_keeps_its_profile_up() {
    let rail = |up: &str| {
        shape(&format!(
            "rect(2, 0.2).sweep(map(0..97, fn(i) => (6 * cos(i * tau / 24), \
            6 * sin(i * tau / 24), i / 6)){up})"
        ))
    };
    // Near both edges of the rail, at the middle of each segment.
    let is_level = |rail: marcha::scene::Shape| {
        (0..96).map(|index| f64::from(index) + 0.5).all(|at| {
            let (sin, cos) = (at * TAU / 24.0).sin_cos();
            let edges = [5.05, 6.85].map(|radius| DVec3::new(radius * cos, radius * sin, at / 6.0));
            edges.iter().all(|&edge| rail.distance(edge) < 0.0)
        })
    };
    assert!(is_level(rail(", up: (0, 0, 5)")) && !is_level(rail("")));
    let post = shape("rect(2, 0.2).sweep([(0, 0, 0), (0, 3, 0), (4, 3, 0)], up: (0, 1, 0))");
    let size = tight_bounds(&post, &Work::default()).unwrap().size();
    assert!(size.abs_diff_eq(DVec3::new(4.1, 3.1, 2.0), 1e-3), "{size}");
    assert_errors(&[
        (
            "circle(1).sweep([(0, 0, 0), (0, 0, 2)], up: (0, 0, -1))",
            "runs along `up`",
        ),
        (
            "circle(1).sweep([(0, 0, 0), (0, 0, 2)], up: (0, 0, 0))",
            "direction",
        ),
    ]);
}

#[test]
fn a_slice_on_a_face_gives_the_section() {
    let cases = [
        ("box(3, 4, 2).slice(1)", 12.0),
        (
            "box(3, 4, 2).rotate_x(90deg).translate(0, 0, 2).slice()",
            6.0,
        ),
        ("cylinder(1, 0.2).translate(0, 0, 0.2).slice(0.3)", PI),
        ("cone(2, 2).slice(-1)", 4.0 * PI),
        ("(box(2) | box(2).translate(0, 0, 2)).slice(1)", 4.0),
        ("(box(2) | box(2).translate(1, 0, 2)).slice(1)", 6.0),
        ("(box(2) - box(1).translate(0, 0, 0.5)).slice(1)", 3.0),
        ("(box(2) - box(1).translate(0, 0, 0.5)).slice(0)", 4.0),
        ("(sphere(2) & plane((0, 0, 1), 0)).slice(0)", 4.0 * PI),
        ("(rect(3) - circle(1)).extrude(2).slice(-1)", 9.0 - PI),
        ("star(5, 2, 1).extrude(2).slice(1)", 10.0 * (PI / 5.0).sin()),
        ("box(3, round: 0.5).slice(1.5)", 4.0),
        (
            "polygon([(-1, 0), (2, 0), (2, 1), (1, 1), (1, 2), (-1, 2)]).revolve().slice(1)",
            4.0 * PI,
        ),
    ];
    let scripts = cases.map(|(flat, area)| (format!("{flat}.extrude(1)"), area));
    assert_volumes(
        &scripts
            .each_ref()
            .map(|(script, area)| (&script[..], *area)),
    );
    assert_eq!(run("print(area(box(2).slice(1.001)))").prints, ["0"]);
}

#[test]
fn a_rounded_extrusion_keeps_its_height() {
    for flat in [
        "rect(10, 0.2)",
        "ring(3, 0.1)",
        "(circle(2) - circle(1.8))",
        "text(\"i\")",
        "polygon([(0, 0), (9, 5), (9, 5.3)])",
        "(rect(4) | rect(0.2, 3).translate(5, 0)).scale(2)",
    ] {
        // The last has a wide piece too, which this cuts away.
        let cut = if flat.contains('|') { "- box(12)" } else { "" };
        let solid = shape(&format!("{flat}.extrude(2, round: 0.5) {cut}"));
        let height = tight_bounds(&solid, &Work::default()).unwrap().size().z;
        assert!((height - 2.0).abs() < 2e-3, "{flat}: {height}");
    }
    assert_volumes(&[("circle(0.5).extrude(3, round: 1)", PI / 2.0 + PI / 6.0)]);
}

#[test]
fn an_endless_pattern_is_framed_on_a_few_repeats() {
    for period in [0.05, 3.0, 700.0] {
        let script = format!("ring({period} / 3, {period} / 50).repeat(({period}, {period}))");
        let repeats = run(&script).scene.unwrap().framed_bounds().size().x / period;
        assert!((2.0..12.0).contains(&repeats), "{period}: {repeats}");
    }
}
