//! The shader that runs each cell's list: kinds are code, and all else is data.

use std::fmt::Write;

use super::cells::Usage;
use super::emit::Data;
use super::kinds::{Functions, Kind, Kinds};
use super::stage::Stage;
use crate::field::Outline;
use crate::scene::Motion;
use crate::scene::parts::Parts;

/// The numbers that `Numbers` holds. Kinds with more read those themselves.
const SHARED_NUMBERS: usize = 9;

/// What the shader must be able to do.
#[derive(Clone, Copy)]
pub struct Features {
    /// Whether any part is turned, scaled or offset.
    placed: bool,
    blends: bool,
    stack: usize,
    pub endless: bool,
}

impl Features {
    pub fn of(parts: &Parts, stage: &Stage, usage: &Usage) -> Self {
        Self {
            placed: parts
                .parts
                .iter()
                .any(|part| part.placement.motion != Motion::Shift || part.offset != 0.0),
            blends: usage.blends,
            stack: usage.deepest_stack.max(1),
            endless: stage.is_endless(),
        }
    }

    /// Enough for any likely edit. A stack of 5 takes at least 32 parts, balanced, in one cell.
    pub fn generalised(self) -> Self {
        Self {
            placed: true,
            blends: true,
            stack: self.stack.next_multiple_of(4),
            endless: true,
        }
    }
}

/// A function for each kind, and the switches that choose among them.
pub fn kinds(kinds: &Kinds) -> String {
    let mut text = kinds.marching_constants();
    for (index, kind) in kinds.fields.iter().enumerate() {
        text += &with_functions(kind, &format!("kind{index}"), |functions| {
            functions.field(&kind.tape, kind.lipschitz)
        });
    }
    for (index, kind) in kinds.paints.iter().enumerate() {
        text += &with_functions(kind, &format!("paint{index}"), |functions| {
            functions.paint(&kind.tape)
        });
    }
    let fields = |call: fn(usize, &Kind) -> String| {
        kinds
            .fields
            .iter()
            .enumerate()
            .map(|(index, kind)| call(index, kind))
            .collect()
    };
    text += &switch(
        "kind_value",
        "",
        "f32",
        fields(|index, _| format!("kind{index}(p, n)")),
    );
    text += &switch(
        "kind_slope",
        "",
        "vec4f",
        fields(|index, _| format!("kind{index}_slope(p, n)")),
    );
    let extents = fields(|index, kind| match kind.lipschitz {
        true => format!("distance_extent(kind{index}(p, n), radius)"),
        false => format!("formula_extent(kind{index}_range(p, half_size, n), kind{index}(p, n))"),
    });
    text += &switch(
        "kind_extent",
        "half_size: vec3f, radius: f32, ",
        "vec3f",
        extents,
    );
    let constant = "Paint(vec3f(n.a, n.b.xy), vec3f(n.b.zw, n.c.x))".to_owned();
    let paints = std::iter::once(constant)
        .chain((0..kinds.paints.len()).map(|index| format!("paint{index}(p, n)")));
    text + &switch("kind_paint", "", "Paint", paints.collect())
}

/// The functions that run a list.
pub fn scene(features: &Features) -> String {
    let far = "HUGE * flag_sign(entry.y, NEGATED)";
    let runs = [
        run("value", "value", "", "f32", far, features),
        run(
            "list_extent",
            "extent",
            ", half_size: vec3f, radius: f32",
            "vec3f",
            &format!("vec3f({far})"),
            features,
        ),
        run(
            "surface",
            "surface",
            "",
            "Surface",
            &format!("Surface(vec4f(0.0, 0.0, 0.0, {far}), Paint(), true)"),
            features,
        ),
    ];
    format!(
        "const PLACED = {};\n\n{}\
         fn scene_extent(list: u32, p: vec3f, half_size: vec3f, radius: f32) -> vec3f {{\n    \
         if DISTANCES {{ return distance_extent(scene_value(list, p), radius); }}\n    \
         return scene_list_extent(list, p, half_size, radius);\n}}\n\n",
        features.placed,
        runs.concat()
    )
}

/// The stack is a row of variables that shift, since an indexed array would live in memory.
fn run(
    name: &str,
    what: &str,
    parameters: &str,
    result: &str,
    idle: &str,
    features: &Features,
) -> String {
    let arguments = if parameters.is_empty() {
        ""
    } else {
        ", half_size, radius"
    };
    let radius = |word: &str| {
        if features.blends {
            format!("bitcast<f32>(entry.{word})")
        } else {
            "0.0".to_owned()
        }
    };
    let stack: String = (0..features.stack)
        .map(|level| format!("    var stack{level}: {result};\n"))
        .collect();
    let push: String = (1..features.stack)
        .rev()
        .map(|level| format!("            stack{level} = stack{};\n", level - 1))
        .collect();
    let pop: String = (2..features.stack)
        .map(|level| format!("            stack{} = stack{level};\n", level - 1))
        .collect();
    let close = if features.stack > 1 {
        format!(
            "        if (entry.y & CLOSES) != 0u {{\n            \
             stack0 = join_{what}(stack1, stack0, {}, flag_sign(entry.y, CLOSES_MAX));\n{pop}        }}\n",
            radius("w")
        )
    } else {
        String::new()
    };
    format!(
        "fn scene_{name}(list: u32, p: vec3f{parameters}) -> {result} {{
{stack}    var index = list;
    loop {{
        let entry = quad_bits(index);
        var part = part_{what}(entry, p{arguments});
        if (entry.y & IDLE) != 0u {{ part = {idle}; }}
        if (entry.y & OPENS) != 0u {{
{push}            stack0 = part;
        }} else {{
            stack0 = join_{what}(stack0, part, {}, flag_sign(entry.y, JOINS_MAX));
        }}
{close}        index++;
        if (entry.y & LAST) != 0u {{ break; }}
    }}
    work += index - list;
    return stack0;
}}\n\n",
        radius("z")
    )
}

fn switch(name: &str, parameters: &str, result: &str, calls: Vec<String>) -> String {
    let mut text = format!(
        "fn {name}(kind: u32, p: vec3f, {parameters}n: Numbers) -> {result} {{\n    var result: {result};\n"
    );
    // A flat row of tests: some drivers turn a `switch` into a deep nest, or into a loop.
    for (index, call) in calls.iter().enumerate() {
        let _ = writeln!(
            text,
            "    if {} {{ result = {call}; }}",
            if calls.len() == 1 {
                "true".to_owned()
            } else {
                format!("kind == {index}u")
            }
        );
    }
    text + "    return result;\n}\n\n"
}

fn with_functions(kind: &Kind, name: &str, write: impl Fn(&Functions) -> String) -> String {
    let record = Record {
        outlines: kind.tape.outlines(),
        numbers: kind.numbers,
    };
    let count = kind.numbers + 2 * record.outlines.len();
    let own_quads = (SHARED_NUMBERS + 3) / 4..(count + 3).div_ceil(4);
    let prologue: String = own_quads
        .map(|quad| format!("    let q{quad} = quad(n.at + {quad}u);\n"))
        .collect();
    write(&Functions {
        name,
        parameters: ", n: Numbers",
        prologue: &prologue,
        data: &record,
    })
}

/// Reads a kind's data from its record in the table.
struct Record<'a> {
    outlines: Vec<&'a Outline>,
    numbers: usize,
}

impl Data for Record<'_> {
    fn number(&self, slot: u32) -> String {
        let (quad, component) = (
            (slot + 3) / 4,
            ["x", "y", "z", "w"][(slot as usize + 3) % 4],
        );
        match quad {
            0 => "n.a".to_owned(),
            1 => format!("n.b.{component}"),
            2 => format!("n.c.{component}"),
            _ => format!("q{quad}.{component}"),
        }
    }

    fn outline(&self, outline: &Outline) -> String {
        let index = self
            .outlines
            .iter()
            .position(|own| own.is(outline))
            .expect("a derivative adds no outline");
        let slot = (self.numbers + 2 * index) as u32;
        format!("{}, {}", self.number(slot), self.number(slot + 1))
    }
}
