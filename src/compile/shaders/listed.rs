//! The shader that runs each cell's list: kinds are code, and all else is data.
//!
//! Each query is a small interpreter. It fetches an entry, asks `table.wesl` about the entry's
//! part, and joins the answer on a stack. `table.wesl` comes back to the `kind_` functions written
//! here.

use std::fmt::Write;
use std::ops::Range;

use super::field_functions::{FieldFunctions, paint_of};
use super::query::{Query, RADIUS};
use super::switches::{Walk, set_joins};
use crate::compile::boundary::table::{CONSTANT_PAINT, RECORD_HEAD_WORDS, RECORD_SHARED_QUADS};
use crate::compile::data::ListStatistics;
use crate::compile::data::sequence::Joins;
use crate::compile::kinds::{FieldClass, Kind, Kinds};
use crate::compile::series::{Rolled, RolledKinds, TurningNumber};
use crate::compile::setting::Setting;
use crate::compile::wgsl::emit::{Data, Mode};
use crate::compile::wgsl::{Function, Item, Linker, Parameter};
use crate::field::{Outline, Tape};
use crate::scene::parts::Parts;
use crate::scene::{Paint, TransformClass};

const NUMBERS: Parameter = Parameter::new("n", "Numbers");

/// The general shader's stack is a multiple of this deep. A depth of 5 takes at least 32 parts,
/// balanced, in one cell, so hardly any edit changes it.
const STACK_STEP: usize = 4;

// A constant paint has no function of its own that could read further quads.
const _: () =
    assert!(RECORD_HEAD_WORDS as usize + Paint::CHANNELS <= 4 * RECORD_SHARED_QUADS as usize);
// The other paints are numbered on from it.
const _: () = assert!(CONSTANT_PAINT == 0);

/// What the shader must be able to do.
#[derive(Clone, Copy)]
pub struct Features {
    /// Whether any part is turned, scaled or offset.
    has_placements: bool,
    joins: Joins,
    stack_depth: usize,
    has_endless_shapes: bool,
}

impl Features {
    pub fn of(parts: &Parts, setting: &Setting, lists: &ListStatistics) -> Self {
        Self {
            has_placements: (parts.parts.iter()).any(|part| {
                part.placement.class != TransformClass::Translation || part.offset != 0.0
            }),
            joins: lists.joins,
            stack_depth: lists.deepest_stack.max(1),
            has_endless_shapes: setting.is_endless(),
        }
    }

    /// Enough for any likely edit.
    pub fn generalised(self) -> Self {
        Self {
            has_placements: true,
            joins: Joins::ALL,
            stack_depth: self.stack_depth.next_multiple_of(STACK_STEP),
            has_endless_shapes: true,
        }
    }

    pub fn walk(self) -> Walk {
        Walk::Cells {
            has_endless_shapes: self.has_endless_shapes,
        }
    }
}

/// Adds the functions of each kind, and those that choose among them.
pub fn add_kinds(linker: &mut Linker, kinds: &Kinds, rolled: &RolledKinds) {
    let mean_value_form = kinds.use_mean_value_form();
    for (index, (kind, rolled)) in kinds.fields.iter().zip(&rolled.fields).enumerate() {
        let write = |functions: &FieldFunctions, tape: &Tape| {
            functions.field(tape, kind.class, mean_value_form)
        };
        linker.extend(with_functions(
            kind,
            rolled.as_ref(),
            &format!("kind{index}"),
            write,
        ));
    }
    for (index, (kind, rolled)) in kinds.paints.iter().zip(&rolled.paints).enumerate() {
        let write = |functions: &FieldFunctions, tape: &Tape| functions.paint(tape);
        linker.add(with_functions(
            kind,
            rolled.as_ref(),
            &format!("paint{index}"),
            write,
        ));
    }
    let fields = |call: fn(&str, FieldClass) -> String| {
        let kinds = kinds.fields.iter().enumerate();
        Vec::from_iter(kinds.map(|(index, kind)| call(&format!("kind{index}"), kind.class)))
    };
    let values = fields(|kind, _| format!("{kind}(p, n)"));
    let slopes = fields(|kind, _| format!("{kind}_slope(p, n)"));
    let ranges = fields(|kind, class| match class {
        FieldClass::Formula => format!("{kind}_range(p, half_size, n)"),
        _ => format!("around({kind}(p, n), radius)"),
    });
    // The last component is the number of sides on which the tangent bounds the field.
    let tangents = fields(|kind, class| match class {
        FieldClass::Planar => format!("vec3f({kind}_tangent(p, d, n), 2.0)"),
        FieldClass::Convex => format!("vec3f({kind}_tangent(p, d, n), 1.0)"),
        _ => format!("vec3f({kind}(p, n), 0.0, 0.0)"),
    });
    let mut paints = vec![paint_of(&Vec::from_iter((0..Paint::CHANNELS).map(number)))];
    paints.extend((0..kinds.paints.len()).map(|index| format!("paint{index}(p, n)")));
    linker.extend([
        dispatch("kind_value", &[], "f32", &values),
        dispatch("kind_slope", &[], "vec4f", &slopes),
        dispatch(
            "kind_range",
            &[Parameter::HALF_SIZE, RADIUS],
            "vec2f",
            &ranges,
        ),
        dispatch("kind_tangent", &[Parameter::DIRECTION], "vec3f", &tangents),
        dispatch("kind_paint", &[], "Paint", &paints),
    ]);
}

/// Adds the functions that run a list.
pub fn add_queries(linker: &mut Linker, features: &Features) {
    linker.add(Item::constant("HAS_PLACEMENTS", features.has_placements));
    linker.add(Item::constant("HAS_LISTS", true));
    set_joins(linker, features.joins);
    linker.extend(Query::ALL.map(|query| interpreter(query, features)));
}

/// The stack is a row of variables that shift, since an indexed array would live in memory.
fn interpreter(query: Query, features: &Features) -> Item {
    let (name, result_type) = (query.name(), query.result_type());
    let arguments = Parameter::forward(query.parameters());
    let idle = query.of_constant("HUGE * flag_sign(entry, ENTRY_NEGATED)");
    // What the scene does not use is written as a constant, so that the driver drops its code.
    let join = |a: &str, b: &str, radius: &str, flag: &str| {
        let radius = if features.joins.blends { radius } else { "0.0" };
        let order = format!("flag_sign(entry, {flag})");
        query.join(
            a,
            b,
            radius,
            if features.joins.cuts { &order } else { "1.0" },
        )
    };
    let depth = features.stack_depth;
    let shift = |to: usize, from: usize| format!("            stack{to} = stack{from};\n");
    let declare = |level| format!("    var stack{level}: {result_type};\n");
    let stack: String = (0..depth).map(declare).collect();
    let push: String = (1..depth).rev().map(|it| shift(it, it - 1)).collect();
    let pop: String = (2..depth).map(|it| shift(it - 1, it)).collect();
    let joined = join("stack0", "part", "entry.join_radius", "ENTRY_INTERSECTS");
    let closed = join(
        "stack1",
        "stack0",
        "entry.close_radius",
        "ENTRY_CLOSE_INTERSECTS",
    );
    let close = match depth {
        1 => String::new(),
        _ => format!(
            "        if (entry.flags & ENTRY_CLOSES) != 0u {{
            stack0 = {closed};
{pop}        }}\n"
        ),
    };
    let statements = format!(
        "{stack}    var index = list;
    loop {{
        let entry = list_entry(index);
        var part = part_{name}(entry, {arguments});
        if (entry.flags & ENTRY_IDLE) != 0u {{ part = {idle}; }}
        if (entry.flags & ENTRY_PUSHES) != 0u {{
{push}            stack0 = part;
        }} else {{
            stack0 = {joined};
        }}
{close}        index++;
        if (entry.flags & ENTRY_LAST) != 0u {{ break; }}
    }}
    work += index - list;\n"
    );
    query.function(&statements, "stack0")
}

/// A function that makes the call whose index is `kind`. It is a flat row of tests, since some
/// drivers turn a `switch` into a deep nest, or into a loop.
fn dispatch(name: &str, own: &[Parameter], result_type: &str, calls: &[String]) -> Item {
    let mut statements = format!("    var result: {result_type};\n");
    for (index, call) in calls.iter().enumerate() {
        let _ = match calls.len() {
            1 => writeln!(statements, "    result = {call};"),
            _ => writeln!(statements, "    if kind == {index}u {{ result = {call}; }}"),
        };
    }
    let first = [Parameter::new("kind", "u32"), Parameter::POINT];
    Item::from(Function {
        name,
        parameters: &[&first, own, &[NUMBERS]].concat(),
        result_type,
        statements: &statements,
        result: "result",
    })
}

/// Lends `write` the means to write a kind's functions, which read its record in the table.
fn with_functions<T>(
    kind: &Kind,
    rolled: Option<&Rolled>,
    name: &str,
    write: impl Fn(&FieldFunctions, &Tape) -> T,
) -> T {
    let tape = rolled.map_or(&kind.tape, |rolled| &rolled.tape);
    let record = Record {
        outlines: kind.tape.outlines(),
        numbers: kind.numbers,
        turning_numbers: rolled.map_or(&[], |rolled| &rolled.turning_numbers),
    };
    // An outline may be used inside a loop, so its place is read before all else.
    let prologue: String = record
        .outline_quads()
        .map(|it| format!("    {}\n", read_quad(it)))
        .collect();
    let functions = FieldFunctions {
        name,
        parameters: &[NUMBERS],
        prologue: &prologue,
        data: &record,
        value_mode: Mode::Numbers,
    };
    write(&functions, tape)
}

/// One of a record's numbers, from `Numbers` or from a quad that has been read.
fn number(slot: usize) -> String {
    let word = RECORD_HEAD_WORDS as usize + slot;
    let (quad, component) = (word / 4, ["x", "y", "z", "w"][word % 4]);
    match quad < RECORD_SHARED_QUADS as usize {
        true => format!("n.quad{quad}.{component}"),
        false => format!("quad{quad}.{component}"),
    }
}

fn quad_of(slot: usize) -> usize {
    (RECORD_HEAD_WORDS as usize + slot) / 4
}

fn read_quad(quad: usize) -> String {
    format!("let quad{quad} = table_quad(n.record + {quad}u);")
}

/// What a kind's record holds: its numbers, and then two for each of its outlines.
struct Record<'a> {
    numbers: usize,
    outlines: Vec<&'a Outline>,
    /// The slots after its numbers, in a tape with series.
    turning_numbers: &'a [TurningNumber],
}

impl Record<'_> {
    /// The quads beyond the shared ones that hold the places of its outlines.
    fn outline_quads(&self) -> Range<usize> {
        let first = quad_of(self.numbers).max(RECORD_SHARED_QUADS as usize);
        match self.outlines.len() {
            0 => 0..0,
            count => first..quad_of(self.numbers + 2 * count - 1) + 1,
        }
    }
}

impl Data for Record<'_> {
    fn number(&self, slot: u32) -> String {
        match (slot as usize).checked_sub(self.numbers) {
            None => number(slot as usize),
            Some(index) => {
                let TurningNumber { first, stride } = self.turning_numbers[index];
                format!("record_number(n.record, {first}u + turn * {stride}u)")
            }
        }
    }

    fn source(&self, slot: u32) -> Option<String> {
        let quad = quad_of(slot as usize);
        let is_read = quad < RECORD_SHARED_QUADS as usize || self.outline_quads().contains(&quad);
        (!is_read).then(|| read_quad(quad))
    }

    fn has_dialect(&self) -> bool {
        true
    }

    fn is_turning(&self, slot: u32) -> bool {
        slot as usize >= self.numbers
    }

    fn outline(&self, outline: &Outline) -> [String; 2] {
        let index = self.outlines.iter().position(|own| own.is(outline));
        let slot = self.numbers + 2 * index.expect("a derivative adds no outline");
        [number(slot), number(slot + 1)]
    }
}
