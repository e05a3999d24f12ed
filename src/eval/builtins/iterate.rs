//! `iterate`: a script's function as a loop in the shader.

use glam::DVec3;

use super::call::Call;
use crate::diagnostic::limits;
use crate::eval::value::Value;
use crate::eval::{Result, fail};
use crate::field::{Expr, Formula, Op};

pub fn iterate(call: &mut Call, start: &Value, count: u32, step: &Value) -> Result<Value> {
    let (widths, first) = taken_apart(start)?;
    limits::LOOP_WORK.check(count as usize)?;
    call.budget().build_formula(4 * first.len())?;
    let last = Expr::iterate(count, first, |state| {
        let state = put_together(call, start, &widths, state)?;
        let next = call.machine.apply(step, &[state], call.site.span)?;
        let (its_widths, next) = taken_apart(&next)?;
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
        return put_together(call, start, &widths, &last);
    }
    let formula = Formula::new(&last);
    call.budget().spend(formula.tape.cost() as usize)?;
    let numbers: Vec<Expr> = formula
        .values(&DVec3::ZERO.to_array())
        .into_iter()
        .map(Expr::number)
        .collect();
    put_together(call, start, &widths, &numbers)
}

/// How many components each item of a state has, and all of them in a row.
fn taken_apart(state: &Value) -> Result<(Vec<usize>, Vec<Expr>)> {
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

fn put_together(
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
