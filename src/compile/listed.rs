//! The shader that runs each cell's list: kinds are code, and all else is data.

use std::fmt::Write;

use super::cells::Usage;
use super::emit::Data;
use super::functions::Functions;
use super::kinds::{Bound, Kind, Kinds};
use super::query::Query;
use super::sequence::Joins;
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
    joins: Joins,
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
            joins: usage.joins,
            stack: usage.deepest_stack.max(1),
            endless: stage.is_endless(),
        }
    }

    /// Enough for any likely edit. A stack of 5 takes at least 32 parts, balanced, in one cell.
    pub fn generalised(self) -> Self {
        Self {
            placed: true,
            joins: Joins::ALL,
            stack: self.stack.next_multiple_of(4),
            endless: true,
        }
    }
}

/// A function for each kind, and the switches that choose among them.
pub fn kinds(kinds: &Kinds) -> String {
    let mut text = kinds.marcher() + "\n";
    for (index, kind) in kinds.fields.iter().enumerate() {
        text += &with_functions(kind, &format!("kind{index}"), |functions| {
            functions.field(&kind.tape, kind.bound, kinds.centred())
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
    let ranges = fields(|index, kind| match kind.bound {
        Bound::Interval => format!("kind{index}_range(p, half_size, n)"),
        _ => format!("around(kind{index}(p, n), radius)"),
    });
    text += &switch(
        "kind_range",
        "half_size: vec3f, radius: f32, ",
        "vec2f",
        ranges,
    );
    // After the value and the slope comes the number of sides on which the tangent bounds the field.
    let leads = fields(|index, kind| match kind.bound {
        Bound::Flat => format!("vec3f(kind{index}_tangent(p, d, n), 2.0)"),
        Bound::Convex => format!("vec3f(kind{index}_tangent(p, d, n), 1.0)"),
        _ => format!("vec3f(kind{index}(p, n), 0.0, 0.0)"),
    });
    text += &switch("kind_lead", "d: vec3f, ", "vec3f", leads);
    let constant = "Paint(vec3f(n.a, n.b.xy), vec3f(n.b.zw, n.c.x))".to_owned();
    let paints = std::iter::once(constant)
        .chain((0..kinds.paints.len()).map(|index| format!("paint{index}(p, n)")));
    text + &switch("kind_paint", "", "Paint", paints.collect())
}

/// The functions that run a list.
pub fn scene(features: &Features) -> String {
    let runs = Query::ALL.map(|query| run(&query, features)).concat();
    format!(
        "const PLACED = {};\n\n{}{runs}",
        features.placed,
        features.joins.constants()
    )
}

/// The stack is a row of variables that shift, since an indexed array would live in memory.
fn run(query: &Query, features: &Features) -> String {
    let Query {
        name,
        parameters,
        arguments,
        join_arguments,
        result,
        ..
    } = query;
    let idle = query.constant("HUGE * flag_sign(entry.y, NEGATED)");
    let join = |operands: &str, word: &str, flag: &str| {
        let radius = if features.joins.blends {
            format!("bitcast<f32>(entry.{word})")
        } else {
            "0.0".to_owned()
        };
        let order = if features.joins.cuts {
            format!("flag_sign(entry.y, {flag})")
        } else {
            "1.0".to_owned()
        };
        format!("join_{name}({operands}, {radius}, {order}{join_arguments})")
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
        let joined = join("stack1, stack0", "w", "CLOSES_MAX");
        format!(
            "        if (entry.y & CLOSES) != 0u {{\n            stack0 = {joined};\n{pop}        }}\n"
        )
    } else {
        String::new()
    };
    format!(
        "fn scene_{name}(list: u32, p: vec3f{parameters}) -> {result} {{
{stack}    var index = list;
    loop {{
        let entry = quad_bits(index);
        var part = part_{name}(entry, p{arguments});
        if (entry.y & IDLE) != 0u {{ part = {idle}; }}
        if (entry.y & OPENS) != 0u {{
{push}            stack0 = part;
        }} else {{
            stack0 = {};
        }}
{close}        index++;
        if (entry.y & LAST) != 0u {{ break; }}
    }}
    work += index - list;
    return stack0;
}}\n\n",
        join("stack0, part", "z", "JOINS_MAX")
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
    let own_quads = place(SHARED_NUMBERS).0..=place(count.max(1) - 1).0;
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

/// The quad of a record that holds a number, and its component there. Three words come first.
fn place(slot: usize) -> (usize, &'static str) {
    let word = slot + 3;
    (word / 4, ["x", "y", "z", "w"][word % 4])
}

/// Reads a kind's data from its record in the table.
struct Record<'a> {
    outlines: Vec<&'a Outline>,
    numbers: usize,
}

impl Data for Record<'_> {
    fn number(&self, slot: u32) -> String {
        let (quad, component) = place(slot as usize);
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
