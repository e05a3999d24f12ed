//! Pictures of curves and surfaces.

use glam::{DVec2, DVec3};
use marcha::gpu::{Picture, View};
use marcha::scene::{CameraRequest, Side};

use crate::support::{SPHERE, TORUS, draw, pixels, scene, try_draw};

/// Down at the square from -2 to 2.
fn from_above() -> CameraRequest {
    CameraRequest {
        side: Some(Side::Top),
        target: Some(DVec3::ZERO),
        ortho: Some(4.0),
        ..Default::default()
    }
}

fn pixel_at(picture: &Picture, x: f64, y: f64) -> [u8; 4] {
    let distance = |(at, _): &(DVec2, [u8; 4])| at.distance(DVec2::new(x, y) / 2.0);
    pixels(picture)
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .unwrap()
        .1
}

fn differing(a: &Picture, b: &Picture, levels: u8) -> f64 {
    let pairs = a.rgba.chunks(4).zip(b.rgba.chunks(4));
    let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > levels);
    pairs.filter(differs).count() as f64 / (a.rgba.len() / 4) as f64
}

#[test]
fn a_surface_and_a_solid_hide_each_other() {
    let scene = scene(
        "(sphere(1).color(\"red\") | graph(x, -1.5..1.5, -1.5..1.5, lines: 0).color(\"blue\")).material(emission: 1)",
    );
    let [shaded, normals] =
        [View::Shaded, View::Normals].map(|view| draw(&scene, &from_above(), 100, view));
    for ((at, color), (_, normal)) in pixels(&shaded).zip(pixels(&normals)) {
        let at = at * 2.0;
        let ball = (1.0 - at.length_squared()).sqrt();
        if (ball - at.x).abs() < 0.01
            || (at.length() - 1.0).abs() < 0.01
            || (at.abs().max_element() - 1.5).abs() < 0.01
        {
            continue;
        }
        let (paint, expected) = match ball > at.x {
            true => ([255, 0, 0, 255], at.extend(ball)),
            false if at.abs().max_element() < 1.5 => {
                ([0, 0, 255, 255], DVec3::new(-1.0, 0.0, 1.0).normalize())
            }
            false => {
                assert_eq!((color[3], normal[3]), (0, 0), "at {at}");
                continue;
            }
        };
        assert_eq!(color, paint, "at {at}");
        let found = DVec3::from([0, 1, 2].map(|axis| f64::from(normal[axis]) / 127.5 - 1.0));
        assert!(found.distance(expected) < 0.04, "at {at}");
    }
}

#[test]
fn a_drawn_sphere_matches_the_marched_one_from_either_side_and_across_tiles() {
    let request = CameraRequest {
        eye: Some(DVec3::new(5.0, -7.0, 4.0)),
        target: Some(DVec3::X),
        ..Default::default()
    };
    // The box gives all the scenes one range of depths.
    let with = |shape: &str| {
        scene(&format!(
            "{SPHERE}{shape}.translate(1, 0, 0)\nbox_frame(7, 0.01)"
        ))
    };
    let solid = with("sphere(2)");
    for sheet in [
        "surface(f, 0..tau, -pi / 2..pi / 2)",
        "surface(f, 0..tau, -pi / 2..pi / 2).mirror((1, 0, 0))",
    ] {
        for (view, size) in [
            (View::Normals, [90, 70]),
            (View::Depth, [90, 70]),
            (View::Mask, [3, 2100]),
        ] {
            let [a, b] =
                [&solid, &with(sheet)].map(|scene| try_draw(scene, &request, size, view).unwrap());
            assert!(a.rgba.chunks(4).filter(|pixel| pixel[3] > 0).count() > 1000);
            assert!(differing(&a, &b, 4) < 0.006, "{sheet} {view:?}");
        }
    }
}

#[test]
fn surfaces_and_solids_shade_each_other() {
    let (sheet, slab) = (
        "graph(0, -1..1, -1..1, lines: 0).color(\"white\")",
        "box(2, 2, 0.02).color(\"white\")",
    );
    for (upper, lower) in [(sheet, slab), (slab, sheet), (sheet, sheet)] {
        let scene = scene(&format!(
            "{upper}.scale(0.4).translate(1, 0.8, 1)\n{lower}.scale(2)\nsun((1.5, 1, 1), softness: 0)\nambient(0)"
        ));
        let picture = draw(&scene, &from_above(), 80, View::Shaded);
        assert!(
            pixel_at(&picture, -0.5, -0.2)[0] < 30,
            "{upper} over {lower}"
        );
        for (x, y) in [(-0.5, 0.6), (0.3, -0.2), (1.0, 0.8), (-1.5, -1.5)] {
            assert!(
                pixel_at(&picture, x, y)[0] > 130,
                "{upper} over {lower} at {x}, {y}"
            );
        }
    }
}

#[test]
fn curves_points_arrows_and_labels_land_where_they_belong() {
    let scene = scene(
        "curve(fn(t) => (cos(t), sin(t)), 0..pi, radius: 0.1)\npoint((0, 0), radius: 0.2).translate(1, -1, 0)
        arrow((0, -1.5, 0, 7), at: (-1, -0.4), radius: 0.06)\nlabel(\"T\", (0, -1.5), size: 1)",
    );
    let picture = draw(&scene, &from_above(), 200, View::Mask);
    let covers = |&(x, y): &(f64, f64)| pixel_at(&picture, x, y)[3] == 255;
    let inside = [
        (0.0, 1.07),
        (0.7, 0.7),
        (1.15, -1.0),
        (-1.0, -0.6),
        (-1.1, -1.47),
        (0.0, -0.8),
        (0.25, 0.06),
    ];
    let outside = [
        (0.0, 1.15),
        (0.5, 0.5),
        (1.25, -1.0),
        (-1.1, -0.6),
        (-1.0, -1.95),
        (0.25, -0.8),
    ];
    assert_eq!(inside.iter().find(|at| !covers(at)), None);
    assert_eq!(outside.iter().find(|at| covers(at)), None);
}

#[test]
fn a_graph_has_a_gap_where_it_is_undefined() {
    let picture = draw(
        &scene("graph(sqrt(1 - x^2 - y^2), -2..2, -2..2)"),
        &from_above(),
        60,
        View::Mask,
    );
    for (at, pixel) in pixels(&picture).filter(|(at, _)| (at.length() - 0.5).abs() > 0.04) {
        assert_eq!(pixel[3] == 255, at.length() < 0.5, "at {at}");
    }
}

#[test]
fn a_rim_is_reached_and_an_asymptote_is_cut_off() {
    let dome = scene("graph(sqrt(1 - x^2 - y^2), -1..1, -1..1)");
    let front = CameraRequest {
        side: Some(Side::Front),
        ..from_above()
    };
    let picture = draw(&dome, &front, 200, View::Mask);
    let mut base =
        pixels(&picture).filter(|(at, _)| at.x.abs() < 0.45 && (0.0..0.1).contains(&at.y));
    assert!(base.all(|(_, pixel)| pixel[3] == 255));

    let branches = scene("graph(tan, -3..3)");
    assert!((10.0..30.0).contains(&branches.framed_bounds().size().y));
    let picture = draw(&branches, &from_above(), 100, View::Mask);
    assert_eq!(
        [(0.0, 0.0), (1.57, 0.0)].map(|(x, y)| pixel_at(&picture, x, y)[3]),
        [255, 0]
    );
}

#[test]
fn a_function_that_needs_plain_numbers_draws_the_same() {
    let [formula, numeric] = ["abs(u)", "{ if u < 0 { return -u }\nu }"].map(|body| {
        let arrow = if body.starts_with('{') { "" } else { "=>" };
        let scene = scene(&format!(
            "fn f(u, v) {arrow} {body}\ngraph(f, -1..1, -1..1, resolution: (8, 3))"
        ));
        draw(&scene, &CameraRequest::default(), 60, View::Normals)
    });
    assert!(pixels(&formula).any(|(_, pixel)| pixel[3] > 0));
    assert_eq!(formula, numeric);
}

#[test]
fn curvature_colours_a_torus_red_outside_and_blue_inside() {
    let scene = scene(&format!(
        "{TORUS}surface(f, 0..tau, 0..tau, color: fn(u, v) => gaussian_curvature(f, u, v)).scale(0.5).material(emission: 1)"
    ));
    let picture = draw(&scene, &from_above(), 100, View::Shaded);
    let redness = |x: f64| {
        let [red, _, blue, _] = pixel_at(&picture, x, 0.1).map(i32::from);
        red - blue
    };
    assert!(redness(1.33) > 50 && redness(0.68) < -80);
}

#[test]
fn the_camera_frames_drawings_of_any_size() {
    for scale in [1e-3, 1.0, 1e3] {
        let scene = scene(&format!(
            "{TORUS}surface(f, 0..tau, 0..tau).translate(9, 0, 0).scale({scale})"
        ));
        let picture = draw(&scene, &CameraRequest::default(), 60, View::Mask);
        let covered = pixels(&picture).filter(|(_, pixel)| pixel[3] > 0);
        let widest = covered
            .map(|(at, _)| at.abs().max_element())
            .fold(0.0, f64::max);
        assert!((0.65..0.95).contains(&widest), "{scale}: {widest}");
    }
}
