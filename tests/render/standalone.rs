//! The shader that `marcha wgsl` prints: how it reads, and what it draws.

use std::path::Path;

use marcha::compile;
use marcha::eval::{Inputs, Script};
use marcha::gpu::View;

use crate::bare_device::preview;
use crate::support::*;

fn printed(text: &str) -> String {
    let script = Script::from_text(Path::new("some/folder/toy.sdf"), text);
    let scene = script.run(&Inputs::default()).scene.expect(text);
    let wgsl = compile::standalone_wgsl(&scene, Some(&script));
    compile::validate(&wgsl).unwrap_or_else(|fault| panic!("{text}\n{}", fault.message));
    wgsl
}

#[test]
fn the_scene_comes_first_with_the_scripts_names_and_lines() {
    let wgsl =
        printed("head = sphere(1)\ncup = box(2) - cylinder(0.5, 3)\nhead | cup\ntorus(2, 1)");
    let first = &wgsl[wgsl.find("\nfn ").unwrap()..wgsl.find("\n}").unwrap()];
    let lines: Vec<_> = first.trim().lines().map(str::trim).collect();
    let expected = [
        "fn scene_value(list: u32, p: vec3f) -> f32 {",
        "// toy.sdf:1: head = sphere(1)",
        "let head = sd_sphere(p, 1.0);",
        "// toy.sdf:2: cup = box(2) - cylinder(0.5, 3)",
        "let cup_box = sd_box(p, 1.0, 1.0, 1.0);",
        "let cup_cylinder = -sd_cylinder(p, 0.5, 1.5);",
        "let cup = max(cup_box, cup_cylinder);",
        "// toy.sdf:4: torus(2, 1)",
        "let torus = sd_torus(p, 2.0, 1.0);",
        "var scene = min(head, cup);",
        "scene = min(scene, torus);",
        "return scene;",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn one_sphere_is_short_and_has_no_numbered_variables() {
    let wgsl = printed("sphere(1)");
    assert!(wgsl.contains("return length(p) - radius;"), "{wgsl}");
    assert!(
        !wgsl.contains("v0") && !wgsl.contains("smooth_min"),
        "{wgsl}"
    );
    assert!(wgsl.lines().count() < 120, "{wgsl}");
}

#[test]
fn no_name_or_comment_in_a_script_becomes_code() {
    let names = "loop smooth_min vec3f vec2f mat3x3f f32 array list sd_sphere paint1 _ __x größe 形 scene EYE Colored a_2 a";
    let part = |(index, name)| {
        format!(
            "{name} = sphere(1).rotate_x(1).color((x, 0, {index} / 20))\nshow({name}.translate({index}, 0, 0))\n"
        )
    };
    let mut text: String = names.split(' ').enumerate().map(part).collect();
    text += "a = union(box(1), box(2), smooth: 0.1)\nshow(a)\n";
    for end in ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'] {
        text += &format!(
            "box(1).color(if \"{end} }} boom /*\" == \"\" {{ \"red\" }} else {{ \"blue\" }})\n"
        );
    }
    assert!(printed(&text).contains("boom"));
    printed(&(text + "solid(x^4 + y^4 + z^4 < 1)"));
}

/// The renderer is a check here because the two share no marcher for distances, and no shading.
#[test]
fn it_draws_the_shapes_and_colours_of_the_scene() {
    const SIDE: u32 = 128;
    let glowing = |shapes: &str| format!("({shapes}).material(emission: 1)");
    for shapes in [
        "(box(2).color(\"red\") - sphere(1.3)) | sphere(0.6).color(\"lime\")",
        "(box(2) - box(2.01, 1, 2)).color(\"blue\") | text(\"a\").extrude(3).color(\"red\")",
        "union(sphere(1).color(\"red\"), box(1).translate(1, 0, 0).color((0, 1, z)), smooth: 0.3)",
        "solid(1000 * (x^4 + y^4 + z^4) < 1000).color(\"blue\") | torus(1.5, 0.2).color(\"red\")",
    ] {
        let (text, drawn) = (glowing(shapes), preview(&printed(&glowing(shapes)), SIDE));
        let scene = scene(&text);
        let [mask, colors] =
            [View::Mask, View::Shaded].map(|view| draw(&scene, TUNED, &shot(&scene, SIDE, view)));
        let strongest = |pixel: &[u8; 4]| (0..3).max_by_key(|&channel| pixel[channel]);
        let background = pixel(&drawn, 0, 0);
        let wrong = (pixels(&drawn)
            .iter()
            .zip(pixels(&mask))
            .zip(pixels(&colors)))
        .filter(|((own, mask), color)| match is_covered(mask) {
            true => **own == background || strongest(own) != strongest(color),
            false => **own != background,
        });
        let wrong = wrong.count() as f64 / f64::from(SIDE * SIDE);
        assert!(
            wrong < 0.004 && share(&mask, is_covered) > 0.1,
            "{shapes}: {wrong}"
        );
    }
}
