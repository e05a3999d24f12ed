//! Making vectors, and taking components and items.

use super::data::Value;
use super::numeral::Numeral;
use super::whole::whole;
use crate::eval::budget::{Budget, cost};
use crate::eval::error::{Result, fail};

/// `(a, b, c)`
pub fn vector(components: &[Value], budget: &mut Budget) -> Result<Value> {
    budget.spend(cost::ALLOCATION)?;
    match components.iter().find(|part| !part.is_scalar()) {
        None => Ok(Value::Vector(components.into())),
        Some(other) => fail(
            format!("a vector holds numbers, not {}", other.kind()),
            "a list, in square brackets, can hold anything",
        ),
    }
}

/// `.x`, or a swizzle such as `.zy`.
pub fn field(target: &Value, name: &str, budget: &mut Budget) -> Result<Value> {
    let missing = || format!("{} has no `.{name}`", target.kind());
    let Value::Vector(components) = target else {
        return fail(missing(), format!("to call a function, write `.{name}()`"));
    };
    let pick = |letter| {
        let index = [b"xyzw", b"rgba"]
            .iter()
            .find_map(|set| set.iter().position(|&l| l == letter));
        components.get(index?).cloned()
    };
    budget.spend(2 * name.len())?;
    let picked = match name.as_bytes() {
        &[letter] => pick(letter),
        letters if letters.len() <= 4 => {
            budget.spend(2 * cost::ALLOCATION)?;
            let picked = letters.iter().map(|&letter| pick(letter));
            picked.collect::<Option<_>>().map(Value::Vector)
        }
        _ => None,
    };
    picked.map_or_else(
        || {
            let known = [".x", ".y", ".z", ".w"][..components.len()].join(" ");
            fail(
                missing(),
                format!("it has {known}; a call needs brackets: `.{name}()`"),
            )
        },
        Ok,
    )
}

/// `target[index]`. A negative index counts from the end.
pub fn index(target: &Value, index: &Value) -> Result<Value> {
    let Some(count) = target.count() else {
        let message = format!("cannot index {}", target.kind());
        return fail(message, "lists, vectors and ranges have items");
    };
    let at = match *index {
        Value::Number(near) if let Some(at) = whole(near) => at,
        Value::Number(at) => {
            let message = format!("the index {} is not a whole number", Numeral(at));
            return fail(message, "use `floor` or `round`");
        }
        _ => {
            let message = format!("an index must be a number, not {}", index.kind());
            return fail(message, "the first item is `[0]`");
        }
    };
    let from_start = if at < 0.0 { at + count } else { at };
    match target.item(from_start).filter(|_| from_start >= 0.0) {
        Some(item) => Ok(item),
        None => fail(
            format!(
                "the index {} is out of range for length {}",
                Numeral(at),
                Numeral(count)
            ),
            "the first item is `[0]`, and the last `[-1]`",
        ),
    }
}
