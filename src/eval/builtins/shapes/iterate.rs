//! `iterate`: a script's function as a loop in the shader.

use glam::DVec3;

use crate::diagnostic::limits;
use crate::eval::call::Call;
use crate::eval::error::{Result, fail};
use crate::eval::value::Value;
use crate::field::{Expr, Formula, Op};

/// Calls `step` once on free variables, and makes the graph that it gives the body of a loop.
pub fn iterate(call: &mut Call, start: &Value, count: u32, step: &Value) -> Result<Value> {
    let (widths, first) = flatten_state(start)?;
    limits::LOOP_WORK.check(count as usize)?;
    call.budget().build_formula(4 * first.len())?;
    let last = Expr::iterate(count, first, |state| {
        let state = unflatten_state(call, start, &widths, state)?;
        let next = call.apply(step, &[state])?;
        let (its_widths, next) = flatten_state(&next)?;
        if its_widths != widths {
            return fail(
                "the function must give the same sort of value that it takes",
                "keep as many items, and as many components in each",
            );
        }
        call.budget().visit_formula(&next)?;
        Ok(next)
    })?;
    call.budget().visit_formula(&last)?;
    let varies = |node: &&Expr| matches!(node.op(), Op::Axis(_) | Op::Variable);
    if Expr::nodes(&last).iter().any(varies) {
        return unflatten_state(call, start, &widths, &last);
    }
    // Nothing depends on position, so the loop runs now and gives plain numbers.
    let formula = Formula::new(&last);
    call.budget().spend(formula.tape.cost() as usize)?;
    let numbers: Vec<Expr> = formula
        .values(&DVec3::ZERO.to_array())
        .into_iter()
        .map(Expr::number)
        .collect();
    unflatten_state(call, start, &widths, &numbers)
}

/// How many components each item of a state has, and all of them in a row.
fn flatten_state(state: &Value) -> Result<(Vec<usize>, Vec<Expr>)> {
    let items = match state {
        Value::List(list) if !list.items.is_empty() => &list.items,
        single => std::slice::from_ref(single),
    };
    let (mut widths, mut all) = (Vec::new(), Vec::new());
    for item in items {
        let parts = match item {
            Value::Vector(parts) => parts,
            _ if item.is_scalar() => std::slice::from_ref(item),
            _ => {
                let message = format!("`iterate` cannot carry {}", item.kind());
                return fail(message, "it carries a number, a vector, or a list of those");
            }
        };
        widths.push(parts.len());
        all.extend(parts.iter().filter_map(Value::as_expr));
    }
    Ok((widths, all))
}

/// The inverse of [`flatten_state`]. It gives a list if `like` is one.
fn unflatten_state(
    call: &mut Call,
    like: &Value,
    widths: &[usize],
    mut all: &[Expr],
) -> Result<Value> {
    let item = |&width: &usize| call.computed(all.split_off(..width).unwrap_or_default(), 0);
    let mut items = widths.iter().map(item).collect::<Result<Vec<_>>>()?;
    match like {
        Value::List(_) => Value::list(items, call.budget()),
        _ => Ok(items.swap_remove(0)),
    }
}
