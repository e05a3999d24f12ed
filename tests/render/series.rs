//! Long runs of like terms, which become loops in the shader.

use marcha::compile::{self, Method, Tier};
use marcha::gpu::View;

use crate::support::*;

/// `step` joins the term `i` to `h`.
fn with_terms(terms: u32, step: &str, shape: &str) -> String {
    format!(
        "k = 0.7\nh = 0.1 * x\nfor i in 1..{} {{ h = {step} }}\n{shape}",
        terms + 1
    )
}

const WAVE: &str = "h + sin(i * 0.37 * x + i) * cos(i * 0.29 * y) / (i + 3)";
const HEIGHTS: &str = "solid(z < 0.3 * h, within: box(3))";

#[test]
fn a_hundred_times_the_terms_give_under_ten_times_the_shader() {
    let size = |terms| {
        let program = compile::prepare(&scene(&with_terms(terms, WAVE, HEIGHTS)), Method::Auto);
        program.validate().unwrap();
        program
            .wgsl(Tier::General)
            .len()
            .max(program.wgsl(Tier::Tuned).len())
    };
    assert!(
        size(2000) < 10 * size(20),
        "{} and {}",
        size(20),
        size(2000)
    );
}

/// The plain shader has no loops for series.
#[test]
fn a_series_draws_as_its_terms_written_out_do() {
    for (step, shape) in [
        (WAVE, HEIGHTS),
        (
            "if i % 3 == 0 { h + sin(i * x) / i } else { h - cos(y * i + x) / (i + 9) }",
            HEIGHTS,
        ),
        (
            "h - 0.2 * sin(k * (i / 9 * x - y)) * exp(-(y - i / 9)^2)",
            HEIGHTS,
        ),
        (
            "max(h, 1 - 9 * length(p.xy - (cos(i), sin(i * 2))))",
            HEIGHTS,
        ),
        (
            "h + 0.04 * sin(i * x / 5 + z * i)",
            "sphere(1).displace(0.1 * h).color((0.5 + h, 0.5, 0.2))",
        ),
    ] {
        let scene = scene(&with_terms(19, step, shape));
        let program = compile::prepare(&scene, Method::Auto);
        assert!(program.wgsl(Tier::General).contains("+ turn *"), "{step}");
        let view = if shape == HEIGHTS {
            View::Normals
        } else {
            View::Shaded
        };
        let shot = shot(&scene, 64, view);
        let changed = differing(
            &draw(&scene, GENERAL, &shot),
            &draw(&scene, PLAIN, &shot),
            6,
        );
        assert!(changed < 0.005, "{step}: {changed}");
    }
}
