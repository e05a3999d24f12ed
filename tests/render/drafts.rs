//! The CPU's draft against the compiled picture. The two share the scene's data, and no code that
//! evaluates, marches or shades.

use std::path::Path;
use std::sync::LazyLock;

use marcha::compile::{self, Method};
use marcha::draft::DraftRenderer;
use marcha::eval::{Inputs, Script};
use marcha::gpu::{Picture, Shot, View};
use marcha::scene::Scene;

use crate::support::*;

static RENDERER: LazyLock<DraftRenderer> = LazyLock::new(DraftRenderer::default);

pub fn draft(scene: &Scene, shot: &Shot) -> Picture {
    let program = compile::prepare(scene, Method::Auto);
    RENDERER.render(&program, shot, &|| true).unwrap()
}

/// What is wrong with the draft of a shaded shot, if anything.
fn fault(name: &str, scene: &Scene, shot: &Shot) -> Option<String> {
    let (own, compiled) = (draft(scene, shot), try_draw(scene, GENERAL, shot));
    if let Some(folder) = std::env::var_os("MARCHA_PICTURES") {
        let ([width, height], bytes) = (shot.size, [&own.rgba[..], &compiled.rgba].concat());
        let path = Path::new(&folder).join(format!("{name}.png"));
        image::save_buffer(path, &bytes, width, 2 * height, image::ColorType::Rgba8).unwrap();
    }
    let mean = |picture: &Picture, channel: usize| {
        let values = pixels(picture)
            .iter()
            .map(|pixel| f64::from(pixel[channel]));
        values.sum::<f64>() / pixels(picture).len() as f64
    };
    let shifts = [0, 1, 2, 3].map(|channel| mean(&own, channel) - mean(&compiled, channel));
    let changed = differing(&own, &compiled, 24);
    // A fractal has detail far below a pixel, where any two marchers find different normals.
    let allowed = if name == "mandelbulb" { 0.08 } else { 0.02 };
    (changed > allowed || shifts.iter().any(|shift| shift.abs() > 1.0))
        .then(|| format!("{name}: {changed:.4} of the pixels differ, and the mean by {shifts:.2?}"))
}

#[test]
fn each_examples_draft_has_the_compiled_pictures_shapes_colours_and_light() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let folders = [folder.join("notations"), folder];
    let paths = folders.iter().flat_map(|folder| folder.read_dir().unwrap());
    let paths = paths.map(|entry| entry.unwrap().path());
    let (mut count, mut faults) = (0, Vec::new());
    for path in paths.filter(|it| it.is_file() && it.extension().is_some_and(|end| end != "png")) {
        let scene = Script::load(&path).run(&Inputs::default()).scene.unwrap();
        let name = path.file_stem().unwrap().to_str().unwrap();
        faults.extend(fault(name, &scene, &shot(&scene, 150, View::Shaded)));
        count += 1;
    }
    assert!(faults.is_empty() && count > 30, "{faults:#?}");
}

#[test]
fn a_draft_follows_the_lights_the_fog_and_every_sort_of_camera() {
    let shapes = "sphere(1).material(roughness: 0.1, metallic: 1)
        box(1).translate(2, 0, 0).color(\"red\").material(emission: 3)
        curve(fn(t) => (cos(t) - 2, sin(t), t / 6), 0..6, radius: 0.1)\n";
    let mut faults = Vec::new();
    for (name, more) in [
        (
            "lamps",
            "for i in 0..8 { point_light((4 * cos(i), 4 * sin(i), 3), intensity: 0.2) }",
        ),
        ("fog", "ground(color: \"gray\"); fog(20, color: \"white\")"),
        (
            "haze",
            "plane((0, 0, 1), -1); fog(20); background(\"navy\")",
        ),
        ("inside", "camera(eye: (0, 0, 0), target: (1, 0, 0))"),
    ] {
        let scene = scene(&format!("{shapes}{more}"));
        faults.extend(fault(name, &scene, &shot(&scene, 90, View::Shaded)));
    }
    let scene = scene(&format!("{shapes}ground()"));
    let clear = Shot {
        transparent: true,
        ..from_above(&scene, 90, 7.0, View::Shaded)
    };
    faults.extend(fault("parallel", &scene, &clear));
    for view in [View::Mask, View::Normals, View::Depth] {
        faults.extend(fault(&format!("{view:?}"), &scene, &shot(&scene, 90, view)));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_draft_can_be_cancelled_and_refuses_what_it_cannot_draw() {
    let scene = scene("sphere(1)");
    let [auto, plain] = [Method::Auto, Method::Plain].map(|it| compile::prepare(&scene, it));
    let render =
        |program, view, goes_on| RENDERER.render(program, &shot(&scene, 40, view), &|| goes_on);
    assert!(render(&auto, View::Mask, true).is_some());
    assert!(render(&auto, View::Mask, false).is_none());
    assert!(render(&auto, View::Steps, true).is_none());
    assert!(render(&plain, View::Mask, true).is_none());
}
