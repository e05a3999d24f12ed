//! Runs scripts and draws their scenes.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use glam::DVec2;
use marcha::compile::{self, Method, Tier};
use marcha::eval::{Inputs, Outcome, Script};
use marcha::gpu::{Gpu, GpuError, Picture, PipelineCache, Renderer, Shot, View};
use marcha::scene::{CameraRequest, Scene};

/// Defines `f` as a sphere of radius 2, by longitude and latitude.
pub const SPHERE: &str = "fn f(u, v) => 2 * (cos(u) * cos(v), sin(u) * cos(v), sin(v))\n";
/// Defines `f` as a torus of radii 2 and 0.75.
pub const TORUS: &str =
    "fn f(u, v) => ((2 + 0.75 * cos(v)) * cos(u), (2 + 0.75 * cos(v)) * sin(u), 0.75 * sin(v))\n";

pub fn run(text: &str) -> Outcome {
    Script::from_text(Path::new("test.sdf"), text).run(&Inputs::default())
}

pub fn scene(text: &str) -> Scene {
    let outcome = run(text);
    (outcome.scene).unwrap_or_else(|| panic!("{text}\n{:?}", outcome.diagnostics))
}

/// All the numbers that a script prints.
pub fn numbers(text: &str) -> Vec<f64> {
    let outcome = run(text);
    assert!(outcome.scene.is_some(), "{text}\n{:?}", outcome.diagnostics);
    let printed = outcome.prints.join(" ").replace(['(', ')', ','], " ");
    printed
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

/// `tolerance` is absolute for numbers near 0, and relative for large ones.
#[track_caller]
pub fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * (1.0 + b.abs());
    let agree = found.len() == expected.len() && found.iter().zip(expected).all(is_near);
    assert!(agree, "{found:?} is not {expected:?}");
}

/// Draws with one sample and a clear background. All tests share one device.
pub fn try_draw(
    scene: &Scene,
    request: &CameraRequest,
    size: [u32; 2],
    view: View,
) -> Result<Picture, GpuError> {
    static CACHE: LazyLock<PipelineCache> =
        LazyLock::new(|| PipelineCache::new(Gpu::open().unwrap()));
    let shot = Shot {
        size,
        camera: scene.frame(request, f64::from(size[0]) / f64::from(size[1])),
        view,
        samples: 1,
        transparent: true,
    };
    let program = Arc::new(compile::prepare(scene, Method::Auto));
    program.validate().unwrap();
    let pipelines = CACHE.compile(&program, Tier::Tuned, view)?;
    Renderer::default().render(&pipelines, &program, &shot, &mut |_| true)
}

pub fn draw(scene: &Scene, request: &CameraRequest, side: u32, view: View) -> Picture {
    try_draw(scene, request, [side; 2], view).unwrap()
}

/// Each pixel of a square picture, with its centre: x and y run from -1 to 1, and y is up.
pub fn pixels(picture: &Picture) -> impl Iterator<Item = (DVec2, [u8; 4])> {
    let side = picture.size[0] as usize;
    let along = move |index: usize| (2 * index + 1) as f64 / side as f64 - 1.0;
    let all = picture.rgba.as_chunks().0.iter().enumerate();
    all.map(move |(index, &pixel)| (DVec2::new(along(index % side), -along(index / side)), pixel))
}
