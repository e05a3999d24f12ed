//! Errors that more than one instruction can give.

use crate::diagnostic::Diagnostic;
use crate::eval::error::Result;
use crate::eval::value::Value;

pub const NOT_CALLABLE_HINT: &str = "to multiply, write `*`; to take an item, write `[index]`";

#[cold]
pub fn not_a_condition(value: &Value) -> Result<()> {
    let error = match value {
        Value::Condition(_) => Diagnostic::error("this condition depends on position").hint(
            "only `a = if c { b } else { d }`, with one expression in each branch, can test that",
        ),
        other => Diagnostic::error(format!("expected a boolean, found {}", other.kind()))
            .hint("compare it with something, as in `n != 0`"),
    };
    Err(error.into())
}
