//! Geodesics and the geodesic view, against closed forms.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};
use marcha::eval::{Inputs, Script};
use marcha::gpu::{GpuError, Picture, View};
use marcha::scene::CameraRequest;

use crate::common::Folder;
use crate::support::{SPHERE, TORUS, assert_near, draw, numbers, pixels, scene, try_draw};

const GLOBE: &str = "0..tau, -pi / 2..pi / 2";

#[test]
fn geodesics_on_a_sphere_close_after_one_circumference() {
    // The last ones pass through the poles, or just beside them.
    for direction in [
        "(1, 0)",
        "(1, 2)",
        "(-3, 1)",
        "(0, 1)",
        "(1e-3, 1)",
        "(1e-7, -1)",
    ] {
        for ranges in ["", GLOBE] {
            let end =
                |length| format!("e = geodesic_end(f, (1, 0.3), {direction}, {length}, {ranges})");
            let (half, whole) = (end("tau"), end("2 * tau"));
            let script = format!(
                "{SPHERE}{half}; print(f(e.x, e.y) + f(1, 0.3))\n{whole}; print(f(e.x, e.y) - f(1, 0.3))"
            );
            assert_near(&numbers(&script), &[0.0; 6], 1e-5);
        }
    }
}

#[test]
fn geodesics_on_a_torus_keep_clairauts_constant() {
    // The distance from the axis, times the cosine of the angle with the parallel.
    let constants = numbers(&format!(
        "{TORUS}for s in [0, 1, 3, 7, 20] {{
            e = map([s - 1e-3, s, s + 1e-3], fn(s) => geodesic_end(f, (0, 0), (1, 4), s))
            print((2 + 0.75 * cos(e[1].y))^2 * (e[2].x - e[0].x) / 2e-3)
        }}"
    ));
    assert_near(&constants, &[2.75 * 2.75 / 2.75f64.hypot(3.0); 5], 1e-4);
}

#[test]
fn a_geodesic_stops_at_a_free_edge() {
    let script = "print(geodesic_end(fn(u, v) => 0, (0, 0), (2, 1), 4, -1..1, -1..1))";
    assert_near(&numbers(script), &[1.0, 0.5], 1e-6);
}

#[test]
fn a_walk_around_an_octant_turns_the_observer_by_its_area() {
    let scene = scene(&format!(
        "{SPHERE}surface(f, {GLOBE})\nobserver((1, 0), heading: 0.3)"
    ));
    let world = scene.drawings.observed.as_ref().unwrap();
    let start = world.observer();
    let sides = [0.0, FRAC_PI_2, PI].into_iter();
    let end = sides.fold(start, |observer, bearing| {
        world.walk(&observer, bearing, PI)
    });
    let ([at, _, left], [now, ahead, _]) = (world.pose(&start), world.pose(&end));
    assert!(
        at.distance(now) < 1e-5 && ahead.distance(left) < 1e-5,
        "{end:?}"
    );
}

#[test]
fn a_lap_of_a_moebius_strip_swaps_left_and_right() {
    let scene = scene(
        "fn f(u, v) => ((2 + v * cos(u / 2)) * cos(u), (2 + v * cos(u / 2)) * sin(u), v * sin(u / 2))
        surface(f, 0..tau, -0.5..0.5)\nobserver((6.2, 0.1), heading: 0)",
    );
    let world = scene.drawings.observed.as_ref().unwrap();
    let (start, end) = (world.observer(), world.walk(&world.observer(), 0.0, 0.3));
    assert!(end.mirrored && end.at.x < 0.1 && end.at.y < 0.45, "{end:?}");
    let (before, after) = (world.pose(&start), world.pose(&end));
    assert!(before[1].dot(after[1]) > 0.95 && before[2].dot(after[2]) > 0.95);
}

/// Traces a surface whose texture says where a pixel ends: red and green give its place.
fn traced(script: &str, side: u32) -> Picture {
    let folder = Folder::empty();
    let ramp = |x: u32, y: u32| image::Rgb([x as u8, 255 - y as u8, 0]);
    image::RgbImage::from_fn(256, 256, ramp)
        .save(folder.path("ramp.png"))
        .unwrap();
    let script = script.replace("TEXTURE", "texture: \"ramp.png\"");
    let script = Script::from_text(&folder.path("a.sdf"), &script);
    assert!(
        script
            .files()
            .iter()
            .any(|(path, _)| path.ends_with("ramp.png"))
    );
    let scene = script.run(&Inputs::default()).scene.unwrap();
    draw(&scene, &CameraRequest::default(), side, View::Geodesic)
}

fn place([red, green, ..]: [u8; 4]) -> DVec2 {
    (DVec2::new(red.into(), green.into()) + 0.5) / 256.0
}

/// Filtering blurs the ramp where it ends.
fn is_inner(place: DVec2) -> bool {
    (place - 0.5).abs().max_element() < 0.42
}

#[test]
fn a_plane_and_a_cylinder_show_the_texture_undistorted() {
    for (point, wraps) in [("(u, v)", false), ("(cos(u), sin(u), v)", true)] {
        let script = format!(
            "surface(fn(u, v) => {point}, -pi..pi, -2..2, TEXTURE)\nobserver((1, 0.5), reach: 5)"
        );
        for (at, pixel) in pixels(&traced(&script, 101)) {
            let mut expected = (at * 5.0 + DVec2::new(1.0, 0.5)) / DVec2::new(TAU, 4.0) + 0.5;
            if wraps {
                expected.x = expected.x.rem_euclid(1.0);
            }
            let inside = (expected - 0.5).abs().max_element() < 0.5;
            assert_eq!(pixel[3] == 255, inside, "{point} at {at}");
            assert!(
                !is_inner(expected) || place(pixel).distance(expected) < 0.006,
                "{point} at {at}"
            );
        }
    }
}

#[test]
fn a_traced_sphere_follows_great_circles_over_its_poles_and_closes() {
    let script =
        format!("{SPHERE}surface(f, {GLOBE}, TEXTURE)\nobserver((2, 0.5), reach: 2.2 * tau)");
    let point = |u: f64, v: f64| DVec2::from_angle(u).extend(0.0) * v.cos() + DVec3::Z * v.sin();
    let (start, east, north) = (
        point(2.0, 0.5),
        point(2.0 + FRAC_PI_2, 0.0),
        point(2.0, 0.5 + FRAC_PI_2),
    );
    let mut closed = 0;
    // An odd side puts a column of pixels straight through both poles.
    for (at, pixel) in pixels(&traced(&script, 201)) {
        let (angle, direction) = (at.length() * 1.1 * TAU, at.normalize_or_zero());
        let end = start * angle.cos() + (east * direction.x + north * direction.y) * angle.sin();
        let expected = DVec2::new(
            (end.y.atan2(end.x) / TAU).rem_euclid(1.0),
            end.z.asin() / PI + 0.5,
        );
        assert_eq!(pixel[3], 255, "at {at}");
        assert!(
            !is_inner(expected) || place(pixel).distance(expected) < 0.012,
            "at {at}"
        );
        if (angle - TAU).abs() < 0.01 {
            assert!(place(pixel).distance(DVec2::new(2.0 / TAU, 0.5 / PI + 0.5)) < 0.01);
            closed += 1;
        }
    }
    assert!(closed > 50);
}

#[test]
fn a_traced_torus_keeps_clairauts_constant() {
    let script =
        format!("{TORUS}surface(f, -pi..pi, -pi..pi, TEXTURE)\nobserver((0, 0), reach: 6)");
    let picture = traced(&script, 201);
    let places: Vec<DVec2> = pixels(&picture)
        .map(|(_, pixel)| (place(pixel) - 0.5) * TAU)
        .collect();
    // Pixels in a line from the middle lie on one geodesic, along which du = c / r^2 ds.
    for (right, up) in [(1, 1), (2, 1), (3, 1), (-3, 2)] {
        let step = DVec2::new(f64::from(right), f64::from(up)) * 12.0 / 201.0;
        let constant = 2.75 * step.normalize().x;
        let at = |index: i32| places[((100 - up * index) * 201 + 100 + right * index) as usize];
        let count = (6.0 / step.length()) as i32;
        let rate = |index: i32| constant / (2.0 + 0.75 * at(index).y.cos()).powi(2);
        let turned: f64 = (0..count)
            .map(|index| (rate(index) + rate(index + 1)) / 2.0 * step.length())
            .sum();
        let gap = (turned - at(count).x + PI).rem_euclid(TAU) - PI;
        assert!(
            gap.abs() < 0.05,
            "{right}, {up}: {turned} and {}",
            at(count).x
        );
    }
}

#[test]
fn a_distant_chequer_blurs_and_does_not_flicker() {
    let scene = scene(
        "surface(fn(u, v) => (cos(u), sin(u), cos(v), sin(v)), 0..tau, 0..tau)\nobserver(reach: 19)",
    );
    let picture = draw(&scene, &CameraRequest::default(), 30, View::Geodesic);
    assert!(
        pixels(&picture)
            .all(|(_, pixel)| pixel[3] == 255 && pixel[0].min(pixel[1]).min(pixel[2]) < 215)
    );
}

#[test]
fn a_traced_hemisphere_ends_at_its_rim() {
    let scene = scene("graph(sqrt(1 - x^2 - y^2), -1..1, -1..1)\nobserver(reach: pi)");
    let picture = draw(&scene, &CameraRequest::default(), 61, View::Geodesic);
    for (at, pixel) in pixels(&picture).filter(|(at, _)| (at.length() - 0.5).abs() > 0.03) {
        assert_eq!(pixel[3] == 255, at.length() < 0.5, "at {at}");
    }
}

#[test]
fn the_view_needs_a_surface() {
    let drawn = try_draw(
        &scene("sphere(1)"),
        &CameraRequest::default(),
        [8; 2],
        View::Geodesic,
    );
    assert_eq!(drawn, Err(GpuError::NoSurface));
}
