//! The GPU's field against the CPU's, for every operation and every built-in.

use glam::{DVec2, DVec3};
use marcha::compile::{self, Dialect, Method, Tier};
use marcha::eval::builtins;
use marcha::field::{Arithmetic, Binary, Expr, Formula, Outline, Ternary, Unary, vector};
use marcha::scene::{Bounds, Scene, Shape, Trust};

use crate::bare_device::probe;

/// The half side of the box over which ranges are taken.
const HALF_SIZE: f64 = 0.05;

/// What the scene's own shaders say at a point.
struct Reading {
    value: f64,
    range: [f64; 2],
    gradient: DVec3,
    /// The value in the shader that `marcha wgsl` prints.
    printed_value: f64,
}

fn read(scene: &Scene, points: &[DVec3]) -> Vec<Reading> {
    let program = compile::prepare(scene, Method::Plain);
    let text = Dialect::Portable.complete(program.wgsl(Tier::Tuned));
    let range = match text.contains("fn scene_range") {
        true => format!("scene_range(0u, p, vec3f({HALF_SIZE}), {HALF_SIZE} * 1.7321)"),
        false => "-1e38, 1e38".into(),
    };
    let table = text.contains("var table").then_some(&program.table[..]);
    // The marcher for distances asks for the value only as part of a clearance.
    let value = match text.contains("fn scene_value") {
        true => "scene_value(0u, p)",
        false => "scene_clearance(0u, p, vec3f(1.0, 0.0, 0.0), 1.0).x",
    };
    let answers = format!("vec4f({value}, {range}, 0.0), scene_surface(0u, p).slope");
    let printed = compile::standalone_wgsl(scene, None);
    let printed = probe(&printed, None, "vec4f(scene_value(0u, p)), vec4f()", points);
    let reading = |(answers, printed): ([f32; 8], [f32; 8])| {
        let [value, low, high, _, x, y, z, _] = answers.map(f64::from);
        Reading {
            value,
            range: [low, high],
            gradient: DVec3::new(x, y, z),
            printed_value: printed[0].into(),
        }
    };
    let answers = probe(&text, table, &answers, points);
    answers.into_iter().zip(printed).map(reading).collect()
}

/// `exact` points have no rounding to excuse a difference. Of `scattered` ones, a few may fall on
/// the other side of a step or a crease.
fn conform(name: &str, scene: &Scene, exact: &[DVec3], scattered: &[DVec3]) {
    let field = scene.whole().field(&Expr::position());
    let (value, gradient) = (
        Formula::new(std::slice::from_ref(&field)),
        Formula::new(&field.gradient()),
    );
    let at = |point: DVec3| value.value::<f64>(&point.to_array()).clamp(-1e20, 1e20);
    let close =
        |gpu: f64, cpu: f64| (gpu.clamp(-1e20, 1e20) - cpu).abs() <= 2e-4 * (1.0 + cpu.abs());
    let points: Vec<DVec3> = exact
        .iter()
        .chain(scattered)
        .map(|point| point.as_vec3().as_dvec3())
        .collect();
    let (mut values, mut ranges, mut gradients) = (0, 0, 0);
    for (index, (&point, reading)) in points.iter().zip(read(scene, &points)).enumerate() {
        let agrees = close(reading.value, at(point)) && close(reading.printed_value, at(point));
        assert!(
            agrees || index >= exact.len(),
            "{name} at {point}: {} and {} on the GPU, {} on the CPU",
            reading.value,
            reading.printed_value,
            at(point)
        );
        values += usize::from(!agrees);
        let held = |value: f64| close(value.clamp(reading.range[0], reading.range[1]), value);
        let box_points = Bounds::around(point, DVec3::splat(0.999 * HALF_SIZE)).corners();
        ranges += usize::from(
            reading.range[0] > reading.range[1]
                || !box_points.into_iter().chain([point]).map(at).all(held),
        );
        let slope = DVec3::from_slice(&gradient.values(&point.to_array()));
        let comparable = index >= exact.len() && slope.length() < 1e10;
        gradients += usize::from(
            comparable
                && !reading
                    .gradient
                    .abs_diff_eq(slope, 0.01 * (1.0 + slope.length())),
        );
    }
    let few = scattered.len() / 50;
    assert!(
        values <= few && ranges == 0 && gradients <= 2 * few,
        "{name}: {values} values, {ranges} ranges and {gradients} gradients differ"
    );
}

fn scatter(bounds: Bounds) -> Vec<DVec3> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..256)
        .map(|_| bounds.min + bounds.size() * DVec3::from([(); 3].map(|()| random.f64())))
        .collect()
}

#[test]
fn every_operation_agrees() {
    let position = Expr::position();
    let [x, y, z] = &position;
    let outline = Outline::new([&[
        DVec2::new(-1.1, -1.2),
        DVec2::new(2.1, 0.3),
        DVec2::new(0.2, 0.1),
        DVec2::new(0.3, 1.7),
    ][..]])
    .unwrap();
    let looped = Expr::iterate::<()>(4, vec![x.clone(), y.clone()], |state| {
        Ok(vec![state[0].sin() + &state[1] * 0.5, &state[0] * z * 0.3])
    });
    let mut fields: Vec<(String, Expr)> = Unary::ALL
        .map(|op| (format!("{op:?}"), Expr::unary(op, x)))
        .into();
    fields.extend(Binary::ALL.map(|op| (format!("{op:?}"), Expr::binary(op, x, y))));
    fields.extend(Ternary::ALL.map(|op| (format!("{op:?}"), Expr::ternary(op, x, y, &z.abs()))));
    fields.extend(
        [-3.0, -2.0, 0.5, 3.0].map(|power| (format!("power {power}"), x.pow(Expr::number(power)))),
    );
    fields.push((
        "a zero vector's direction".into(),
        x / vector::length(&position),
    ));
    fields.push(("an outline".into(), Expr::outline_distance(&outline, x, y)));
    // It crosses itself, and has enough edges for a grid.
    let spokes = (0..70).map(|index| {
        DVec2::from_angle(0.27 * f64::from(index)) * (1.0 + f64::from(index % 5) / 4.0)
    });
    let star = Outline::new([&Vec::from_iter(spokes)[..]]).unwrap();
    fields.push(("a long outline".into(), Expr::outline_distance(&star, x, y)));
    fields.push(("a loop".into(), looped.unwrap().remove(0)));
    // Zeros, and whole numbers of both signs.
    let exact: Vec<DVec3> = (0..64)
        .map(|index| {
            DVec3::from([index % 4, index / 4 % 4, index / 16].map(|at| [-3.0, -2.0, 0.0, 2.0][at]))
        })
        .collect();
    let bounds = Bounds::centred(DVec3::splat(3.0));
    for (name, field) in fields {
        conform(
            &name,
            &Scene::new(vec![Shape::from_field(field, bounds, Trust::FORMULA)]),
            &exact,
            &scatter(bounds),
        );
    }
}

#[test]
fn every_built_in_agrees() {
    // Larger examples are made of the same parts, and are slow to compile as one shader.
    const MOST_OPERATIONS: u64 = 3000;
    let mut seen = std::collections::HashSet::new();
    for builtin in builtins::all() {
        let script = marcha::eval::Script::from_text("example.sdf".as_ref(), builtin.example);
        let Some(scene) = script
            .run(&Default::default())
            .scene
            .filter(|scene| !scene.is_empty())
        else {
            continue;
        };
        let kinds = compile::prepare(&scene, compile::Method::Auto)
            .wgsl(compile::Tier::General)
            .clone();
        if scene.whole().operations() <= MOST_OPERATIONS && seen.insert(kinds) {
            conform(builtin.name, &scene, &[], &scatter(scene.framed_bounds()));
        }
    }
    assert!(seen.len() >= 10, "only {} examples show shapes", seen.len());
}
