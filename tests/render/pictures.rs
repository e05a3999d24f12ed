//! Views, sizes and cameras.

use std::sync::Arc;

use glam::DVec3;
use marcha::compile::boundary::cells::{NODE_SIZE_BITS, NODE_TAG_BITS};
use marcha::compile::boundary::table::{ENTRY_IDLE, PackedEntry};
use marcha::compile::{self, Method};
use marcha::gpu::{GpuError, Renderer, Shot, View};

use crate::support::*;

#[test]
fn a_ball_has_its_closed_form_normals() {
    let scene = scene("sphere(1)");
    let picture = draw(&scene, TUNED, &from_above(&scene, 63, 2.1, View::Normals));
    for (index, pixel) in pixels(&picture).iter().enumerate() {
        let (x, y) = (
            (index % 63) as f64 / 30.0 - 31.0 / 30.0,
            31.0 / 30.0 - (index / 63) as f64 / 30.0,
        );
        let rest = 1.0 - x * x - y * y;
        let expected = if rest > 0.0 {
            DVec3::new(x, y, rest.sqrt()) * 127.5 + 127.5
        } else {
            DVec3::ZERO
        };
        let actual = DVec3::from([0, 1, 2].map(|channel| f64::from(pixel[channel])));
        assert!(
            rest.abs() < 0.01 || actual.abs_diff_eq(expected, 1.0),
            "at {x}, {y}: {actual} for {expected}"
        );
    }
}

#[test]
fn samples_average_to_the_area_covered() {
    let scene = scene("sphere(1)");
    let picture = draw(
        &scene,
        TUNED,
        &Shot {
            samples: 16,
            transparent: true,
            ..from_above(&scene, 12, 2.4, View::Mask)
        },
    );
    let area = pixels(&picture)
        .iter()
        .map(|pixel| f64::from(pixel[3]) / 255.0)
        .sum::<f64>()
        * 0.04;
    assert!((area - std::f64::consts::PI).abs() < 0.02, "{area}");
    assert!(share(&picture, |pixel| (1..255).contains(&pixel[3])) > 0.15);
}

#[test]
fn nearer_is_brighter_in_the_depth_view() {
    let scene = scene("box(1).translate(-1, 0, 1); box(1).translate(1, 0, -1)");
    let picture = draw(&scene, TUNED, &from_above(&scene, 8, 4.0, View::Depth));
    let [near, far, nothing] = [(2, 4), (6, 4), (4, 0)].map(|(x, y)| pixel(&picture, x, y)[0]);
    assert!(
        near > 250 && (90..115).contains(&far) && nothing == 0,
        "{near} {far} {nothing}"
    );
}

/// Columns beyond the first tile, and beyond the largest texture, must be those of one picture.
#[test]
fn tiles_leave_no_seams() {
    let scene = scene(
        "capsule((-500, 0, 0), (500, 0, 0), 0.3) | sphere(0.45).repeat((1.2, 0, 0), count: (801, 1, 1))",
    );
    let shot = from_above(&scene, 10, 1.0, View::Shaded);
    let picture = draw(
        &scene,
        TUNED,
        &Shot {
            size: [9001, 10],
            transparent: true,
            ..shot
        },
    );
    assert_eq!(picture.rgba.len(), 4 * 9001 * 10);
    // The shapes and the pattern of rays both repeat every twelve pixels.
    let jumps = |x: u32| {
        (0..10)
            .filter(|&y| pixel(&picture, x, y)[1].abs_diff(pixel(&picture, x + 12, y)[1]) > 16)
            .count()
    };
    assert_eq!((20..8960).filter(|&x| jumps(x) > 1).count(), 0);
    assert!(share(&picture, |pixel| pixel[3] == 255) > 0.6);
}

#[test]
fn a_model_looks_the_same_at_any_scale() {
    for model in [
        "(union(box(1), sphere(0.4).translate(0.5, -0.5, 0.5), smooth: 0.2) - cylinder(0.2, 2)).scale(k)",
        "solid(x^4 + y^4 + z^4 < k^2 * dot(p, p) - 0.3 * k^4)",
    ] {
        let scaled = |scale: f64| scene(&format!("k = {scale}\n{model}"));
        let usual = shot(&scaled(1.0), 96, View::Shaded);
        let picture = draw(&scaled(1.0), GENERAL, &usual);
        for scale in [1e-3, 1e3] {
            // A formula's bounds are found by search, so its framing may be a little different.
            let (scene, mut same) = (scaled(scale), usual);
            (same.camera.eye, same.camera.target) =
                (usual.camera.eye * scale, usual.camera.target * scale);
            let framed = shot(&scene, 96, View::Shaded).camera;
            let shift = framed
                .eye
                .distance(same.camera.eye)
                .max(framed.target.distance(same.camera.target));
            assert!(
                shift < 0.01 * same.camera.eye.length(),
                "{model} at {scale}"
            );
            let changed = differing(&draw(&scene, GENERAL, &same), &picture, 6);
            assert!(changed < 0.01, "{changed} of {model} at {scale}");
        }
    }
}

#[test]
fn a_camera_inside_sees_the_walls() {
    for solid in ["box(4)", "solid(x^8 + y^8 + z^8 < 256)"] {
        let scene = scene(&format!(
            "{solid}\ncamera(eye: (0, 0, 0), target: (0, 1, 0))"
        ));
        for way in [GENERAL, TUNED] {
            let middle = pixel(&draw(&scene, way, &shot(&scene, 9, View::Normals)), 4, 4);
            assert!(
                middle[1] == 0 && middle[0].abs_diff(128) <= 1,
                "{solid} in {way:?}: {middle:?}"
            );
        }
    }
}

#[test]
fn an_endless_floor_is_pruned_like_any_part() {
    let scene = scene(
        "union(plane((0, 0, 1), 0), sphere(0.5).translate(0, 0, 0.3), smooth: 0.3) - box(0.4).translate(0.8, 0, 0)",
    );
    let shot = shot(&scene, 96, View::Normals);
    let (auto, plain) = (draw(&scene, GENERAL, &shot), draw(&scene, PLAIN, &shot));
    assert!(differing(&auto, &plain, 3) < 0.002 && share(&auto, |pixel| pixel[2] == 255) > 0.4);
}

#[test]
fn an_empty_scene_is_its_background() {
    for text in [
        "",
        "sphere(0)",
        "sphere(1) & sphere(1).translate(5, 0, 0)",
        "union([])",
    ] {
        let scene = scene(text);
        for way in [GENERAL, PLAIN] {
            assert_eq!(
                share(&draw(&scene, way, &shot(&scene, 8, View::Mask)), is_covered),
                0.0,
                "{text}"
            );
        }
    }
}

#[test]
fn the_general_shader_depends_on_kinds_alone() {
    let shader = |text: &str| {
        compile::prepare(&scene(text), Method::Auto)
            .wgsl(GENERAL.1)
            .clone()
    };
    let first = shader("sphere(1); box(2).translate(3, 0, 0)");
    for edit in [
        "box(1, 2, 3).color(\"red\"); sphere(0.5).scale(2, 1, 1)",
        "difference(box(2).rotate_x(1), sphere(1).shell(0.1), smooth: 0.2)",
        "for i in 0..500 { (sphere(0.4) & box(0.6)).translate(i, 0, 0) }",
    ] {
        assert!(shader(edit) == first, "{edit}");
    }
    assert!(shader("torus(1, 0.2)") != first);
    assert!(shader("solid(x^4 + 2 * y^2 + z^2 < 1)") == shader("solid(x^6 + 1 * y^2 + z^2 < 3)"));
}

#[test]
fn deep_nests_of_booleans_give_flat_valid_shaders() {
    let scene = scene(
        "s = sphere(1)\nfor i in 0..2000 { s = if i % 2 == 0 { box(2 + i) - s } else { sphere(0.1).translate(i, 0, 0) | s } }\ns",
    );
    for method in [Method::Auto, Method::Plain] {
        compile::prepare(&scene, method).validate().unwrap();
    }
}

/// A shader evaluates idle entries too, and an outline's words would read as a count of edges.
#[test]
fn idle_entries_point_at_real_parts() {
    let program = compile::prepare(
        &scene("polygon([(0, 0), (9, 0), (9, 7), (0, 5)]).extrude(1).translate(1, 2, 3)"),
        Method::Auto,
    );
    let list = program.cells.tree.outside_node >> (NODE_TAG_BITS + NODE_SIZE_BITS);
    let PackedEntry { part, flags, .. } = bytemuck::cast(program.table[list as usize]);
    assert_ne!(flags & ENTRY_IDLE, 0);
    assert_eq!(
        program.table[part as usize].map(f32::from_bits)[..3],
        [1.0, 2.0, 3.0]
    );
}

/// WGSL allows 127 levels of braces, and drivers fewer.
#[test]
fn loops_cannot_nest_deeply() {
    let nested = |count: u32| {
        try_scene(&format!(
            "fn nest(v, depth) {{ if depth == 0 {{ v }} else {{ iterate(v, {count}, fn(w) => nest(w, depth - 1)) }} }}
             solid(sin(nest(x, 200)) < 0, within: box(2))"
        ))
    };
    let program = compile::prepare(&nested(1).unwrap(), Method::Auto);
    program.validate().unwrap();
    assert!(!program.wgsl(GENERAL.1).contains("var turn = 0u; turn <"));
    assert!(
        nested(2).unwrap_err()[0]
            .message
            .contains("loop work limit")
    );
}

#[test]
fn a_large_picture_goes_in_many_submissions_and_stops_between_them() {
    let scene = scene("box(1)");
    let program = Arc::new(compile::prepare(&scene, Method::Auto));
    let pipelines = CACHE.compile(&program, TUNED.1, View::Mask).unwrap();
    let (shot, mut fractions) = (shot(&scene, 3000, View::Mask), Vec::new());
    let stopped = Renderer::default().render(&pipelines, &program, &shot, &mut |progress| {
        fractions.push(progress.fraction);
        progress.fraction < 0.3
    });
    assert_eq!(stopped, Err(GpuError::Cancelled));
    assert!(fractions[1] < 0.01, "{fractions:?}");
    assert!(fractions.windows(2).all(|pair| pair[1] - pair[0] < 0.23));
}

#[test]
fn a_shader_that_no_driver_would_finish_is_refused() {
    let scene = scene("for i in 0..60000 { box(1).rotate_x(i).translate(i, 0, 0) }");
    let program = compile::prepare(&scene, Method::Plain);
    let refusal = CACHE.compile(&program, TUNED.1, View::Mask).err().unwrap();
    assert!(refusal.to_string().contains("over the shader size limit"));
}
