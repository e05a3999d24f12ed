//! The inlined shader's gradient and paint.
//!
//! Paints that are known to be equal are not mixed. Drivers would find that out too, but one join
//! at a time, which takes them minutes for a thousand parts.

use std::fmt::Write;

use super::emit::{float, vector};
use super::sequence::{Joint, Step};
use crate::scene::Paint;
use crate::scene::parts::{Part, Parts};

/// The name of the function whose slope is not used.
pub const PAINT_ONLY: &str = "scene_paint";

/// A surface as WGSL expressions.
struct Layer {
    slope: String,
    /// The colour and the finish.
    paint: [String; 2],
    borrows: bool,
}

pub fn function(
    name: &str,
    parts: &Parts,
    steps: &[Step],
    slope: &dyn Fn(usize, &Part) -> String,
) -> String {
    let mut text = format!("fn {name}(list: u32, p: vec3f) -> Surface {{\n");
    let layer = |text: &mut String, index: usize| {
        let part = &parts.parts[index];
        let _ = writeln!(text, "    let s{index} = {};", slope(index, part));
        let paint = parts.paints[part.paint as usize]
            .as_constant()
            .map(constant)
            .unwrap_or_else(|| {
                let _ = writeln!(text, "    let coat{index} = paint{}(p);", part.paint);
                ["color", "finish"].map(|field| format!("coat{index}.{field}"))
            });
        Layer {
            slope: format!("s{index}"),
            paint,
            borrows: part.borrows_paint,
        }
    };
    let mut stack: Vec<Layer> = Vec::new();
    for (number, &step) in steps.iter().enumerate() {
        let (second, joint) = match step {
            Step::Open(opened) => {
                stack.push(opened.map_or_else(
                    |combine| nothing(combine.neutral()),
                    |index| layer(&mut text, index),
                ));
                continue;
            }
            Step::Join(index, joint) => (layer(&mut text, index), joint),
            Step::Close(joint) => (stack.pop().expect("a close follows two opens"), joint),
        };
        let first = stack.pop().expect("a join follows an open");
        stack.push(join(&mut text, number, first, second, joint));
    }
    let Layer {
        slope,
        paint: [color, finish],
        ..
    } = &stack[0];
    // Where only the paint is wanted and it is the same throughout, nothing need be computed.
    if name == PAINT_ONLY
        && [color, finish]
            .iter()
            .all(|paint| paint.starts_with("vec3f"))
    {
        return format!(
            "fn {name}(list: u32, p: vec3f) -> Surface {{\n    return Surface(vec4f(), Paint({color}, {finish}), false);\n}}\n\n"
        );
    }
    text + &format!("    return Surface({slope}, Paint({color}, {finish}), false);\n}}\n\n")
}

fn join(text: &mut String, number: usize, a: Layer, b: Layer, joint: Joint) -> Layer {
    let (joint, share) = (
        format!("{}, {}", float(joint.blend), float(joint.combine.sign())),
        format!("share{number}"),
    );
    let _ = writeln!(
        text,
        "    let {share} = second_share({}.w, {}.w, {joint});",
        a.slope, b.slope
    );
    let _ = writeln!(
        text,
        "    let j{number} = join_slope({}, {}, {share}, {joint});",
        a.slope, b.slope
    );
    let paint = [(0, "color"), (1, "finish")].map(|(index, name)| {
        match (&a.paint[index], &b.paint[index]) {
            (_, second) if a.borrows && !b.borrows => second.clone(),
            (first, second) if first == second || a.borrows != b.borrows => first.clone(),
            (first, second) => {
                let _ = writeln!(
                    text,
                    "    let {name}{number} = mix({first}, {second}, {share});"
                );
                format!("{name}{number}")
            }
        }
    });
    Layer {
        slope: format!("j{number}"),
        paint,
        borrows: a.borrows && b.borrows,
    }
}

fn nothing(field: f64) -> Layer {
    Layer {
        slope: format!("vec4f(0.0, 0.0, 0.0, {})", float(field)),
        paint: constant(Paint::DEFAULT),
        borrows: true,
    }
}

fn constant([red, green, blue, roughness, metallic, emission]: [f64; 6]) -> [String; 2] {
    [
        vector([red, green, blue].into()),
        vector([roughness, metallic, emission].into()),
    ]
}
