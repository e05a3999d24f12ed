//! Seeded random scenes, drawn in every way.

use fastrand::Rng;
use marcha::gpu::{Picture, View};

use crate::brute;
use crate::drafts::draft;
use crate::generate::{assembly, expression, seeds, shape};
use crate::support::*;

/// Draws each script in all three ways, and returns how many of them cover much of the picture.
fn compare(scripts: impl Iterator<Item = String>, reach: f64) -> usize {
    let (mut substantial, mut faults) = (0, String::new());
    for text in scripts {
        let scene = scene(&text);
        let shot = shot(&scene, 72, View::Normals);
        let plain = draw(&scene, PLAIN, &shot);
        let expected = brute::normals(&scene, &shot, reach, &plain);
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
        if !(holes <= 2 && mask < 0.002 && normals < 0.02) {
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
        // A draft samples formulas, and takes its normals by differences.
        let drafted = draft(&scene, &shot);
        let (mask, normals) = (
            mask_difference(&drafted, &plain),
            differing(&drafted, &plain, 16),
        );
        if !(mask < 0.01 && normals < 0.04) {
            faults += &format!("draft: {mask} of the mask and {normals} of the normals:\n{text}\n");
        }
        substantial += usize::from(share(&plain, is_covered) > 0.1);
    }
    assert!(faults.is_empty(), "{faults}");
    substantial
}

#[test]
fn random_shapes_match_plain_and_brute_force() {
    assert!(
        compare(
            seeds(8).map(|mut random| shape(&mut random, 3) + " & sphere(2)"),
            2.01
        ) >= 5
    );
}

#[test]
fn warps_need_no_step_factor() {
    let warped = [
        "box(1.6, 0.3, 2).twist(4).shear(0.5, 0.3)",
        "sphere(1).displace(0.2 * sin(9 * x) * sin(7 * z)).scale(1.5, 1, 0.4)",
        "cone(0.3, 0.9).shear(0, 0.8).repeat((0.45, 0.7, 0), count: (5, 3, 1))",
    ];
    assert_eq!(compare(warped.into_iter().map(String::from), 2.2), 3);
}

#[test]
fn random_formulas_match_plain_and_brute_force() {
    let script = |mut random: Rng| {
        format!(
            "solid({} < 0.1, within: sphere(1.5))",
            expression(&mut random, 2)
        )
    };
    assert!(compare(seeds(8).map(script), 1.51) >= 5);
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

/// A ray that grazes an edge may fall on either side of it. Any other pixel must stay as it is.
#[test]
fn pruning_changes_no_pixel() {
    for mut random in seeds(6) {
        let text = assembly(&mut random, 3);
        let scene = scene(&text);
        let shot = shot(&scene, 128, View::Normals);
        let (pruned, whole) = (draw(&scene, GENERAL, &shot), draw(&scene, PLAIN, &shot));
        assert!(share(&whole, is_covered) > 0.03, "{text}");
        let changed = changed_pixels(&pruned, &whole);
        assert!(changed.is_empty(), "{changed:?} in\n{text}");
        assert!(differing(&pruned, &whole, ROUNDING) < 0.002, "{text}");
    }
}

const ROUNDING: u8 = 2;

/// The pixels of `picture` that differ from `reference` where that shows no edge.
fn changed_pixels(picture: &Picture, reference: &Picture) -> Vec<[u32; 2]> {
    const EDGE: u8 = 24;
    let [width, height] = picture.size;
    let is_changed = |&[x, y]: &[u32; 2]| {
        let differs = |other: [u8; 4], levels| {
            (pixel(reference, x, y).iter().zip(other)).any(|(a, b)| a.abs_diff(b) > levels)
        };
        let mut around = (0..9).map(|index| pixel(reference, x + index % 3 - 1, y + index / 3 - 1));
        differs(pixel(picture, x, y), ROUNDING) && !around.any(|other| differs(other, EDGE))
    };
    (1..height - 1)
        .flat_map(|y| (1..width - 1).map(move |x| [x, y]))
        .filter(is_changed)
        .collect()
}
