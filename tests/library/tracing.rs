//! Rays on the CPU, against closed forms and brute force.

use std::path::Path;

use glam::DVec3;
use marcha::analysis::tracer::{PICK_BUDGET, Ray, SphereTrace, Tracer};
use marcha::diagnostic::Cancel;
use marcha::eval::{Inputs, Script};
use marcha::scene::Scene;
use marcha::scene::parts::Parts;

const DOWN: Ray = Ray {
    origin: DVec3::new(0.6, 0.0, 9.0),
    direction: DVec3::NEG_Z,
};

fn run(text: &str) -> (Script, Scene) {
    let script = Script::from_text(Path::new("a.sdf"), text);
    let scene = script.run(&Inputs::default()).scene.expect(text);
    (script, scene)
}

#[test]
fn a_ray_meets_the_surface_and_names_its_line_whatever_the_field() {
    for (text, height, line) in [
        ("box(1)\nsphere(1)", 0.8, 2),
        (
            "a = box(4)\nb = sphere(1).translate(0, 0, 2)\na - b",
            1.2,
            2,
        ),
        ("box(1)\nsolid(1000 * (dot(p, p) - 1) < 0)", 0.8, 2),
        ("solid(0.001 * (dot(p, p) - 1) < 0)\nbox(1)", 0.8, 1),
        ("box(2)\nsolid(floor(z) == 3, within: box(9))", 4.0, 2),
        (
            "box(2)\nsolid(abs(z - 2)^3 < 1e-9, within: box(9))",
            2.001,
            2,
        ),
        ("sphere(1)\nbox(2).translate(0, 0, 9)", 0.8, 1),
    ] {
        let (script, scene) = run(text);
        let (parts, cancel) = (Parts::new(scene.whole()), Cancel::default());
        let point = Tracer::new(&scene, &parts, 1e-4, PICK_BUDGET, &cancel)
            .hit(DOWN, 100.0)
            .expect(text);
        assert!((point.z - height).abs() < 1e-6, "{text}: {point}");
        let span = Tracer::origin(&parts, point).unwrap();
        assert_eq!(script.sources().locate(span).line, line, "{text}");
    }
}

#[test]
fn a_ray_passes_nothing_solid_in_any_example() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("examples")
        .read_dir()
        .unwrap();
    for path in examples
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        let scene = Script::load(&path).run(&Inputs::default()).scene.unwrap();
        let (parts, bounds, cancel) = (
            Parts::new(scene.whole()),
            scene.framed_bounds(),
            Cancel::default(),
        );
        let camera = scene.frame(&Default::default(), 1.0);
        for [x, y] in [[0.03, 0.0], [-0.3, -0.2], [0.2, 0.3]] {
            let ray = Ray::from_camera(&camera, camera.ray(x, y), bounds);
            let reach = ray.origin.distance(bounds.centre()) + bounds.radius();
            let hit = Tracer::new(&scene, &parts, 1e-4 * bounds.radius(), PICK_BUDGET, &cancel)
                .hit(ray, ray.far_distance(bounds));
            let clear = hit.map_or(reach, |point| point.distance(ray.origin));
            let is_solid = |point| scene.whole().distance(point) < 0.0;
            let mut before = (0..300).map(|index| ray.at(clear * f64::from(index) / 300.0));
            assert!(
                hit.is_none_or(is_solid) && !before.any(is_solid),
                "{path:?} at {x}, {y}"
            );
        }
    }
}

#[test]
fn marching_spheres_stay_outside_and_end_on_the_surface() {
    for text in ["sphere(1)", "solid(1000 * (dot(p, p) - 1) < 0)"] {
        let march = SphereTrace::new(&run(text).1, DOWN, &Cancel::default());
        assert!(
            march.hit && (march.end.z - 0.8).abs() < 0.01,
            "{text}: {}",
            march.end
        );
        let is_outside = |(centre, radius): &(DVec3, f64)| centre.length() - radius > 1.0 - 1e-9;
        assert!(march.spheres.iter().all(is_outside), "{text}");
    }
}
