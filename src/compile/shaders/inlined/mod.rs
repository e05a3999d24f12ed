//! The shader that spells out the whole tree, with its numbers in the text.
//!
//! The driver can then fold the numbers and needs no fetches, which makes this the fastest way for
//! a small scene. Any edit changes the text. `parts` writes the calls of single parts, `surface`
//! joins their gradients and paints, and this file joins the answers to the other queries.

mod parts;
mod surface;

use std::fmt::Write;

pub use parts::PartCalls;

use super::query::Query;
use super::switches::set_joins;
use crate::compile::data::Table;
use crate::compile::data::sequence::{Joins, Joint, Step, sequence};
use crate::compile::kinds::Kinds;
use crate::compile::wgsl::emit::float;
use crate::compile::wgsl::{Item, Linker, Module};
use crate::scene::Combine;
use crate::scene::parts::{ListEntry, Parts};

/// In a longer blend, tangents and gradients cost more than they save, above all to compile.
const MANY_STEPS: usize = 100;

/// The step of finite differences, in epsilons. It leaves a normal about three good digits.
const DIFFERENCE_EPSILONS: f64 = 100.0;

pub struct InlinedScene<'a> {
    pub calls: PartCalls<'a>,
    list: &'a [ListEntry],
    steps: Vec<Step>,
    stack_depth: usize,
}

impl<'a> InlinedScene<'a> {
    pub fn new(
        parts: &'a Parts,
        list: &'a [ListEntry],
        kinds: &'a Kinds,
        table: &'a Table,
    ) -> Self {
        let mut steps = Vec::new();
        Self {
            calls: PartCalls::new(parts, kinds, table),
            list,
            stack_depth: sequence(parts, list, &mut steps),
            steps,
        }
    }

    /// Adds the functions that the queries call.
    pub fn add_parts(&self, linker: &mut Linker) {
        self.calls.add_functions(linker, self.list);
    }

    pub fn add_queries(&self, linker: &mut Linker, epsilon: f64) {
        let calls = &self.calls;
        linker.add(self.query(Query::Value, |index| calls.value(index)));
        linker.add(self.range_query());
        linker.add(Item::constant("HAS_LISTS", false));
        let mut joins = Joins::default();
        joins.add(calls.parts, &self.steps);
        set_joins(linker, joins);
        if joins.blends && self.steps.len() > MANY_STEPS && calls.kinds.are_distances() {
            linker.choose(Module::SceneDifferences);
            let step = float(DIFFERENCE_EPSILONS * epsilon);
            linker.add(Item::constant("DIFFERENCE_STEP", step));
            linker.add(surface::scene_paint(calls, &self.steps));
        } else {
            linker.add(self.query(Query::Clearance, |index| calls.clearance(index)));
            linker.add(self.surface_query());
        }
    }

    pub fn range_query(&self) -> Item {
        self.query(Query::Range, |index| self.calls.range(index))
    }

    pub fn surface_query(&self) -> Item {
        surface::scene_surface(&self.calls, &self.steps)
    }

    /// Runs the stack machine now, so that each level of its stack is a variable in the shader.
    fn query(&self, query: Query, of_part: impl Fn(usize) -> String) -> Item {
        let mut statements = String::new();
        for level in 0..self.stack_depth {
            let _ = writeln!(statements, "    var stack{level}: {};", query.result_type());
        }
        let slot = |height: usize| format!("stack{}", height - 1);
        let mut height = 0;
        for &step in &self.steps {
            height += usize::from(matches!(step, Step::Push(_) | Step::PushNeutral(_)));
            height -= usize::from(matches!(step, Step::Close(_)));
            let value = match step {
                Step::Push(index) => of_part(index),
                Step::PushNeutral(combine) => query.of_constant(&float(combine.neutral())),
                Step::Join(index, joint) => join(query, &slot(height), &of_part(index), joint),
                Step::Close(joint) => join(query, &slot(height), &slot(height + 1), joint),
            };
            let _ = writeln!(statements, "    {} = {value};", slot(height));
        }
        query.function(&statements, "stack0")
    }
}

/// The simplest expression that joins two answers in a way that is known.
pub fn join(query: Query, a: &str, b: &str, Joint { combine, blend }: Joint) -> String {
    let (radius, is_union) = (float(blend), combine == Combine::Union);
    let extreme = if is_union { "min" } else { "max" };
    match (query, blend > 0.0) {
        (Query::Clearance, _) if !is_union => format!("intersection_clearance({a}, {b}, {radius})"),
        (Query::Clearance, false) => format!("union_clearance({a}, {b})"),
        (Query::Clearance, true) => format!("blend_clearance({a}, {b}, {radius}, horizon)"),
        (Query::Value | Query::Range, false) => format!("{extreme}({a}, {b})"),
        (Query::Value, true) => format!("smooth_{extreme}({a}, {b}, {radius})"),
        (Query::Range | Query::Surface, _) => query.join(a, b, &radius, &float(combine.sign())),
    }
}
