use std::path::Path;
use std::sync::{Arc, LazyLock};

use glam::DVec3;
use marcha::compile::{self, Method, Program, Tier};
use marcha::diagnostic::{Cancel, Diagnostic};
use marcha::eval::{Inputs, Script};
use marcha::gpu::{Gpu, Picture, PipelineCache, Renderer, Shot, View};
use marcha::scene::{CameraRequest, Scene, Side};

pub type Way = (Method, Tier);

pub const GENERAL: Way = (Method::Auto, Tier::General);
pub const TUNED: Way = (Method::Auto, Tier::Tuned);
pub const PLAIN: Way = (Method::Plain, Tier::Tuned);

pub static CACHE: LazyLock<PipelineCache> =
    LazyLock::new(|| PipelineCache::new(Gpu::open().unwrap()));

pub fn scene(text: &str) -> Scene {
    try_scene(text).unwrap_or_else(|faults| panic!("{text}\n{faults:?}"))
}

pub fn try_scene(text: &str) -> Result<Scene, Vec<Diagnostic>> {
    let outcome = Script::from_text(Path::new("test.sdf"), text).run(&Inputs::default());
    outcome.scene.ok_or(outcome.diagnostics)
}

/// From the default camera.
pub fn shot(scene: &Scene, side: u32, view: View) -> Shot {
    Shot {
        size: [side; 2],
        camera: scene.frame(&CameraRequest::default(), 1.0),
        view,
        samples: 1,
        transparent: false,
    }
}

/// Looking down at the origin, with parallel rays over a square `height` on a side.
pub fn from_above(scene: &Scene, side: u32, height: f64, view: View) -> Shot {
    let request = CameraRequest {
        side: Some(Side::Top),
        target: Some(DVec3::ZERO),
        ortho: Some(height),
        ..Default::default()
    };
    Shot {
        camera: scene.frame(&request, 1.0),
        ..shot(scene, side, view)
    }
}

/// Draws a scene, and lets rays run out of steps.
pub fn try_draw(scene: &Scene, way: Way, shot: &Shot) -> Picture {
    draw_on(&CACHE, scene, way, shot)
}

pub fn draw_on(cache: &PipelineCache, scene: &Scene, (method, tier): Way, shot: &Shot) -> Picture {
    let mut program = compile::prepare(scene, method);
    // As in a large export. The general shader gets the coarse cells, as after an edit.
    if tier == Tier::Tuned {
        program = program
            .refined(scene, &Cancel::default())
            .unwrap_or(program);
    }
    draw_program(cache, program, tier, shot)
}

pub fn draw_program(cache: &PipelineCache, program: Program, tier: Tier, shot: &Shot) -> Picture {
    let program = Arc::new(program);
    let pipelines = cache.compile(&program, tier, shot.view).unwrap();
    Renderer::default()
        .render(&pipelines, &program, shot, &mut |_| true)
        .unwrap()
}

pub fn draw(scene: &Scene, way: Way, shot: &Shot) -> Picture {
    let picture = try_draw(scene, way, shot);
    assert_eq!(picture.unfinished, 0, "rays ran out of steps");
    picture
}

pub fn pixels(picture: &Picture) -> &[[u8; 4]] {
    picture.rgba.as_chunks().0
}

pub fn pixel(picture: &Picture, x: u32, y: u32) -> [u8; 4] {
    pixels(picture)[(y * picture.size[0] + x) as usize]
}

pub fn is_covered(pixel: &[u8; 4]) -> bool {
    pixel[..3] != [0; 3]
}

/// The share of pixels for which `test` holds.
pub fn share(picture: &Picture, test: impl Fn(&[u8; 4]) -> bool) -> f64 {
    pixels(picture).iter().filter(|pixel| test(pixel)).count() as f64 / pixels(picture).len() as f64
}

/// The share of pixels in which two pictures differ by more than `levels`.
pub fn differing(a: &Picture, b: &Picture, levels: u8) -> f64 {
    assert_eq!(a.size, b.size);
    let differs =
        |(a, b): &(&[u8; 4], &[u8; 4])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > levels);
    pixels(a).iter().zip(pixels(b)).filter(differs).count() as f64 / pixels(a).len() as f64
}

/// The share of pixels that only one of two pictures covers.
pub fn mask_difference(a: &Picture, b: &Picture) -> f64 {
    pixels(a)
        .iter()
        .zip(pixels(b))
        .filter(|(a, b)| is_covered(a) != is_covered(b))
        .count() as f64
        / pixels(a).len() as f64
}
