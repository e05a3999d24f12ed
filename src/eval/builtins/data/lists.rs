//! Functions over lists, ranges and vectors.

use crate::diagnostic::limits;
use crate::eval::budget::cost;
use crate::eval::builtins::numbers::maths::MIX;
use crate::eval::builtins::types::{Callable, Count, Numeric, Sequence};
use crate::eval::call::{Call, Flattened, Many, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::{BYTES_PER_VALUE, Value, operators, whole};
use crate::syntax::ast::BinaryOp;

builtins! { "Lists", call;
    /// The list of a function's results for each item. In all these functions, a range or a vector will do
    /// for a list.
    #[example = "map(1..4, fn(i) => sphere(i / 4).translate(i^2 / 4, 0, 0))"]
    map(items: Sequence, function: Callable)
        => gather(call, &items, |call, _, item| call.apply(&function, &[item]).map(Some));

    /// The items for which a function gives `true`.
    #[example = "assert(filter(0..6, fn(n) => n % 2 == 0) == [0, 2, 4])"]
    filter(items: Sequence, function: Callable) => {
        gather(call, &items, |call, _, item| {
            Ok(holds(call, &function, item.clone())?.then_some(item))
        })
    };

    /// Joins the items from left to right by a function of the result so far and the next item.
    /// With no `start`, the first item is the start.
    #[example = "assert(reduce([2, 3, 4], fn(a, b) => a * b) == 24)"]
    reduce(items: Sequence, function: Callable, start: Option<Value>) => {
        let mut items = each(&items);
        let Some(start) = start.or_else(|| items.next()) else {
            return fail("`reduce` has no items", "give it a `start`");
        };
        items.try_fold(start, |so_far, item| call.apply(&function, &[so_far, item]))
    };

    /// The total of numbers, vectors or formulas.
    #[example = "assert(sum(1..5) == 10)"]
    sum(items: Sequence) => each(&items).try_fold(Value::Number(0.0), |total, item| {
        call.budget().spend(cost::CALL)?;
        operators::binary(BinaryOp::Add, total, &item, call.budget())
    });

    /// Whether a function gives `true` for at least one item.
    #[example = "assert(any([1, 5], fn(n) => n > 4))"]
    any(items: Sequence, function: Callable)
        => finds(call, &items, &function, true).map(Value::Bool);

    /// Whether a function gives `true` for every item.
    #[example = "assert(!all([1, 5], fn(n) => n > 4))"]
    all(items: Sequence, function: Callable)
        => finds(call, &items, &function, false).map(|found| Value::Bool(!found));

    /// The items from last to first.
    #[example = "assert(reverse(0..3) == [2, 1, 0])"]
    reverse(items: Sequence) => {
        let last = items.count().unwrap_or_default() - 1.0;
        gather(call, &items, |_, index, _| Ok(items.item(last - index)))
    };

    /// The items from least to greatest, or in the order of the numbers that `by` gives for them.
    #[example = "assert(sort([3, -5, 1], by: abs) == [1, 3, -5])"]
    sort(items: Sequence, by: Option<Callable>) => {
        let mut keyed = Vec::new();
        gather(call, &items, |call, _, item| {
            call.budget().spend(4 * cost::ALLOCATION)?;
            let key = match &by {
                Some(by) => call.apply(by, std::slice::from_ref(&item))?,
                None => item.clone(),
            };
            let Value::Number(key) = key else {
                return fail(
                    format!("cannot sort by {}", key.kind()),
                    "`by:` must give a number for each item",
                );
            };
            keyed.push((key + 0.0, item));
            Ok(None)
        })?;
        keyed.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        Value::list(
            keyed.into_iter().map(|(_, item)| item).collect(),
            call.budget(),
        )
    };

    /// A list of the first items, a list of the second ones, and so on to the end of the shortest.
    #[example = "assert(zip([1, 2], [\"a\", \"b\"]) == [[1, \"a\"], [2, \"b\"]])"]
    zip(lists: Many<Sequence>) => {
        let shortest = lists.iter().filter_map(Value::count).reduce(f64::min);
        gather(
            call,
            &Value::Range(0.0, shortest.unwrap_or_default()),
            |call, index, _| {
                Value::list(
                    lists.iter().filter_map(|list| list.item(index)).collect(),
                    call.budget(),
                )
                .map(Some)
            },
        )
    };

    /// Each item in a list with its index.
    #[example = "assert(enumerate([\"a\", \"b\"]) == [[0, \"a\"], [1, \"b\"]])"]
    enumerate(items: Sequence) => gather(call, &items, |call, index, item| {
        Value::list(vec![Value::Number(index), item], call.budget()).map(Some)
    });

    /// One list of the values, with those of lists within lists.
    #[example = "assert(flatten([1, [2, [3]]], 4) == [1, 2, 3, 4])"]
    flatten(values: Flattened<Value>) => Value::list(values, call.budget());

    /// `count` numbers or points at even steps, with both ends among them.
    #[example = "assert(linspace(0, 1, 5) == [0, 0.25, 0.5, 0.75, 1])"]
    linspace(from: Numeric, to: Numeric, count: Count) => {
        let gaps = f64::from(count - 1).max(1.0);
        gather(call, &Value::Range(0.0, count.into()), |call, index, _| {
            MIX.apply([&from, &to, &Value::Number(index / gaps)], call.budget()).map(Some)
        })
    };
}

/// The items whose indices lie in `range`. Negative ends count from the end.
pub fn part(call: &mut Call, items: &Value, range: &Value) -> Result<Value> {
    let (&Value::Range(start, end), Some(count)) = (range, items.count()) else {
        return fail(
            format!("cannot slice by {}", range.kind()),
            "give a range, such as `1..4`",
        );
    };
    let [start, end] = [start, end].map(|at| {
        let at = whole(at).unwrap_or(at);
        (if at < 0.0 { at + count } else { at })
            .ceil()
            .clamp(0.0, count)
    });
    gather(call, &Value::Range(start, end), |_, index, _| {
        Ok(items.item(start + index))
    })
}

fn each(items: &Value) -> impl Iterator<Item = Value> {
    (0u64..).map_while(|index| items.item(index as f64))
}

/// The list of what `make` gives for each index and item.
fn gather(
    call: &mut Call,
    items: &Value,
    mut make: impl FnMut(&mut Call, f64, Value) -> Result<Option<Value>>,
) -> Result<Value> {
    let count = items.count().unwrap_or_default() as usize;
    limits::LIST_SIZE.check(count)?;
    let room = call.budget().lease(count * BYTES_PER_VALUE)?;
    let results = each(items)
        .zip(0..)
        .filter_map(|(item, index)| make(call, f64::from(index), item).transpose());
    let results = results.collect::<Result<_>>()?;
    drop(room);
    Value::list(results, call.budget())
}

fn holds(call: &mut Call, function: &Value, item: Value) -> Result<bool> {
    match call.apply(function, &[item])? {
        Value::Bool(truth) => Ok(truth),
        other => fail(
            format!("the function must give a boolean, not {}", other.kind()),
            "compare, as in `n > 0`",
        ),
    }
}

/// Whether the function gives `wanted` for any item. It stops at the first.
fn finds(call: &mut Call, items: &Value, function: &Value, wanted: bool) -> Result<bool> {
    for item in each(items) {
        if holds(call, function, item)? == wanted {
            return Ok(true);
        }
    }
    Ok(false)
}
