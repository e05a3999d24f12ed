//! The inlined shader's gradient and paint.
//!
//! Fields of a paint that are known to be equal are not mixed. Drivers would find that out too, but
//! one join at a time, which takes them minutes for a thousand parts.

use std::array::from_fn;
use std::fmt::Write;

use glam::DVec3;

use super::parts::PartCalls;
use crate::compile::data::sequence::{Joint, Step};
use crate::compile::shaders::query::Query;
use crate::compile::wgsl::emit::{float, vector};
use crate::compile::wgsl::{Function, Item, Parameter};
use crate::scene::{Paint, PaintSource};

/// The fields of `Paint` in WGSL: the colour, and then one for each further channel.
const FIELDS: usize = 1 + Paint::FINISH.len();

/// A surface as WGSL expressions.
struct SurfaceCode {
    slope: String,
    paint: [PaintField; FIELDS],
    borrows_paint: bool,
}

#[derive(Clone, PartialEq)]
struct PaintField {
    text: String,
    /// Whether it is a literal, and so needs none of the function's statements.
    is_constant: bool,
}

pub fn scene_surface(calls: &PartCalls, steps: &[Step]) -> Item {
    let (statements, whole) = join_all(calls, steps, |index| calls.slope(index));
    let result = format!("Surface({}, {}, false)", whole.slope, whole.paint());
    Query::Surface.function(&statements, &result)
}

/// The paint alone. Values stand in for the slopes, since only they decide between distances.
pub fn scene_paint(calls: &PartCalls, steps: &[Step]) -> Item {
    let slope = |index| format!("vec4f({})", calls.value(index));
    let (statements, whole) = join_all(calls, steps, slope);
    let is_constant = whole.paint.iter().all(|field| field.is_constant);
    Item::from(Function {
        name: "scene_paint",
        parameters: &[Parameter::POINT],
        result_type: "Paint",
        statements: if is_constant { "" } else { &statements },
        result: &whole.paint(),
    })
}

/// The statements that join all the parts, and their result.
fn join_all(
    calls: &PartCalls,
    steps: &[Step],
    slope: impl Fn(usize) -> String,
) -> (String, SurfaceCode) {
    let mut statements = String::new();
    let of_part = |statements: &mut String, index: usize| {
        let part = &calls.parts.parts[index];
        let _ = writeln!(statements, "    let slope{index} = {};", slope(index));
        if let Some(call) = calls.varying_paint(index) {
            let _ = writeln!(statements, "    let part_paint{index} = {call};");
        }
        let varying = |field| PaintField::variable(format!("part_paint{index}.{}", name(field)));
        let channels = calls.parts.paints[part.paint as usize].as_constant();
        SurfaceCode {
            slope: format!("slope{index}"),
            paint: channels.map_or_else(|| from_fn(varying), constant_paint),
            borrows_paint: part.borrows_paint,
        }
    };
    let mut stack: Vec<SurfaceCode> = Vec::new();
    for (number, &step) in steps.iter().enumerate() {
        let (second, joint) = match step {
            Step::Push(index) => (of_part(&mut statements, index), None),
            Step::PushNeutral(combine) => (SurfaceCode::constant(combine.neutral()), None),
            Step::Join(index, joint) => (of_part(&mut statements, index), Some(joint)),
            Step::Close(joint) => (stack.pop().expect("a close has two operands"), Some(joint)),
        };
        let top = match joint {
            None => second,
            Some(joint) => {
                let first = stack.pop().expect("a join follows a push");
                join(&mut statements, number, first, second, joint)
            }
        };
        stack.push(top);
    }
    (statements, stack.swap_remove(0))
}

/// `number` sets this join's variables apart from the others'.
fn join(
    statements: &mut String,
    number: usize,
    a: SurfaceCode,
    b: SurfaceCode,
    joint: Joint,
) -> SurfaceCode {
    let (slopes, share) = (
        format!("{}, {}", a.slope, b.slope),
        format!("share{number}"),
    );
    let joint = format!("{}, {}", float(joint.blend), float(joint.combine.sign()));
    let _ = writeln!(
        statements,
        "    let {share} = second_share({slopes}, {joint});"
    );
    let _ = writeln!(
        statements,
        "    let joined{number} = join_slope({slopes}, {share}, {joint});"
    );
    let source = PaintSource::of_join(a.borrows_paint, b.borrows_paint);
    let paint = from_fn(|field| match (source, &a.paint[field], &b.paint[field]) {
        (PaintSource::Second, _, second) => second.clone(),
        (PaintSource::Both, first, second) if first != second => {
            let mixed = format!("{}{number}", name(field));
            let (first, second) = (&first.text, &second.text);
            let _ = writeln!(
                statements,
                "    let {mixed} = mix({first}, {second}, {share});"
            );
            PaintField::variable(mixed)
        }
        (_, first, _) => first.clone(),
    });
    SurfaceCode {
        slope: format!("joined{number}"),
        paint,
        borrows_paint: a.borrows_paint && b.borrows_paint,
    }
}

impl SurfaceCode {
    /// Of a field that has this value everywhere, and no say in the paint.
    fn constant(value: f64) -> Self {
        Self {
            slope: format!("vec4f(0.0, 0.0, 0.0, {})", float(value)),
            paint: constant_paint(Paint::DEFAULT),
            borrows_paint: true,
        }
    }

    fn paint(&self) -> String {
        let fields = self.paint.each_ref().map(|field| field.text.as_str());
        format!("Paint({})", fields.join(", "))
    }
}

impl PaintField {
    fn variable(text: String) -> Self {
        Self {
            text,
            is_constant: false,
        }
    }
}

fn name(field: usize) -> &'static str {
    match field {
        0 => "color",
        _ => Paint::FINISH[field - 1].0,
    }
}

fn constant_paint(channels: [f64; Paint::CHANNELS]) -> [PaintField; FIELDS] {
    let (color, finish) = channels.split_at(Paint::COLOR_CHANNELS);
    from_fn(|field| PaintField {
        text: match field {
            0 => vector(DVec3::from_slice(color)),
            _ => float(finish[field - 1]),
        },
        is_constant: true,
    })
}
