//! The lattice that voxel exports sample, and the values that `show` gives to its properties.

use crate::diagnostic::{Diagnostic, Span, did_you_mean};
use crate::eval::builtins::types::{Counts, Vec3};
use crate::eval::call::{Call, Need, ParameterType, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::run::properties;
use crate::eval::value::Value;
use crate::field::Expr;
use crate::scene::{Bounds, Lattice};

builtins! { "Lattices", call;
    /// Sets the lattice that `marcha voxels` samples: the box from `min` to `max`, cut into
    /// `counts` cells along each axis.
    #[example = "lattice((-1, -1, -1), (1, 1, 1), (20, 20, 20))\nsphere(1)"]
    lattice(min: Vec3, max: Vec3, counts: Counts) => {
        if max.cmple(min).any() {
            let message = "`max` of `lattice` must be above `min` on every axis";
            return fail(message, "for one layer of cells, give it a thickness and a count of 1");
        }
        let effects = call.effects();
        if effects.import_depth == 0 {
            let (bounds, counts) = (Bounds::new(min, max), counts.into());
            effects.sampling.lattice = Some(Lattice { bounds, counts });
        }
    };
}

/// Arguments that are named after properties. Each comes out with its property's index.
pub struct PropertyValues;

impl ParameterType for PropertyValues {
    type Item = Value;
    type Out = Vec<(usize, Expr)>;
    const NEED: Need = Need::AnyNamed;

    fn take(call: &mut Call) -> Result<Self::Out> {
        let mut values: Self::Out = Vec::new();
        for (name, name_span, argument, value) in call.take_named() {
            let known = &call.effects().sampling.properties;
            let Some(index) = known.iter().position(|property| property.name() == name) else {
                return Err(unknown(
                    name,
                    name_span,
                    known.iter().map(|each| each.name()),
                ));
            };
            if values.iter().any(|(earlier, _)| *earlier == index) {
                let error = Diagnostic::error(format!("`{name}` is given twice"));
                return Err(error.at(name_span).into());
            }
            let value = properties::typed(name, known[index].kind, value);
            let value = value.map_err(|error| error.at(argument.span))?;
            call.budget().spend(index + values.len())?;
            call.budget().build_shape(1)?;
            call.budget().visit_formula(std::slice::from_ref(&value))?;
            values.push((index, value));
        }
        Ok(values)
    }
}

fn unknown<'a>(name: &str, span: Span, known: impl Iterator<Item = &'a str>) -> Box<Diagnostic> {
    let hint = did_you_mean(name, known);
    let hint = hint.unwrap_or_else(|| format!("declare it above, as in `property {name} = 0`"));
    let error = Diagnostic::error(format!("there is no property `{name}`"));
    error.at(span).hint(hint).into()
}
