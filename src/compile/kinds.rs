//! Sorts parts and paints into kinds, which differ only in their numbers, and writes a kind's code.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::emit::{self, Data};
use crate::field::{Expr, Formula, Tape};
use crate::scene::parts::Parts;

pub struct Kinds {
    pub fields: Vec<Kind>,
    /// The kinds of paint that depend on position.
    pub paints: Vec<Kind>,
    /// For each part, its index in `fields`.
    pub field_of: Vec<u32>,
    /// For each paint that depends on position and is in use, its index in `paints` and its formula.
    pub paint_of: FxHashMap<u32, (u32, Formula)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Kind {
    pub tape: Arc<Tape>,
    pub numbers: usize,
    /// Whether its value alone bounds it over a stretch.
    pub lipschitz: bool,
}

impl Kinds {
    pub fn new(parts: &Parts) -> Self {
        let fields = parts
            .parts
            .iter()
            .map(|part| Kind::new(&part.leaf().formula, part.leaf().trust.lipschitz));
        let (fields, field_of) = sort(fields);
        let mut used: Vec<u32> = parts.parts.iter().map(|part| part.paint).collect();
        used.sort_unstable();
        used.dedup();
        used.retain(|&paint| parts.paints[paint as usize].as_constant().is_none());
        let formulas: Vec<Formula> = used
            .iter()
            .map(|&paint| Formula::new(&parts.paints[paint as usize].channels()))
            .collect();
        let (paints, indices) = sort(formulas.iter().map(|formula| Kind::new(formula, false)));
        Self {
            fields,
            paints,
            field_of,
            paint_of: used
                .into_iter()
                .zip(indices.into_iter().zip(formulas))
                .collect(),
        }
    }

    /// The cost of one of each kind of field.
    pub fn cost(&self) -> u64 {
        self.fields.iter().map(|kind| kind.tape.cost()).sum()
    }

    /// The constants that tell `march.wgsl` what sort of field it has.
    pub fn marching_constants(&self) -> String {
        let steps = self
            .fields
            .iter()
            .any(|kind| !kind.lipschitz && kind.tape.jumps());
        format!(
            "// Whether the field is never more than the distance.\nconst DISTANCES = {};\n\n\
             // Whether the field may jump.\nconst STEPS = {steps};\n\n",
            self.are_distances()
        )
    }

    pub fn are_distances(&self) -> bool {
        self.fields.iter().all(|kind| kind.lipschitz)
    }
}

impl Kind {
    fn new(formula: &Formula, lipschitz: bool) -> Self {
        Self {
            tape: formula.tape.clone(),
            numbers: formula.numbers.len(),
            lipschitz,
        }
    }
}

/// The distinct kinds, in an order that does not depend on the script's, and the index of each.
fn sort(all: impl Iterator<Item = Kind>) -> (Vec<Kind>, Vec<u32>) {
    // Primitives share their tape, so most parts are known by its address without hashing it.
    let mut by_address: FxHashMap<(*const Tape, bool), u32> = FxHashMap::default();
    let mut by_content: FxHashMap<Kind, u32> = FxHashMap::default();
    let found: Vec<u32> = all
        .map(|kind| {
            *by_address
                .entry((Arc::as_ptr(&kind.tape), kind.lipschitz))
                .or_insert_with(|| {
                    let next = by_content.len() as u32;
                    *by_content.entry(kind).or_insert(next)
                })
        })
        .collect();
    let mut kinds: Vec<(Kind, u32)> = by_content.into_iter().collect();
    kinds.sort_by_cached_key(|(kind, _)| FxBuildHasher.hash_one(kind));
    let mut rank = vec![0; kinds.len()];
    for (index, (_, first_seen)) in kinds.iter().enumerate() {
        rank[*first_seen as usize] = index as u32;
    }
    (
        kinds.into_iter().map(|(kind, _)| kind).collect(),
        found
            .into_iter()
            .map(|index| rank[index as usize])
            .collect(),
    )
}

/// Writes the functions of one tape.
pub struct Functions<'a> {
    pub name: &'a str,
    /// The parameters after the position, each with a comma before it.
    pub parameters: &'a str,
    /// Statements that each body starts with.
    pub prologue: &'a str,
    pub data: &'a dyn Data,
}

impl Functions<'_> {
    /// `NAME`, `NAME_slope`, and unless it is `lipschitz`, `NAME_range`.
    pub fn field(&self, tape: &Tape, lipschitz: bool) -> String {
        let field = tape.values(&Expr::position(), Expr::slot).remove(0);
        let [x, y, z] = field.gradient();
        let slope = Formula::new(&[x, y, z, field]).tape;
        let mut text = self.function("", tape, "f32", |outputs| outputs.concat());
        text += &self.function("_slope", &slope, "vec4f", |outputs| {
            format!("vec4f({})", outputs.join(", "))
        });
        if !lipschitz {
            let Self {
                name,
                parameters,
                prologue,
                data,
            } = self;
            let (body, outputs) = emit::body(tape, ["x", "y", "z"], true, *data);
            text += &format!(
                "fn {name}_range(p: vec3f, half_size: vec3f{parameters}) -> vec2f {{\n{prologue}    \
                 let x = p.x + vec2f(-half_size.x, half_size.x);\n    \
                 let y = p.y + vec2f(-half_size.y, half_size.y);\n    \
                 let z = p.z + vec2f(-half_size.z, half_size.z);\n{body}    return {};\n}}\n\n",
                outputs[0]
            );
        }
        text
    }

    pub fn paint(&self, tape: &Tape) -> String {
        self.function("", tape, "Paint", |outputs| {
            format!(
                "Paint(vec3f({}), vec3f({}))",
                outputs[..3].join(", "),
                outputs[3..].join(", ")
            )
        })
    }

    fn function(
        &self,
        suffix: &str,
        tape: &Tape,
        result: &str,
        build: impl Fn(&[String]) -> String,
    ) -> String {
        let Self {
            name,
            parameters,
            prologue,
            data,
        } = self;
        let (body, outputs) = emit::body(tape, ["p.x", "p.y", "p.z"], false, *data);
        format!(
            "fn {name}{suffix}(p: vec3f{parameters}) -> {result} {{\n{prologue}{body}    return {};\n}}\n\n",
            build(&outputs)
        )
    }
}
