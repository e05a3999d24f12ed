//! Shapes from formulas of position, and formulas from shapes.

use glam::DVec3;

use super::costs::rebuild;
use super::iterate::iterate;
use crate::diagnostic::limits;
use crate::eval::budget::cost;
use crate::eval::builtins::numbers::vectors::length;
use crate::eval::builtins::types::{Callable, Count, FlatShape, FormulaVec2, FormulaVec3, Numeric};
use crate::eval::call::{Call, builtins};
use crate::eval::error::Result;
use crate::eval::value::{Value, operators};
use crate::field::{Condition, Expr};
use crate::scene::Shape;
use crate::syntax::ast::BinaryOp;

builtins! { "Formulas", call;
    /// The points where a condition on `x`, `y`, `z` or `p` holds, cut to `within`. Any formula
    /// will do, and where it is undefined is outside. Within a flat shape, the result is flat.
    #[example = "solid(x^2 + y^2 < 1 + z^2 && abs(z) < 1, within: box(4))"]
    solid(condition: Condition, within: Option<Shape>) => {
        cut_to(call, condition.field(), within, |within| Shape::solid(&condition, within))
    };

    /// The points where `field` is negative, cut to `within`. You promise that the field is never
    /// more than the distance to the surface, which makes it quicker to draw than `solid`.
    #[example = "sdf(length(p) - 1, within: box(2))"]
    sdf(field: Expr, within: Option<Shape>) => {
        cut_to(call, &field, within, |within| Shape::sdf(&field, within))
    };

    /// A shape's field at a point, negative inside; at `p` it is a formula. Between two points,
    /// how far apart they are.
    #[example = "sdf(mix(distance(box(1.5), p), distance(sphere(1), p), 0.5), within: box(2))"]
    distance(shape: Shape, point: FormulaVec3) => field_at(call, &shape, point),
    (shape: FlatShape, point: FormulaVec2) => field_at(call, &shape, point),
    (a: Numeric, b: Numeric) => {
        let between = operators::binary(BinaryOp::Subtract, a, &b, call.budget())?;
        length(call, &between)
    };

    /// Applies a function `count` times over, to a number, a vector or a list of those. Unlike `for`,
    /// it stays one loop in the shader however many turns it has, which suits fractals. The function
    /// runs once, on formulas, so what it is given cannot set a size or end a loop.
    #[example = "folded = iterate(p, 4, fn(q) => 2 * abs(q) - 1)\n\
        sdf((length(folded) - 1.2) / 2^4, within: box(2.2))"]
    iterate(start: Value, count: Count, function: Callable)
        => iterate(call, &start, count, &function);
}

/// Pays for a formula's shape, and makes it cut to `within`. If that is flat, the result is the
/// slice at z = 0.
fn cut_to(
    call: &mut Call,
    field: &Expr,
    within: Option<Shape>,
    make: impl Fn(Option<&Shape>) -> Shape,
) -> Result<Shape> {
    let flat = within.as_ref().is_some_and(Shape::is_flat);
    let within = within.map(|within| {
        if flat {
            within.plate(limits::MAGNITUDE.max as f64)
        } else {
            within
        }
    });
    pay(call, field, within.as_ref())?;
    let shape = make(within.as_ref());
    if flat {
        rebuild(call, &shape, || shape.slice(0.0))
    } else {
        Ok(shape)
    }
}

fn pay(call: &mut Call, field: &Expr, within: Option<&Shape>) -> Result<()> {
    let budget = call.budget();
    let size = budget.finish_formula(std::slice::from_ref(field))?;
    budget.build_shape(2 + size / 4)?;
    let outer = within.map_or(0, |within| within.operations() as usize);
    budget.spend(8 * cost::FORMULA_NODE * size + 4 * outer)?;
    match within {
        Some(within) if within.bounds().is_finite() => Ok(()),
        _ => budget.search_bounds(),
    }
}

fn field_at(call: &mut Call, shape: &Shape, point: [Value; 3]) -> Result<Value> {
    let operations = shape.operations() as usize;
    if let [Value::Number(x), Value::Number(y), Value::Number(z)] = point {
        call.budget()
            .spend((shape.cost() as usize).saturating_mul(2))?;
        return Value::number(shape.distance(DVec3::new(x, y, z)));
    }
    limits::FORMULA_SIZE.check(operations)?;
    call.budget().build_formula(operations)?;
    let point = point.map(|part| part.as_expr().unwrap_or_else(|| 0.0.into()));
    Value::formula(shape.field(&point))
}
