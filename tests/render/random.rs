//! Seeded random scenes, drawn in every way.

use fastrand::Rng;
use marcha::gpu::View;

use crate::brute;
use crate::support::*;

fn number(random: &mut Rng, low: f64, high: f64) -> String {
    format!("{:.3}", low + (high - low) * random.f64())
}

fn triple(random: &mut Rng, low: f64, high: f64) -> String {
    [(); 3].map(|()| number(random, low, high)).join(", ")
}

fn shape(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        let (a, b) = (number(random, 0.3, 0.6), number(random, 0.6, 1.1));
        let primitive = match random.u32(..8) {
            0 => format!("sphere({a})"),
            1 => format!("box({})", triple(random, 0.4, 1.1)),
            2 => format!("cylinder({a}, {b})"),
            3 => format!("cone({a}, {b})"),
            4 => format!("pyramid({b}, {b})"),
            5 => format!("torus({a}, 0.15)"),
            6 => format!("capsule((0, 0, 0), ({}), 0.2)", triple(random, -0.6, 0.6)),
            _ => format!("tetrahedron({b})"),
        };
        return format!(
            "{primitive}.rotate(({}), {b}).translate({})",
            triple(random, 0.1, 1.0),
            triple(random, -0.6, 0.6)
        );
    }
    let inner = shape(random, depth - 1);
    let smooth = ["0", "0.2"][random.usize(..2)];
    match random.u32(..13) {
        0 => format!("{inner}.scale({})", triple(random, 0.6, 1.3)),
        1 => format!("{inner}.shear({})", triple(random, -0.4, 0.4)),
        2 => format!("{inner}.twist({})", number(random, -2.0, 2.0)),
        3 => format!("{inner}.offset({})", number(random, -0.03, 0.1)),
        4 => format!(
            "({inner}.shell(0.08) & plane(({}), 0.2))",
            triple(random, 0.1, 1.0)
        ),
        5 => format!("{inner}.scale(0.5).repeat((0.7, 0.8, 0), count: (2, 3, 1))"),
        6 => format!(
            "intersection({inner}, {}.scale(1.8), smooth: {smooth})",
            shape(random, 0)
        ),
        7 | 8 => format!(
            "difference({inner}, {}, smooth: {smooth})",
            shape(random, depth - 1)
        ),
        _ => format!(
            "union({inner}, {}, {}, smooth: {smooth})",
            shape(random, depth - 1),
            shape(random, 0)
        ),
    }
}

fn expression(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return format!(
            "({} * {} + {})",
            ["x", "y", "z"][random.usize(..3)],
            number(random, 0.5, 2.0),
            number(random, -0.5, 0.5)
        );
    }
    let [a, b] = [(); 2].map(|()| expression(random, depth - 1));
    // Something periodic in something unbounded has detail without end, which no two methods share.
    let choice = std::iter::repeat_with(|| random.u32(..14))
        .find(|choice| depth == 1 || ![3, 9, 10, 13].contains(choice));
    match choice.unwrap() {
        0 | 1 => format!("({a} * {b})"),
        2 => format!("({a} / {b})"),
        3 => format!("(sin(3 * {a}) + {b})"),
        4 => format!("(sqrt({a} + 1) - {b})"),
        5 => format!("(exp({a}) * {b})"),
        6 => format!("({a}^3 - {b}^2)"),
        7 => format!("min({a}, {b})"),
        8 => format!("(abs({a}) + {b})"),
        9 => format!("(floor(2 * {a}) / 2 + {b})"),
        10 => format!("({a} % 0.9 + {b})"),
        11 => format!("atan2({a}, {b})"),
        12 => format!("(log({a} + 1) + tanh({b}))"),
        _ => format!("(tan({a}) - {b})"),
    }
}

/// Draws each script in all three ways, and returns how many of them cover much of the picture.
fn compare(scripts: impl Iterator<Item = String>, reach: f64) -> usize {
    let (mut substantial, mut faults) = (0, String::new());
    for text in scripts {
        let scene = scene(&text);
        let shot = shot(&scene, 72, View::Normals);
        let (plain, expected) = (
            draw(&scene, PLAIN, &shot),
            brute::normals(&scene, &shot, reach),
        );
        let holes = pixels(&expected)
            .iter()
            .zip(pixels(&plain))
            .filter(|(expected, drawn)| is_covered(expected) && !is_covered(drawn))
            .count();
        // Brute force itself steps over the thinnest corners, so more may be drawn than it finds.
        let (mask, normals) = (
            mask_difference(&plain, &expected),
            differing(&plain, &expected, 8),
        );
        if !(holes <= 2 && mask < 0.005 && normals < 0.02) {
            faults += &format!(
                "against brute force, {holes} holes, {mask} of the mask and {normals} of the normals:\n{text}\n"
            );
        }
        for way in [GENERAL, TUNED] {
            let picture = draw(&scene, way, &shot);
            let (mask, normals) = (
                mask_difference(&picture, &plain),
                differing(&picture, &plain, 4),
            );
            if !(mask < 0.001 && normals < 0.01) {
                faults += &format!(
                    "{way:?}: {mask} of the mask and {normals} of the normals differ:\n{text}\n"
                );
            }
        }
        substantial += usize::from(share(&plain, is_covered) > 0.1);
    }
    assert!(faults.is_empty(), "{faults}");
    substantial
}

/// `MARCHA_SEEDS` asks for a longer run.
fn seeds() -> impl Iterator<Item = Rng> {
    (0..std::env::var("MARCHA_SEEDS").map_or(8, |count| count.parse().unwrap())).map(Rng::with_seed)
}

#[test]
fn random_shapes_match_plain_and_brute_force() {
    assert!(
        compare(
            seeds().map(|mut random| shape(&mut random, 3) + " & sphere(2)"),
            2.01
        ) >= 5
    );
}

#[test]
fn random_formulas_match_plain_and_brute_force() {
    let script = |mut random: Rng| {
        format!(
            "solid({} < 0.1, within: sphere(1.5))",
            expression(&mut random, 2)
        )
    };
    assert!(compare(seeds().map(script), 1.51) >= 5);
}

/// Blends are where pruning has the most to lose.
#[test]
fn a_long_smooth_chain_loses_nothing_to_pruning() {
    let scene = scene(
        "balls = []
         for i in 0..150 { balls += [sphere(0.07).translate(sin(i * 0.11), sin(i * 0.083 + 1), 0.3 * sin(i * 0.19))] }
         union(balls, smooth: 0.08)",
    );
    let shot = from_above(&scene, 256, 2.4, View::Normals);
    let (auto, plain) = (draw(&scene, TUNED, &shot), draw(&scene, PLAIN, &shot));
    assert!(share(&plain, is_covered) > 0.2);
    assert!(
        mask_difference(&auto, &plain) < 1e-4 && differing(&auto, &plain, 3) < 1e-3,
        "{}",
        differing(&auto, &plain, 3)
    );
}
