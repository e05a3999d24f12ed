//! The GPU's field against the CPU's, for every operation and every built-in.

use std::sync::LazyLock;

use glam::{DVec2, DVec3, Vec3};
use marcha::compile;
use marcha::eval::builtins;
use marcha::field::{Arithmetic, Binary, Expr, Formula, Outline, Ternary, Unary, vector};
use marcha::scene::{Bounds, Scene, Shape, Trust};
use wgpu::util::DeviceExt;

/// The half side of the box over which ranges are taken.
const HALF_SIZE: f64 = 0.05;

/// What the scene's own shader says at a point.
struct Reading {
    value: f64,
    range: [f64; 2],
    gradient: DVec3,
}

fn read(scene: &Scene, points: &[DVec3]) -> Vec<Reading> {
    static DEVICE: LazyLock<(wgpu::Device, wgpu::Queue)> = LazyLock::new(|| {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
        pollster::block_on(adapter.request_device(&Default::default())).unwrap()
    });
    let (device, queue) = &*DEVICE;
    let text = compile::standalone_wgsl(scene);
    let range = if text.contains("fn scene_range") {
        format!("scene_range(0u, p, vec3f({HALF_SIZE}), {HALF_SIZE} * 1.7321)")
    } else {
        "-1e38, 1e38".into()
    };
    let probe = format!(
        "@group(0) @binding(0) var<storage, read_write> slots: array<vec4f>;
         @compute @workgroup_size(8) fn probe(@builtin(global_invocation_id) id: vec3u) {{
             let p = slots[2u * id.x].xyz;
             slots[2u * id.x] = vec4f(scene_value(0u, p), {range}, 0.0);
             slots[2u * id.x + 1u] = scene_surface(0u, p).slope;
         }}"
    );
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl((text + &probe).into()),
    });
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &module,
        entry_point: Some("probe"),
        compilation_options: Default::default(),
        cache: None,
    });
    let input: Vec<[f32; 8]> = points
        .iter()
        .map(|point| point.as_vec3())
        .map(|Vec3 { x, y, z }| [x, y, z, 0.0, 0.0, 0.0, 0.0, 0.0])
        .collect();
    let buffer = |usage| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(&input),
            usage,
        })
    };
    let (slots, results) = (
        buffer(wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC),
        buffer(wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST),
    );
    let entries = &[wgpu::BindGroupEntry {
        binding: 0,
        resource: slots.as_entire_binding(),
    }];
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries,
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &group, &[]);
    pass.dispatch_workgroups(points.len() as u32 / 8, 1, 1);
    drop(pass);
    encoder.copy_buffer_to_buffer(&slots, 0, &results, 0, None);
    queue.submit([encoder.finish()]);
    let (sender, mapped) = std::sync::mpsc::channel();
    results.map_async(wgpu::MapMode::Read, .., move |result| {
        sender.send(result).unwrap()
    });
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    mapped.recv().unwrap().unwrap();
    let output: Vec<[f32; 8]> =
        bytemuck::pod_collect_to_vec(&results.get_mapped_range(..).unwrap());
    let reading = |[value, low, high, _, x, y, z, _]: [f64; 8]| Reading {
        value,
        range: [low, high],
        gradient: DVec3::new(x, y, z),
    };
    output
        .into_iter()
        .map(|slot| reading(slot.map(f64::from)))
        .collect()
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
        let agrees = close(reading.value, at(point));
        assert!(
            agrees || index >= exact.len(),
            "{name} at {point}: {} on the GPU, {} on the CPU",
            reading.value,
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
