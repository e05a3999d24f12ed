//! Light, shadow and paint.

use std::path::Path;

use glam::DVec3;
use marcha::gpu::{Picture, Shot, View};
use marcha::scene::{Light, LightSource, Scene};

use crate::support::*;

fn under_one_sun(text: &str, towards: DVec3) -> Scene {
    let mut scene = scene(text);
    scene.look.lights = vec![Light {
        source: LightSource::Sun(towards),
        color: DVec3::ONE,
        intensity: 1.0,
        softness: 0.0,
    }];
    scene.look.ambient = Some(0.0);
    scene
}

/// A ball under a sun at 45° casts an ellipse of area π√2, whatever sort of field it has.
#[test]
fn a_shadow_has_its_closed_form_area() {
    for ball in ["sphere(1)", "solid(x*x + y*y + z*z < 1)"] {
        let scene = under_one_sun(
            &format!("box(4, 4, 0.2).translate(0, 0, -0.1); {ball}.translate(4, 0, 4)"),
            DVec3::new(1.0, 0.0, 1.0),
        );
        for way in [GENERAL, TUNED] {
            let picture = draw(&scene, way, &from_above(&scene, 100, 3.9, View::Shaded));
            let area = 3.9 * 3.9 * share(&picture, |pixel| pixel[0] < 145);
            assert!(
                (area / (std::f64::consts::PI * 2f64.sqrt()) - 1.0).abs() < 0.04,
                "{ball} in {way:?}: {area}"
            );
        }
    }
}

#[test]
fn a_lit_surface_has_no_acne_and_a_corner_is_darker() {
    let mut scene = scene("box(4, 4, 0.2); box(1, 4, 3).translate(-1.5, 0, 1.5)");
    scene.look.lights = vec![Light {
        source: LightSource::Sun(DVec3::new(1.0, 0.0, 0.2)),
        color: DVec3::ONE,
        intensity: 1.0,
        softness: 0.05,
    }];
    let picture = draw(
        &scene,
        TUNED,
        &Shot {
            samples: 16,
            ..from_above(&scene, 64, 3.9, View::Shaded)
        },
    );
    let row: Vec<u8> = (18..64).map(|x| pixel(&picture, x, 32)[1]).collect();
    assert!(
        row.windows(2)
            .all(|pair| pair[1] + 2 >= pair[0] && pair[1] <= pair[0] + 5),
        "{row:?}"
    );
    assert!(row[0] + 10 < row[45], "{row:?}");
}

#[test]
fn a_cut_face_takes_the_cutters_colour_or_else_the_bodys() {
    let body = "(box(1, 2, 2).translate(-0.5, 0, 0).color(\"red\") | box(1, 2, 2).translate(0.5, 0, 0).color(\"lime\"))";
    for (cutter, expected) in [("", [0, 1]), (".color(\"blue\")", [2, 2])] {
        let scene = scene(&format!("{body} - box(3).translate(0, 0, 1.5){cutter}"));
        for way in [GENERAL, PLAIN] {
            let picture = draw(&scene, way, &from_above(&scene, 8, 2.0, View::Shaded));
            let strongest = [1, 6].map(|x| pixel(&picture, x, 4)).map(|pixel| {
                (0..3).find(|&channel| pixel[channel] > 150 && pixel[(channel + 1) % 3] < 100)
            });
            assert_eq!(strongest, expected.map(Some), "{cutter} in {way:?}");
        }
    }
}

#[test]
fn paint_that_depends_on_position_moves_with_its_shape() {
    let scene =
        scene("box(2).color((max(x, 0), 0, max(-x, 0))).rotate_z(180deg).translate(0.1, 0, 0)");
    for way in [GENERAL, TUNED] {
        let picture = draw(&scene, way, &from_above(&scene, 8, 1.8, View::Shaded));
        let [left, right] = [0, 7].map(|x| pixel(&picture, x, 4));
        assert!(
            left[0] > left[2] + 80 && right[2] > right[0] + 60,
            "{left:?} {right:?}"
        );
    }
}

const STILL_LIFE: &str = "
    union(box(1.2) - sphere(0.76), sphere(0.35).color(\"tomato\"), smooth: 0.1)
    torus(0.45, 0.16).rotate_x(1.2).translate(1.2, 0.2, 0).color(\"steelblue\")
    box(3.4, 2, 0.1).translate(0.4, 0, -0.65)";

#[test]
fn auto_and_plain_shade_alike() {
    let scene = scene(STILL_LIFE);
    let shot = shot(&scene, 128, View::Shaded);
    assert!(
        differing(
            &draw(&scene, GENERAL, &shot),
            &draw(&scene, PLAIN, &shot),
            6
        ) < 0.003
    );
}

/// `MARCHA_RENEW=1` writes the reference anew. Look at it before you commit it.
#[test]
fn the_default_look_matches_its_reference() {
    let scene = scene(STILL_LIFE);
    let picture = draw(
        &scene,
        GENERAL,
        &Shot {
            samples: 16,
            ..shot(&scene, 96, View::Shaded)
        },
    );
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/render/still_life.png");
    if std::env::var_os("MARCHA_RENEW").is_some() {
        let mut encoder = png::Encoder::new(std::fs::File::create(&path).unwrap(), 96, 96);
        encoder.set_color(png::ColorType::Rgba);
        encoder
            .write_header()
            .unwrap()
            .write_image_data(&picture.rgba)
            .unwrap();
    }
    let mut reference = Picture {
        rgba: vec![0; picture.rgba.len()],
        ..picture
    };
    png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap()))
        .read_info()
        .unwrap()
        .next_frame(&mut reference.rgba)
        .unwrap();
    assert!(differing(&picture, &reference, 4) < 0.01);
}
