//! The modelling library, against closed forms and its own promises. No GPU is needed.

mod closed_forms;
#[path = "../common/mod.rs"]
mod common;
mod lettering;
mod promises;
mod tracing;

use std::path::Path;

use glam::DVec3;
use marcha::eval::{Inputs, Script};
use marcha::scene::{Bounds, Scene, Shape};

/// The scene of a script, or else the report of its errors.
fn try_scene(text: &str) -> Result<Scene, String> {
    let script = Script::from_text(Path::new("test.sdf"), text);
    let outcome = script.run(&Inputs::default());
    let report = |each| script.sources().render(each, false);
    outcome
        .scene
        .ok_or_else(|| outcome.diagnostics.iter().map(report).collect())
}

/// The union of all that a script shows.
fn shape(text: &str) -> Shape {
    try_scene(text)
        .unwrap_or_else(|report| panic!("{report}"))
        .whole()
        .clone()
}

/// Random points in `bounds`, which are the same on every run.
fn scatter(bounds: Bounds, count: usize) -> impl Iterator<Item = DVec3> {
    let mut random = fastrand::Rng::with_seed(5);
    (0..count).map(move |_| {
        bounds.min + bounds.size() * DVec3::new(random.f64(), random.f64(), random.f64())
    })
}
