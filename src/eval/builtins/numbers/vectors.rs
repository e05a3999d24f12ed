//! Lengths and products of vectors.

use std::slice;

use crate::eval::builtins::types::{FormulaVec3, Numeric, Vector};
use crate::eval::call::{Call, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Value, operators};
use crate::field::{Expr, vector};
use crate::syntax::ast::BinaryOp::{self, Divide, Multiply, Subtract};

builtins! { "Vectors", call;
    /// The length of a vector.
    #[example = "assert(length((3, 4)) == 5)"]
    length(v: Numeric) => length(call, &v);

    /// The dot product.
    #[example = "assert(dot((1, 2, 3), (4, 5, 6)) == 32)"]
    dot(a: Vector, b: Vector) => {
        if a.len() != b.len() {
            let message = format!("`dot` cannot mix vectors of {} and {}", a.len(), b.len());
            return fail(message, "pick components, as in `v.xy`");
        }
        match (plain(&a), plain(&b)) {
            (Some(a), Some(b)) => Value::number(a.dot(b)),
            _ => Value::formula(vector::dot(&exprs(call, &a)?, &exprs(call, &b)?)),
        }
    };

    /// The cross product, by the right-hand rule.
    #[example = "assert(cross((1, 0, 0), (0, 1, 0)) == (0, 0, 1))"]
    cross(a: FormulaVec3, b: FormulaVec3) => {
        let component = |(i, j): (usize, usize)| {
            let forwards = operate(call, Multiply, &a[i], &b[j])?;
            let backwards = operate(call, Multiply, &a[j], &b[i])?;
            operate(call, Subtract, &forwards, &backwards)
        };
        let components = [(1, 2), (2, 0), (0, 1)].into_iter().map(component);
        components.collect::<Result<_>>().map(Value::Vector)
    };

    /// The vector of length 1 in the same direction. A zero vector stays zero.
    #[example = "assert(normalize((0, 0, 5)) == (0, 0, 1))"]
    normalize(v: Vector) => {
        let v = Value::Vector(v);
        match length(call, &v)? {
            Value::Number(0.0) => Ok(v),
            length => operate(call, Divide, &v, &length),
        }
    };
}

pub fn length(call: &mut Call, value: &Value) -> Result<Value> {
    let components = match value {
        Value::Vector(components) => components,
        scalar => slice::from_ref(scalar),
    };
    match plain(components) {
        Some(numbers) => Value::number(numbers.length()),
        None => Value::formula(vector::length(&exprs(call, components)?)),
    }
}

/// The components padded with zeros, if none depends on position.
fn plain(components: &[Value]) -> Option<glam::DVec4> {
    let mut numbers = glam::DVec4::ZERO;
    for (axis, component) in components.iter().enumerate() {
        numbers[axis] = component.as_number()?;
    }
    Some(numbers)
}

fn exprs(call: &mut Call, components: &[Value]) -> Result<Vec<Expr>> {
    call.budget().build_formula(2 * components.len())?;
    Ok(components.iter().filter_map(Value::as_expr).collect())
}

fn operate(call: &mut Call, op: BinaryOp, left: &Value, right: &Value) -> Result<Value> {
    call.budget().spend(4)?;
    operators::binary(op, left.clone(), right, call.budget())
}
