//! Fine cells, and the pixels that passes skip. Neither may change a picture.

use glam::DVec3;
use marcha::compile::{self, Method, Tier};
use marcha::diagnostic::Cancel;
use marcha::gpu::{Shot, View};

use crate::brute;
use crate::support::*;

/// Enough parts that its tuned shader reads lists.
const SIEVE: &str = "notch = polygon([(0, -0.1), (0.3, -0.04), (0.3, 0.04), (0, 0.1)])
    hole = circle(1.2) | notch.translate(1.15, 0).radial(12)
    cylinder(1.9, 0.42, round: 0.04) - hole.extrude(1)";

/// A list is right only in its own cell. Just above this face, a wall's list says "inside".
#[test]
fn no_ray_hits_the_air_beside_an_edge() {
    let scene = scene(SIEVE);
    let shot = shot(&scene, 160, View::Normals);
    for way in [GENERAL, TUNED] {
        let picture = draw(&scene, way, &shot);
        let expected = brute::normals(&scene, &shot, 2.0, &picture);
        let pairs = pixels(&picture).iter().zip(pixels(&expected));
        let extra = pairs.filter(|(drawn, expected)| is_covered(drawn) && !is_covered(expected));
        assert_eq!(extra.count(), 0, "{way:?}");
        assert!(mask_difference(&picture, &expected) < 0.001, "{way:?}");
    }
}

/// The window does this while the tuned shader compiles.
#[test]
fn fine_cells_serve_the_general_shader_too() {
    for text in [SIEVE, "solid(x^4 + y^4 + z^4 + 0.4 < dot(p, p))"] {
        let scene = scene(text);
        let shot = shot(&scene, 128, View::Normals);
        let coarse = compile::prepare(&scene, Method::Auto);
        let fine = coarse.refined(&scene, &Cancel::default()).unwrap();
        assert!(fine.cells.tree.nodes.len() > coarse.cells.tree.nodes.len());
        let picture = draw_program(&CACHE, fine, Tier::General, &shot);
        assert!(
            differing(&picture, &draw(&scene, GENERAL, &shot), 4) < 0.002,
            "{text}"
        );

        let cancel = Cancel::default();
        cancel.cancel();
        assert!(coarse.refined(&scene, &cancel).is_none());
    }
}

/// The plain shader has no cells, and so runs every pass on every pixel.
#[test]
fn passes_skip_only_sky_and_dull_pixels() {
    let scene = scene(
        "sphere(0.5).translate(1.5, 0, 0).material(roughness: 0.05, metallic: 1)
         box(1).translate(-1, 0, 0).color(\"red\")
         ground(color: \"green\")",
    );
    let mut shot = Shot {
        size: [240, 160],
        ..shot(&scene, 1, View::Shaded)
    };
    (shot.camera.eye, shot.camera.target) = (DVec3::new(1.0, -7.0, 0.3), DVec3::new(0.0, 0.0, 1.0));
    for up in [DVec3::Z, DVec3::new(1.0, 0.0, 0.6), DVec3::NEG_Z] {
        shot.camera.up = up.normalize();
        let changed = differing(&draw(&scene, TUNED, &shot), &draw(&scene, PLAIN, &shot), 3);
        assert!(changed < 0.001, "{up}: {changed}");
    }
}
