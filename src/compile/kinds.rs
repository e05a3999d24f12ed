//! Sorts parts and paints into kinds, which differ only in their numbers, and writes a kind's code.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::emit::{self, Data};
use super::library;
use crate::field::{Expr, Formula, Tape};
use crate::scene::Leaf;
use crate::scene::parts::Parts;

/// Up to this cost in all, formulas are bounded by their slopes too.
const CHEAP_FORMULAS: u64 = 250;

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
    pub bound: Bound,
}

/// The strongest thing known of a field along a ray.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bound {
    /// Nothing, so it needs intervals.
    Interval,
    /// Its slope is at most 1.
    Lipschitz,
    /// It also lies above its tangents.
    Convex,
    /// It is its own tangent.
    Flat,
}

impl Bound {
    pub fn of(leaf: &Leaf) -> Self {
        match (leaf.trust.lipschitz, leaf.convex, leaf.plane_normal()) {
            (false, ..) => Self::Interval,
            (true, false, _) => Self::Lipschitz,
            (true, true, None) => Self::Convex,
            (true, true, Some(_)) => Self::Flat,
        }
    }
}

impl Kinds {
    pub fn new(parts: &Parts) -> Self {
        let fields = parts
            .parts
            .iter()
            .map(|part| Kind::new(&part.leaf().formula, Bound::of(part.leaf())));
        let (fields, field_of) = sort(fields);
        let mut used: Vec<u32> = parts.parts.iter().map(|part| part.paint).collect();
        used.sort_unstable();
        used.dedup();
        used.retain(|&paint| parts.paints[paint as usize].as_constant().is_none());
        let formulas: Vec<Formula> = used
            .iter()
            .map(|&paint| Formula::new(&parts.paints[paint as usize].channels()))
            .collect();
        let (paints, indices) = sort(
            formulas
                .iter()
                .map(|formula| Kind::new(formula, Bound::Interval)),
        );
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

    /// Whether ranges may also use the mean value theorem. A formula that uses a coordinate twice
    /// has intervals too wide in proportion to the box. The theorem's are too wide only by its
    /// square, for three times the work.
    pub fn centred(&self) -> bool {
        self.fields
            .iter()
            .filter(|kind| kind.bound == Bound::Interval)
            .map(|kind| kind.tape.cost())
            .sum::<u64>()
            <= CHEAP_FORMULAS
    }

    pub fn are_distances(&self) -> bool {
        self.fields.iter().all(|kind| kind.bound > Bound::Interval)
    }

    /// The marcher that suits these fields.
    pub fn marcher(&self) -> String {
        if self.are_distances() {
            return library::MARCH_DISTANCE.to_owned();
        }
        let steps = self
            .fields
            .iter()
            .any(|kind| kind.bound == Bound::Interval && kind.tape.jumps());
        format!(
            "// Whether the field may jump.\nconst STEPS = {steps};\n\n{}",
            library::MARCH_INTERVAL
        )
    }
}

impl Kind {
    fn new(formula: &Formula, bound: Bound) -> Self {
        Self {
            tape: formula.tape.clone(),
            numbers: formula.numbers.len(),
            bound,
        }
    }
}

/// The distinct kinds, in an order that does not depend on the script's, and the index of each.
fn sort(all: impl Iterator<Item = Kind>) -> (Vec<Kind>, Vec<u32>) {
    // Primitives share their tape, so most parts are known by its address without hashing it.
    let mut by_address: FxHashMap<(*const Tape, Bound), u32> = FxHashMap::default();
    let mut by_content: FxHashMap<Kind, u32> = FxHashMap::default();
    let found: Vec<u32> = all
        .map(|kind| {
            *by_address
                .entry((Arc::as_ptr(&kind.tape), kind.bound))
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
    /// `NAME` and `NAME_slope`, and as `bound` needs, `NAME_range` or `NAME_tangent`.
    pub fn field(&self, tape: &Tape, bound: Bound, centred: bool) -> String {
        let Self {
            name,
            parameters,
            prologue,
            data,
        } = self;
        let arguments: String = parameters
            .split(',')
            .skip(1)
            .filter_map(|parameter| Some(format!(",{}", parameter.split_once(':')?.0)))
            .collect();
        let position = Expr::position();
        let field = tape.values(&position, Expr::slot).remove(0);
        let [x, y, z] = field.gradient();
        let slope = Formula::new(&[x, y, z, field.clone()]).tape;
        let checked = if bound == Bound::Interval {
            "finite_value"
        } else {
            ""
        };
        let mut text = self.function("", tape, "f32", |outputs| call(checked, outputs));
        text += &self.function("_slope", &slope, "vec4f", |outputs| call("vec4f", outputs));
        if bound == Bound::Interval {
            let centred = !tape.jumps() && centred;
            let (body, outputs) = emit::body(
                if centred { &slope } else { tape },
                &["x", "y", "z"],
                true,
                *data,
            );
            let axes = ["x", "y", "z"]
                .map(|axis| format!("    let {axis} = around(p.{axis}, half_size.{axis});\n"))
                .concat();
            let range = if centred {
                format!(
                    "centred_range({}, {name}(p{arguments}), half_size)",
                    outputs.join(", ")
                )
            } else {
                call("finite_range", &outputs)
            };
            text += &format!(
                "fn {name}_range(p: vec3f, half_size: vec3f{parameters}) -> vec2f {{\n{prologue}{axes}{body}    return {range};\n}}\n\n"
            );
        } else if bound >= Bound::Convex {
            let direction = [(); 3].map(|()| Expr::variable());
            let tangent = Formula::of_inputs(
                &[field.clone(), field.derivative_along(&direction)],
                &[position, direction].concat(),
            );
            let (body, outputs) = emit::body(
                &tangent.tape,
                &["p.x", "p.y", "p.z", "d.x", "d.y", "d.z"],
                false,
                *data,
            );
            text += &format!(
                "fn {name}_tangent(p: vec3f, d: vec3f{parameters}) -> vec2f {{\n{prologue}{body}    return {};\n}}\n\n",
                call("vec2f", &outputs)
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
        let (body, outputs) = emit::body(tape, &["p.x", "p.y", "p.z"], false, *data);
        format!(
            "fn {name}{suffix}(p: vec3f{parameters}) -> {result} {{\n{prologue}{body}    return {};\n}}\n\n",
            build(&outputs)
        )
    }
}

fn call(function: &str, arguments: &[String]) -> String {
    if function.is_empty() {
        arguments.concat()
    } else {
        format!("{function}({})", arguments.join(", "))
    }
}
