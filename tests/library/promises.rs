//! What the renderer relies on, checked for the example of every built-in.

use glam::DVec3;
use marcha::compile::{Method, Tier, prepare};
use marcha::eval::builtins::{self, reference};
use marcha::scene::parts::Parts;
use marcha::scene::{Bounds, Scene};

use crate::{scatter, shape, try_scene};

/// Shapes that must be sphere traced, and are harder cases than the examples.
const DISTANCES: &[&str] = &[
    "box(5, 0.4, 1).translate(0.3, 0.2, 0).bend(-50deg)",
    "(text(\"Arc\").extrude(0.3, round: 0.02) - plane((0, 1, 0), -0.3)).bend(0.7)",
    "rect(3, 0.2).bend(1).extrude(1)",
    "(box(1, 2, 2) | sphere(0.5).translate(1, 0, 1)).taper(0.6)",
    "box(2, 1, 0.3).warp(fn(q) => q - (0, 0, 0.4 * q.x^2))",
    "sphere(1).warp(fn(q) => (q.y * 2, q.x, q.z + sin(q.x)))",
    "cylinder(0.5, 2).displace(0.1 * z * sin(5 * x))",
    "union(map(0..12, fn(i) => sphere(0.3).translate(i / 3, 0, 0)), smooth: 0.2).displace(0.05 * sin(9 * z))",
    "loft(ring(1, 0.3).translate(-3, 1), rect(0.4, 1).translate(2, 0), 1.5)",
    "loft(circle(0.2), (rect(4) - circle(1)).translate(1, 3), 2)",
    "loft(star(5, 1, 0.4), circle(0.3).translate(1, 0), 0.7)",
    "rect(0.4, 0.2).sweep([(0, 0, 0), (1, 0, 0), (0.2, 0.5, 0.3), (0, 0, 0)])",
    "union(box(1), cylinder(0.3, 2), sphere(0.4).translate(0.7, 0, 0), chamfer: 0.3)",
    "round_cone((0, 0, 0), (0.2, 0, 0), 1, 0.1) | frustum(0.1, 2, 0.2) | helix(1, 0.1, 5, -0.7)",
    "(star(3, 0.3, 1) | pie(1.2, 0.5) | arc(2, -4, 0.1)).extrude(1).offset(0.1)",
    "bezier([(0, 0), (2, 2), (0, 2), (2, 0)], 0.2).extrude(1) | helix(0, 0.1, 1, 1)",
    "prism(5, 1, 1, round: 0.2).shell(0.1).elongate(0.5)",
];

const FORMULAS: &[&str] = &[
    "box(6.28, 0.2, 1).bend(1)",
    "box(1, 1, 4).taper(-0.8)",
    "sphere(1).warp(fn(q) => floor(q * 3) / 3)",
    "sphere(1).displace(0.1 * floor(3 * z))",
];

fn scenes() -> impl Iterator<Item = (&'static str, Scene)> {
    let examples = builtins::all().map(|builtin| builtin.example);
    examples
        .chain(DISTANCES.iter().chain(FORMULAS).copied())
        .map(|text| {
            (
                text,
                try_scene(text).unwrap_or_else(|report| panic!("{report}")),
            )
        })
        .filter(|(_, scene)| !scene.is_empty())
}

fn surroundings(scene: &Scene) -> impl Iterator<Item = DVec3> + use<> {
    let framed = scene.framed_bounds();
    let wide = Bounds::around(framed.centre(), 1.5 * framed.size());
    scatter(framed.grown(0.02 * framed.size().min_element()), 1500).chain(scatter(wide, 1000))
}

#[test]
fn bounds_hold_the_shape() {
    // Curves and surfaces have no inside to hold.
    for (text, scene) in scenes().filter(|(_, scene)| !scene.shapes().is_empty()) {
        let (whole, mut inside) = (scene.whole(), 0);
        let boxes = whole.boxes();
        for point in surroundings(&scene).filter(|&point| whole.distance(point) < 0.0) {
            let holds =
                |bounds: &Bounds| !bounds.intersection(Bounds::new(point, point)).is_empty();
            assert!(boxes.iter().any(holds), "{text} at {point}");
            inside += 1;
        }
        assert!(inside > 0, "{text}");
    }
}

#[test]
fn slopes_are_as_promised() {
    for (text, scene) in scenes() {
        let step = 0.02 * scene.framed_bounds().radius();
        let parts = Parts::new(scene.whole());
        for part in parts
            .parts
            .iter()
            .filter(|part| part.leaf().trust.lipschitz)
            .take(6)
        {
            let nudges = scatter(Bounds::centred(DVec3::splat(step)), usize::MAX).skip(1);
            for (point, nudge) in surroundings(&scene).zip(nudges) {
                let value = |point: DVec3| part.leaf().formula.value(&point.to_array());
                let change = value(point + nudge) - value(point);
                assert!(
                    change.abs() <= 1.000_001 * nudge.length(),
                    "{text} at {point}"
                );
            }
        }
    }
}

#[test]
fn warps_keep_a_known_slope_where_one_can_be_found() {
    for text in DISTANCES {
        assert!(shape(text).trust().lipschitz, "{text}");
    }
    for text in FORMULAS {
        assert!(!shape(text).trust().lipschitz, "{text}");
    }
}

#[test]
fn shaders_are_valid_and_outlast_a_change_of_numbers() {
    for (text, scene) in scenes() {
        let program = prepare(&scene, Method::Auto);
        if let Err(fault) = program.validate() {
            panic!("{text}: {}", fault.message);
        }
        let edited = with_other_numbers(text);
        assert_ne!(edited, text);
        let other = prepare(&try_scene(&edited).unwrap(), Method::Auto);
        assert!(
            program.wgsl(Tier::General) == other.wgsl(Tier::General),
            "{text}\n{edited}"
        );
    }
}

/// Changes each number that the script can do without, which leaves counts alone.
fn with_other_numbers(text: &str) -> String {
    let mut text = text.to_owned();
    let is_digit = |letter: char| letter.is_ascii_digit() || letter == '.';
    let before = |(at, _): &(usize, &str)| {
        !text[..*at]
            .ends_with(|letter: char| is_digit(letter) || letter.is_alphabetic() || letter == '^')
    };
    let starts: Vec<usize> = text
        .match_indices(|letter: char| letter.is_ascii_digit())
        .filter(before)
        .map(|(at, _)| at)
        .collect();
    for start in starts.into_iter().rev() {
        let digits = text[start..]
            .split(|letter| !is_digit(letter))
            .next()
            .and_then(|digits| digits.split("..").next())
            .unwrap();
        let Ok(number) = digits.parse::<f64>() else {
            continue;
        };
        let edited = format!(
            "{}{}{}",
            &text[..start],
            number * 1.01,
            &text[start + digits.len()..]
        );
        if try_scene(&edited).is_ok() {
            text = edited;
        }
    }
    text
}

#[test]
fn every_built_in_has_a_page() {
    for name in builtins::names() {
        assert!(reference::page(name).unwrap().starts_with(name));
        assert!(
            reference::index()
                .split_whitespace()
                .any(|word| word == name)
        );
    }
    assert_eq!(reference::page("spehre"), None);
}

#[test]
fn there_are_a_hundred_modelling_concepts() {
    let plain = ["Mathematics", "Vectors", "Lists", "General"];
    let groups = builtins::GROUPS
        .iter()
        .filter(|group| !plain.contains(&group.title));
    assert!(groups.map(|group| group.builtins.len()).sum::<usize>() >= 100);
}
