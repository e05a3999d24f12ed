//! Formulas on a driver that is as inexact as WGSL allows. The drivers here are better than that,
//! so the shader's built-in operations are swapped for worse ones.

use glam::DVec3;
use marcha::compile::{self, Dialect, Method, Tier};

use crate::bare_device::probe;
use crate::support::scene;

/// Each is too small by about two units in the last place, or is useless where nothing is promised.
const INEXACT: &str = "
fn low(a: f32) -> f32 { return bitcast<f32>(bitcast<u32>(a) - 2u * u32(a != 0.0)); }
fn bad_sqrt(a: f32) -> f32 { return low(sqrt(a)); }
fn bad_exp2(a: f32) -> f32 { return low(exp2(a)); }
fn bad_sin(a: f32) -> f32 { return select(sin(a), 0.0, abs(a) > 3.142); }
";

/// The value of `formula` where x is each of `xs`, as written and in the shader's intervals.
fn values(formula: &str, xs: &[f64]) -> Vec<[f32; 3]> {
    // The step keeps the formula whole, and on intervals.
    let scene = scene(&format!(
        "solid(({formula}) + floor(y) < 0, within: box(1e4))"
    ));
    let text = compile::prepare(&scene, Method::Plain)
        .wgsl(Tier::Tuned)
        .clone();
    let text = Dialect::Portable.complete(&text);
    let text = (text.replace("rough = a / nonzero(b)", "rough = low(a / nonzero(b))"))
        .replace("rough = sqrt(", "rough = bad_sqrt(")
        .replace("rough = exp2(", "rough = bad_exp2(")
        .replace("sin(wrapped(", "bad_sin(wrapped(");
    assert!(
        text.contains("low(a /") || text.contains("bad_"),
        "{formula}"
    );
    let points = Vec::from_iter(xs.iter().map(|&x| DVec3::new(x, 0.5, 0.0)));
    let answers = "vec4f(part0(p), part0_range(p, vec3f(0.0)), 0.0), vec4f()";
    let answers = probe(&(text + INEXACT), None, answers, &points);
    answers.iter().map(|it| [it[0], it[1], it[2]]).collect()
}

#[test]
fn whole_results_are_exact() {
    type Exact = fn(i64) -> i64;
    let cases: [(&str, Exact); 4] = [
        ("floor(x) % 41", |x| x % 41),
        ("floor(floor(x) / 41)", |x| x / 41),
        ("floor(sqrt(floor(x)))", i64::isqrt),
        ("floor(3^(floor(x) % 7))", |x| 3i64.pow(x as u32 % 7)),
    ];
    let xs = Vec::from_iter((0..256).map(|x| f64::from(x) + 0.5));
    for (formula, exact) in cases {
        for (x, found) in (0..).zip(values(formula, &xs)) {
            let expected = exact(x) as f32;
            let is_right = |value: &f32| (value - expected).abs() < 1e-6;
            assert!(found.iter().all(is_right), "{formula} at {x}: {found:?}");
        }
    }
}

#[test]
fn angles_may_be_of_any_size() {
    let xs = Vec::from_iter((-128..128).map(|x| 7.25 * f64::from(x)));
    for (x, [found, ..]) in xs.iter().zip(values("sin(x) + atan(x / 256)", &xs)) {
        let expected = x.sin() + (x / 256.0).atan();
        assert!((f64::from(found) - expected).abs() < 2e-6, "{x}: {found}");
    }
}
