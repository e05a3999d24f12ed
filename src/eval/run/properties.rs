//! `property`: a typed value that each cell of a lattice has.

use crate::diagnostic::limits;
use crate::eval::error::{Result, fail};
use crate::eval::value::{Numeral, Value};
use crate::field::Expr;
use crate::scene::{Property, PropertyKind, Sampling};
use crate::syntax::ast;

/// With no `kind`, the property is a boolean if its default is, and else real.
pub fn declare(
    sampling: &mut Sampling,
    name: &str,
    kind: Option<ast::PropertyKind>,
    default: &Value,
) -> Result<()> {
    let declared = kind.map(|kind| match kind {
        ast::PropertyKind::Integer => PropertyKind::Integer,
        ast::PropertyKind::Real => PropertyKind::Real,
        ast::PropertyKind::Boolean => PropertyKind::Boolean,
    });
    let kind = declared.unwrap_or(match default {
        Value::Bool(_) | Value::Condition(_) => PropertyKind::Boolean,
        _ => PropertyKind::Real,
    });
    let Some(default) = typed(name, kind, default)?.as_constant() else {
        let hint = format!("give the formula where a shape is shown: `show(shape, {name}: …)`");
        return fail("a property's default cannot depend on position", hint);
    };
    let property = Property::new(name, kind, default).filter(|_| crate::syntax::is_name(name));
    let Some(property) = property else {
        let taken = Property::RESERVED.join("`, `");
        let hint = format!("exported cells have the fields `{taken}` already");
        return fail(format!("a property cannot be called `{name}`"), hint);
    };
    match sampling.properties.iter().find(|old| old.name() == name) {
        // Two files may well declare the same.
        Some(old) if *old == property => Ok(()),
        Some(_) => fail(
            format!("the property `{name}` has another type or default already"),
            format!("to give a shape another value, write `show(shape, {name}: …)`"),
        ),
        None => {
            sampling.properties.push(property);
            limits::PROPERTIES.check(sampling.properties.len())
        }
    }
}

/// Checks a value against the type of the property `name`. A boolean becomes 0 or 1.
pub fn typed(name: &str, kind: PropertyKind, value: &Value) -> Result<Expr> {
    use PropertyKind::{Boolean, Integer, Real};
    match (kind, value) {
        (Boolean, Value::Bool(truth)) => Ok(Expr::number(f64::from(*truth))),
        (Boolean, Value::Condition(condition)) => Ok(condition.select(&1.0.into(), &0.0.into())),
        (Integer, &Value::Number(number)) if f64::from(number as i32) != number => fail(
            format!(
                "`{name}` holds integers of 32 bits, not {}",
                Numeral(number)
            ),
            format!("for a real, declare it as `property {name} = 0.0`"),
        ),
        (Integer | Real, Value::Number(number)) => Ok(Expr::number(*number)),
        (Integer | Real, Value::Formula(formula)) => Ok(formula.clone()),
        _ => {
            let holds = if kind == Boolean {
                "booleans"
            } else {
                "numbers"
            };
            let message = format!("`{name}` holds {holds}, not {}", value.kind());
            fail(message, "a property is an integer, a real or a boolean")
        }
    }
}
