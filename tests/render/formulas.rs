//! Formulas that defeat sphere tracing, against closed forms.

use std::f64::consts::PI;

use glam::DVec3;
use marcha::gpu::View;

use crate::support::*;

/// Seen from above, over a square 4 on a side.
fn assert_area(text: &str, area: f64) {
    let scene = scene(text);
    for way in [GENERAL, TUNED] {
        let seen = 16.0
            * share(
                &draw(&scene, way, &from_above(&scene, 120, 4.0, View::Mask)),
                is_covered,
            );
        assert!(
            (seen - area).abs() <= 0.015 * area,
            "{text} covers {seen}, not {area}, in {way:?}"
        );
    }
}

#[test]
fn steep_and_flat_fields_are_the_same_ball() {
    for condition in [
        "1e12 * (x*x + y*y + z*z) < 1e12",
        "1e-25 * (x*x + y*y + z*z - 1) < 0",
        "exp(60 * (dot(p, p) - 1)) < 1",
        "(x*x + y*y + z*z - 1)^5 < 0",
    ] {
        assert_area(&format!("solid({condition})"), PI);
    }
}

/// At a hit, the value of the part that is hit may be farther from zero than another's.
#[test]
fn a_steep_or_flat_formula_leaves_the_paint_to_the_part_that_is_hit() {
    for factor in ["1e9", "1e-9"] {
        let scene = scene(&format!(
            "solid({factor} * (x + 1)^4 + {factor} * (y^4 + z^4) < {factor} * 0.4).color(\"red\")
             sphere(0.8).translate(1, 0, 0).color(\"blue\")"
        ));
        for way in [GENERAL, PLAIN] {
            let picture = draw(&scene, way, &from_above(&scene, 80, 4.0, View::Shaded));
            for (x, y) in (0..20).flat_map(|x| (30..50).map(move |y| (x, y))) {
                let (left, right) = (pixel(&picture, 10 + x, y), pixel(&picture, 50 + x, y));
                assert!(
                    left[0] > left[2] && right[2] > right[0],
                    "{factor} in {way:?}"
                );
            }
        }
    }
}

#[test]
fn undefined_is_outside() {
    assert_area(
        "solid(sqrt(1 - x*x - y*y) > z && z > -1, within: box(3))",
        PI,
    );
    assert_area("solid(!(log(x) > 0), within: box(3))", 3.0);
}

#[test]
fn poles_and_near_misses_draw_nothing() {
    assert_area("solid(1 / (z - 0.1)^2 < 0.01, within: box(3))", 0.0);
    assert_area("solid(sin(3 * z)^2 + 1e-5 < 0, within: box(3))", 0.0);
    assert_area("box(2) - box(2, 1, 2)", 2.0);
}

/// The solid is a wedge under the plane z = 0, and that plane is a pole.
#[test]
fn a_face_that_is_a_pole_is_flat_and_whole() {
    let scene = scene("solid((x*x + 0.001) / z < -1, within: box(3))");
    let picture = draw(&scene, TUNED, &from_above(&scene, 60, 2.0, View::Normals));
    assert_eq!(
        share(&picture, |pixel| pixel[2] == 255
            && pixel[0].abs_diff(128) <= 2),
        1.0
    );
}

#[test]
fn walls_far_thinner_than_a_pixel_are_solid() {
    assert_area(
        "solid(abs(z - 0.3 * sin(2 * x) * y) < 1e-4, within: box(3))",
        9.0,
    );
    assert_area("solid((z - 0.2 * x * y)^2 < 1e-8, within: box(3))", 9.0);
    assert_area(
        "solid(exp(-1e7 * (z - 0.1 * x)^2) > 0.5, within: box(3))",
        9.0,
    );
    assert_area("sphere(1).shell(1e-4)", PI);
    assert_area("sphere(1).shell(1e-4) & plane((0, 0, 1), 0)", PI);
    assert_area("torus(1, 0.5).shell(2e-4) & plane((0, 0, 1), 0)", 2.0 * PI);
    assert_area("box(2, 2, 1e-4).rotate_x(60deg)", 2.0);
}

/// Each is a wall a thousandth thick, where its formula begins to be defined.
#[test]
fn a_wall_at_a_cusp_has_no_pinholes() {
    for root in ["sqrt(z - 0.3 * x * y)", "(0.3 * x * y - z)^0.5"] {
        let scene = scene(&format!("solid({root} < 0.03, within: box(3))"));
        for way in [GENERAL, TUNED] {
            let picture = draw(&scene, way, &from_above(&scene, 90, 2.9, View::Mask));
            assert_eq!(share(&picture, is_covered), 1.0, "{root} in {way:?}");
        }
    }
}

#[test]
fn steps_have_flat_faces_that_point_the_right_way() {
    assert_area("solid(floor(x) == 0 && y % 1 < 0.5, within: box(4))", 2.0);
    assert_area("solid(atan2(y, x) > pi / 2, within: cylinder(2, 1))", PI);
    let scene = scene(
        "solid(floor(x) + floor(y) + floor(z) < -1, within: box(3))\ncamera(eye: (7, 5, 6), target: (0, 0, 0))",
    );
    let picture = draw(&scene, TUNED, &shot(&scene, 120, View::Normals));
    let facing = |axis: DVec3| {
        share(&picture, |pixel| {
            (0..3).all(|at| (f64::from(pixel[at]) - 127.5 * (1.0 + axis[at])).abs() < 4.0)
        })
    };
    let (faces, covered) = (DVec3::AXES.map(facing), share(&picture, is_covered));
    assert!(
        faces.iter().all(|&face| face > 0.2 * covered)
            && faces.iter().sum::<f64>() > 0.99 * covered,
        "{faces:?} of {covered}"
    );
}

#[test]
fn a_formula_of_8000_operations_is_pruned_into_small_parts() {
    let scene = scene(
        "d = 9
         for i in 0..900 { d = min(d, max(abs(x - (i % 30 - 14.5) / 10) - 1 / 30, abs(y - (floor(i / 30) - 14.5) / 10) - 1 / 30, z * z - 0.01)) }
         solid(d < 0)",
    );
    let shot = from_above(&scene, 180, 3.0, View::Mask);
    let program = marcha::compile::prepare(&scene, marcha::compile::Method::Auto);
    assert!(program.wgsl(GENERAL.1).matches("_slope(p: vec3f").count() <= 5);
    assert!((share(&draw(&scene, TUNED, &shot), is_covered) - 4.0 / 9.0).abs() < 0.01);
}

#[test]
fn a_ray_that_runs_out_of_steps_is_shown_and_counted() {
    // Each step goes through thousands of shells that the ray never touches.
    let scene = scene(
        "for i in 0..3000 { box(1, 1, 9).offset(-i * 1e-7) - box(2, 2, 10).twist(1e-3 + i * 1e-9).offset(-0.499) }",
    );
    let picture = try_draw(&scene, TUNED, &from_above(&scene, 4, 0.5, View::Steps));
    assert!(picture.unfinished > 0);
    assert_eq!(
        share(&picture, |pixel| *pixel == [255, 0, 255, 255]) * 16.0,
        picture.unfinished as f64
    );
}
