//! What operators do to values.

use super::componentwise::Componentwise;
use super::data::{List, Text, Value};
use crate::diagnostic::{Diagnostic, limits};
use crate::eval::budget::{Budget, cost};
use crate::eval::error::{Result, fail};
use crate::field::{Comparison, Condition};
use crate::host::stack::deep;
use crate::scene::Shape;
use crate::syntax::ast::{BinaryOp, UnaryOp};

pub fn unary(op: UnaryOp, operand: &Value, budget: &mut Budget) -> Result<Value> {
    let hint = match (op, operand) {
        (UnaryOp::Negate, Value::Number(number)) => return Ok(Value::Number(-number)),
        (UnaryOp::Negate, Value::Formula(_) | Value::Vector(_)) => {
            let negate = Componentwise {
                name: "-",
                number: &|[a]| -a,
                formula: &|[a]| -a,
            };
            return negate.apply([operand], budget);
        }
        (UnaryOp::Not, Value::Bool(truth)) => return Ok(Value::Bool(!truth)),
        (UnaryOp::Not, Value::Condition(test)) => return Ok(Value::Condition(test.negated())),
        (UnaryOp::Negate, Value::Shape(_)) => {
            "to cut it from the shape on the line above, put `-` at the end of that line"
        }
        (UnaryOp::Not, Value::Shape(_)) => "`complement(shape)` is all that is outside it",
        (UnaryOp::Negate, _) => "it works on numbers and vectors",
        (UnaryOp::Not, _) => "it works on booleans, such as `!(a < b)`",
    };
    let (symbol, kind) = (op.symbol(), operand.kind());
    fail(format!("cannot use `{symbol}` on {kind}"), hint)
}

/// The fast path for two numbers. With `None`, the caller falls back on [`binary`], which handles
/// ranges and words the errors.
#[inline(always)]
pub fn on_numbers(op: BinaryOp, a: f64, b: f64) -> Option<Value> {
    Some(Value::Bool(match op {
        BinaryOp::Equal => a == b,
        BinaryOp::NotEqual => a != b,
        BinaryOp::Less => a < b,
        BinaryOp::LessOrEqual => a <= b,
        BinaryOp::Greater => a > b,
        BinaryOp::GreaterOrEqual => a >= b,
        _ => {
            let result = arithmetic(op, a, b);
            return result.is_finite().then_some(Value::Number(result));
        }
    }))
}

/// Takes `left` by value, so that a list or a string that nothing else holds grows in place.
pub fn binary(op: BinaryOp, left: Value, right: &Value, budget: &mut Budget) -> Result<Value> {
    use BinaryOp::*;
    let is_numeric = |value: &Value| value.is_scalar() || matches!(value, Value::Vector(_));
    match (op, left, right) {
        (Add, Value::List(a), Value::List(b)) => List::join(a, b, budget),
        (Add, Value::Text(a), Value::Text(b)) => Text::join(a, &b.text, budget),
        (Range, Value::Number(a), Value::Number(b)) => Ok(Value::Range(a, *b)),
        (Unite | Intersect | Subtract, Value::Shape(a), Value::Shape(b)) => {
            check_same_dimension([&a, b])?;
            if op != Unite && (a.has_drawings() || b.has_drawings()) {
                return no_inside(op.symbol());
            }
            shape(combine(op, a, b.clone()), budget)
        }
        (Power | Multiply | Divide | Remainder | Add | Subtract, left, _)
            if is_numeric(&left) && is_numeric(right) =>
        {
            calculate(op, &left, right, budget)
        }
        (And, Value::Bool(a), Value::Bool(b)) => Ok(Value::Bool(a && *b)),
        (Or, Value::Bool(a), Value::Bool(b)) => Ok(Value::Bool(a || *b)),
        (And | Or, left, _)
            if let (Some(a), Some(b)) = (left.as_condition(), right.as_condition()) =>
        {
            budget.build_formula(2)?;
            Ok(Value::Condition(if op == And {
                a.and(&b)
            } else {
                a.or(&b)
            }))
        }
        (_, left, _) => match (comparison(op), left.as_expr(), right.as_expr()) {
            (Some(comparison), Some(a), Some(b)) => {
                budget.visit_formula(&[a.clone(), b.clone()])?;
                budget.build_formula(4)?;
                Ok(Value::Condition(Condition::compare(&a, comparison, &b)))
            }
            (Some(Comparison::Equal | Comparison::NotEqual), ..) => {
                Ok(Value::Bool(equal(&left, right, budget)? == (op == Equal)))
            }
            _ => Err(mismatch(op, &left, right).into()),
        },
    }
}

/// `value ^ 2` where the 2 is written out, so that it may be part of a formula's structure.
pub fn square(value: Value, budget: &mut Budget) -> Result<Value> {
    match &value {
        Value::Number(a) if (a * a).is_finite() => Ok(Value::Number(a * a)),
        Value::Formula(_) | Value::Vector(_) => {
            let square = Componentwise {
                name: "^",
                number: &|[a, _]| a * a,
                formula: &|[a, _]| a.square(),
            };
            square.apply([&value, &Value::Number(2.0)], budget)
        }
        _ => binary(BinaryOp::Power, value, &Value::Number(2.0), budget),
    }
}

/// Makes a value of a new shape, paying for it and checking its count of parts.
pub fn shape(shape: Shape, budget: &mut Budget) -> Result<Value> {
    budget.build_shape(1)?;
    limits::PARTS.check(shape.size() as usize)?;
    Ok(Value::Shape(shape))
}

/// The error for an operation on solids that is given a drawing.
pub fn no_inside<T>(operation: &str) -> Result<T> {
    fail(
        format!(
            "`{operation}` needs a solid, but a curve, surface, point, arrow or label has no inside"
        ),
        "these can be moved, coloured, and joined with `|`; `tube` and `solid` make solids",
    )
}

/// Refuses a mix of flat and solid shapes.
pub fn check_same_dimension<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Result<()> {
    let (mut flat, mut solid) = (false, false);
    for shape in shapes {
        flat |= shape.is_flat();
        solid |= shape.is_solid();
    }
    if flat && solid {
        let hint = "`extrude` makes a solid of a flat shape, and `slice` a flat shape of a solid";
        return fail("cannot combine a flat shape with a solid one", hint);
    }
    Ok(())
}

/// An `if` whose condition depends on position.
pub fn select(test: &Condition, sides: [&Value; 2], budget: &mut Budget) -> Result<Value> {
    let same_shape = match sides {
        [Value::Vector(a), Value::Vector(b)] => a.len() == b.len(),
        [a, b] => a.is_scalar() && b.is_scalar(),
    };
    if let [Some(then), Some(otherwise)] = sides.map(Value::as_condition) {
        budget.build_formula(6)?;
        return Ok(Value::Condition(test.select_condition(&then, &otherwise)));
    }
    if !same_shape {
        let [then, otherwise] = sides.map(Value::kind);
        return fail(
            format!("an `if` on position cannot choose between {then} and {otherwise}"),
            "it chooses between two numbers, vectors or conditions; for shapes, use `solid(…)`",
        );
    }
    let choose = |a: &Value, b: &Value| {
        let [a, b] = [a, b].map(|side| side.as_expr().unwrap_or_else(|| 0.0.into()));
        Value::formula(test.select(&a, &b))
    };
    budget.build_formula(4)?;
    match sides {
        [Value::Vector(a), Value::Vector(b)] => {
            let components = a.iter().zip(b.iter()).map(|(a, b)| choose(a, b));
            components.collect::<Result<_>>().map(Value::Vector)
        }
        [a, b] => choose(a, b),
    }
}

#[inline(always)]
fn arithmetic(op: BinaryOp, a: f64, b: f64) -> f64 {
    match op {
        BinaryOp::Add => a + b,
        BinaryOp::Subtract => a - b,
        BinaryOp::Multiply => a * b,
        BinaryOp::Divide => a / b,
        BinaryOp::Power => a.powf(b),
        // The result has the sign of the divisor, so that patterns repeat across zero.
        BinaryOp::Remainder => match a % b {
            rest if rest != 0.0 && (rest < 0.0) != (b < 0.0) => rest + b,
            rest => rest,
        },
        _ => f64::NAN,
    }
}

/// Arithmetic on any mix of numbers, formulas and vectors.
fn calculate(op: BinaryOp, left: &Value, right: &Value, budget: &mut Budget) -> Result<Value> {
    let is_zero = |value: &Value| value.as_number() == Some(0.0);
    let has_zero = || matches!(right, Value::Vector(parts) if parts.iter().any(is_zero));
    if matches!(op, BinaryOp::Divide | BinaryOp::Remainder) && (is_zero(right) || has_zero()) {
        let hint = format!("the right side of `{}` is 0 here", op.symbol());
        return fail("division by zero", hint);
    }
    let maths = Componentwise {
        name: op.symbol(),
        number: &|[a, b]| arithmetic(op, a, b),
        formula: &|[a, b]| match op {
            BinaryOp::Add => a + b,
            BinaryOp::Subtract => a - b,
            BinaryOp::Multiply => a * b,
            BinaryOp::Divide => a / b,
            BinaryOp::Remainder => a.modulo(b),
            _ => a.pow(b),
        },
    };
    maths.apply([left, right], budget)
}

fn combine(op: BinaryOp, a: Shape, b: Shape) -> Shape {
    match op {
        BinaryOp::Unite => Shape::union(vec![a, b]),
        BinaryOp::Intersect => Shape::intersection(vec![a, b]),
        _ => Shape::difference(vec![a, b]),
    }
}

fn comparison(op: BinaryOp) -> Option<Comparison> {
    Some(match op {
        BinaryOp::Equal => Comparison::Equal,
        BinaryOp::NotEqual => Comparison::NotEqual,
        BinaryOp::Less => Comparison::Less,
        BinaryOp::LessOrEqual => Comparison::LessOrEqual,
        BinaryOp::Greater => Comparison::Greater,
        BinaryOp::GreaterOrEqual => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

fn equal(left: &Value, right: &Value, budget: &mut Budget) -> Result<bool> {
    let is_opaque = |value: &&Value| {
        value.is_function()
            || matches!(
                value,
                Value::Shape(_) | Value::Condition(_) | Value::Formula(_)
            )
    };
    budget.spend(2)?;
    let (a, b): (&[Value], &[Value]) = match (left, right) {
        (Value::Number(a), Value::Number(b)) => return Ok(a == b),
        (Value::Bool(a), Value::Bool(b)) => return Ok(a == b),
        (Value::Range(a, b), Value::Range(c, d)) => return Ok((a, b) == (c, d)),
        (Value::Object(a), Value::Object(b)) => return Ok(a == b),
        (Value::Nothing, Value::Nothing) => return Ok(true),
        (Value::Text(a), Value::Text(b)) => {
            budget.spend(a.text.len() / cost::BYTES_PER_STEP)?;
            return Ok(a.text == b.text);
        }
        (Value::Vector(a), Value::Vector(b)) => (a, b),
        (Value::List(a), Value::List(b)) => (&a.items, &b.items),
        _ if let Some(other) = [left, right].into_iter().find(is_opaque) => {
            let message = format!("cannot tell whether {} equals something", other.kind());
            return fail(message, "compare numbers, such as single components");
        }
        _ => return Ok(false),
    };
    for (a, b) in a.iter().zip(b) {
        if !deep(|| equal(a, b, budget))? {
            return Ok(false);
        }
    }
    Ok(a.len() == b.len())
}

/// The error for operands that `op` cannot take, with a guess at what was meant.
fn mismatch(op: BinaryOp, left: &Value, right: &Value) -> Diagnostic {
    use BinaryOp::*;
    let hint = match (op, left, right) {
        _ if left.is_function() || right.is_function() => "call the function, with brackets",
        (_, Value::Nothing, _) | (_, _, Value::Nothing) => NOTHING_HINT,
        (Add | Or, Value::Shape(_), Value::Shape(_)) => "shapes are joined with `|`",
        (And, Value::Shape(_), _) => "shapes are intersected with `&`",
        (Add, Value::List(_), _) => "to add one item, put it in brackets: `list + [item]`",
        (Add, Value::Text(_), _) | (Add, _, Value::Text(_)) => "`str(value)` makes a string",
        (Add | Subtract, Value::Shape(_), Value::Vector(_)) => "move a shape with `.translate(…)`",
        (Multiply | Divide, Value::Shape(_), _) | (Multiply, _, Value::Shape(_)) => {
            "resize a shape with `.scale(…)`"
        }
        (_, Value::Shape(_), Value::List(_))
        | (Unite | Intersect | Subtract, Value::List(_), _) => {
            "`union(list)` makes one shape of a list"
        }
        (Unite | Intersect, ..) => "`|` and `&` combine shapes; conditions take `||` and `&&`",
        (And | Or, ..) => "both sides must be booleans, such as `a > 0`",
        (Range, ..) => "both ends of a range must be plain numbers",
        (Less | LessOrEqual | Greater | GreaterOrEqual, ..) => "only numbers have an order",
        _ => "arithmetic works on numbers and vectors",
    };
    let (symbol, left, right) = (op.symbol(), left.kind(), right.kind());
    Diagnostic::error(format!("cannot use `{symbol}` on {left} and {right}")).hint(hint)
}

pub const NOTHING_HINT: &str =
    "a function gives its last expression, and an `if` with no `else` may give nothing";
