//! The inlined shader's gradient and paint.
//!
//! Paints that are known to be equal are not mixed. Drivers would find that out too, but one join
//! at a time, which takes them minutes for a thousand parts.

use std::fmt::Write;

use super::emit::{float, vector};
use super::sequence::{Joint, Step};
use crate::scene::Paint;
use crate::scene::parts::{Part, Parts};

/// A surface as WGSL expressions.
struct Layer {
    slope: String,
    /// The colour and the finish.
    paint: [String; 2],
    borrows: bool,
}

type OfPart<'a> = &'a dyn Fn(usize, &Part) -> String;

/// `scene_surface`, from an expression for each part's gradient and value.
pub fn surface(parts: &Parts, steps: &[Step], slope: OfPart) -> String {
    let (body, whole) = joined(parts, steps, slope);
    function("scene_surface", &body, &whole.slope, &whole.paint)
}

/// `scene_paint`, whose slope means nothing, from an expression for each part's value.
pub fn paint(parts: &Parts, steps: &[Step], value: OfPart) -> String {
    let (body, whole) = joined(parts, steps, &|index, part| {
        format!("vec4f({})", value(index, part))
    });
    let is_constant = whole.paint.iter().all(|paint| paint.starts_with("vec3f"));
    function(
        "scene_paint",
        if is_constant { "" } else { &body },
        "vec4f()",
        &whole.paint,
    )
}

fn function(name: &str, body: &str, slope: &str, [color, finish]: &[String; 2]) -> String {
    format!(
        "fn {name}(list: u32, p: vec3f) -> Surface {{\n{body}    return Surface({slope}, Paint({color}, {finish}), false);\n}}\n\n"
    )
}

/// The statements that join all the parts, and their result.
fn joined(parts: &Parts, steps: &[Step], slope: OfPart) -> (String, Layer) {
    let mut text = String::new();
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
    (text, stack.swap_remove(0))
}

fn join(text: &mut String, number: usize, a: Layer, b: Layer, joint: Joint) -> Layer {
    let (joint, share) = (
        format!("{}, {}", float(joint.blend), float(joint.combine.sign())),
        format!("share{number}"),
    );
    let _ = writeln!(
        text,
        "    let {share} = second_share({}, {}, {joint});",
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
