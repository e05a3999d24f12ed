//! Each part of an inlined scene as an expression, and the functions that those expressions call.
//!
//! Primitives share a function, and pass it their numbers. Any other part has one of its own.

use std::sync::Arc;

use glam::{DMat3, DVec3};
use rustc_hash::FxHashSet;

use crate::compile::data::Table;
use crate::compile::kinds::{FieldClass, Kinds};
use crate::compile::shaders::field_functions::FieldFunctions;
use crate::compile::wgsl::emit::{Data, Mode, float, vector};
use crate::compile::wgsl::{Linker, Parameter};
use crate::field::{Expr, Formula, Outline, Tape};
use crate::scene::TransformClass;
use crate::scene::parts::{ListEntry, Part, Parts};

/// Its methods take an index into [`Parts::parts`], and evaluate at the point `p` of the world.
pub struct PartCalls<'a> {
    pub parts: &'a Parts,
    pub kinds: &'a Kinds,
    table: &'a Table,
    /// A name for each part, if the shader is for people to read.
    pub names: Option<&'a [String]>,
}

impl<'a> PartCalls<'a> {
    pub fn new(parts: &'a Parts, kinds: &'a Kinds, table: &'a Table) -> Self {
        Self {
            parts,
            kinds,
            table,
            names: None,
        }
    }

    /// Adds the functions of the parts in `list`, and of the paints that depend on position.
    pub fn add_functions(&self, linker: &mut Linker, list: &[ListEntry]) {
        let mean_value_form = self.kinds.use_mean_value_form();
        let mut written = FxHashSet::default();
        for index in self.parts.indices(list) {
            let leaf = self.parts.parts[index].leaf();
            let (tape, parameters) = match leaf.definition {
                Some(definition) if !written.insert(definition.name) => continue,
                Some(definition) => (definition.tape.clone(), definition.parameters),
                None => (with_literals(&leaf.formula), &[][..]),
            };
            linker.extend(
                self.with_functions(&self.function(index), parameters, |functions| {
                    functions.field(&tape, FieldClass::of(leaf), mean_value_form)
                }),
            );
        }
        for (paint, formula) in self.kinds.varying_paints() {
            linker.add(
                self.with_functions(&format!("paint{paint}"), &[], |functions| {
                    functions.paint(&with_literals(formula))
                }),
            );
        }
    }

    pub fn value(&self, index: usize) -> String {
        let part = &self.parts.parts[index];
        let local = self.call(index, "", None);
        let scaled = match part.factor() {
            1.0 => local,
            -1.0 => format!("-{local}"),
            factor => format!("{} * {local}", float(factor)),
        };
        match part.offset {
            0.0 => scaled,
            offset if offset < 0.0 => format!("{scaled} + {}", float(-offset)),
            offset => format!("{scaled} - {}", float(offset)),
        }
    }

    pub fn range(&self, index: usize) -> String {
        let part = &self.parts.parts[index];
        if part.leaf().trust.lipschitz {
            return format!("around({}, radius)", self.value(index));
        }
        let half_size = local_vector("half_size", part, part.placement.to_local.matrix3.abs());
        let local = self.call(index, "_range", Some(half_size));
        format!("place_range({local}, {})", factor_and_offset(part))
    }

    pub fn clearance(&self, index: usize) -> String {
        let part = &self.parts.parts[index];
        // Turned inside out, only a plane stays convex.
        let needed = match part.negated {
            true => FieldClass::Planar,
            false => FieldClass::Convex,
        };
        if FieldClass::of(part.leaf()) < needed {
            return format!("clearance_of({}, -1.0)", self.value(index));
        }
        let direction = local_vector("d", part, part.placement.to_local.matrix3);
        let local = self.call(index, "_tangent", Some(direction));
        format!("tangent_clearance({local}, {})", factor_and_offset(part))
    }

    pub fn slope(&self, index: usize) -> String {
        let part = &self.parts.parts[index];
        let local = self.call(index, "_slope", None);
        if part.placement.class == TransformClass::Translation
            && !part.negated
            && part.offset == 0.0
        {
            return local;
        }
        let rows = matrix(part.placement.to_local.matrix3);
        format!("place_slope({local}, {rows}, {})", factor_and_offset(part))
    }

    /// The part's paint, if that depends on position.
    pub fn varying_paint(&self, index: usize) -> Option<String> {
        let paint = self.parts.parts[index].paint;
        (self.kinds.paint_of.contains_key(&paint)).then(|| format!("paint{paint}(p)"))
    }

    fn function(&self, index: usize) -> String {
        match (self.parts.parts[index].leaf().definition, self.names) {
            (Some(definition), _) => format!("sd_{}", definition.name),
            (None, Some(names)) => format!("sd_{}_field", names[index]),
            (None, None) => format!("part{index}"),
        }
    }

    /// A call of one of the part's functions. `own` is an argument that follows the point.
    fn call(&self, index: usize, suffix: &str, own: Option<String>) -> String {
        let part = &self.parts.parts[index];
        let leaf = part.leaf();
        let numbers = leaf.definition.iter().flat_map(|_| &leaf.formula.numbers);
        let mut arguments = vec![local_point(part)];
        arguments.extend(own.into_iter().chain(numbers.copied().map(float)));
        format!("{}{suffix}({})", self.function(index), arguments.join(", "))
    }

    fn with_functions<T>(
        &self,
        name: &str,
        parameter_names: &[&str],
        write: impl Fn(&FieldFunctions) -> T,
    ) -> T {
        let parameters = parameter_names.iter().map(|it| Parameter::new(it, "f32"));
        write(&FieldFunctions {
            name,
            parameters: &Vec::from_iter(parameters),
            prologue: "",
            data: &NamedNumbers {
                names: parameter_names,
                table: self.table,
            },
            value_mode: match self.names {
                Some(_) => Mode::Readable,
                None => Mode::Numbers,
            },
        })
    }
}

fn factor_and_offset(part: &Part) -> String {
    format!("{}, {}", float(part.factor()), float(part.offset))
}

/// The point `p` in the part's space.
fn local_point(part: &Part) -> String {
    let placement = &part.placement;
    let factor = match placement.class {
        TransformClass::Translation => None,
        TransformClass::UniformScale => Some(float(placement.to_local.matrix3.x_axis.x)),
        _ => Some(matrix(placement.to_local.matrix3)),
    };
    let origin = Some(placement.to_world.translation).filter(|origin| *origin != DVec3::ZERO);
    match (origin.map(vector), factor) {
        (None, None) => "p".to_owned(),
        (None, Some(factor)) => format!("p * {factor}"),
        (Some(origin), None) => format!("p - {origin}"),
        (Some(origin), Some(factor)) => format!("(p - {origin}) * {factor}"),
    }
}

/// The vector `name` in the part's space.
fn local_vector(name: &str, part: &Part, to_local: DMat3) -> String {
    match part.placement.class {
        TransformClass::Translation => name.to_owned(),
        _ => format!("{name} * {}", matrix(to_local)),
    }
}

/// The transpose, which multiplies a point from the right.
fn matrix(matrix: DMat3) -> String {
    // A quarter turn has entries that are zero but for rounding, and each would cost a product.
    let negligible = 1e-12 * matrix.abs().to_cols_array().into_iter().fold(0.0, f64::max);
    let entry = |value: f64| float(if value.abs() < negligible { 0.0 } else { value });
    let entries = matrix.transpose().to_cols_array().map(entry);
    format!("mat3x3f({})", entries.join(", "))
}

/// The tape with its numbers as literals, and simplified on them.
fn with_literals(formula: &Formula) -> Arc<Tape> {
    let literal = |slot: usize| formula.numbers[slot].into();
    Formula::new(&formula.tape.values(&Expr::position(), literal)).tape
}

/// Gives numbers as a function's parameters, and outlines by their places in the table.
struct NamedNumbers<'a> {
    names: &'a [&'a str],
    table: &'a Table,
}

impl Data for NamedNumbers<'_> {
    fn number(&self, slot: u32) -> String {
        self.names[slot as usize].to_owned()
    }

    fn outline(&self, outline: &Outline) -> [String; 2] {
        self.table.outline(outline).map(|it| format!("{it}.0"))
    }
}
