//! Printing, assertions and lengths.

use crate::diagnostic::Diagnostic;
use crate::eval::budget::cost;
use crate::eval::call::{Call, Many, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::Value;

builtins! { "General", call;
    /// Prints the values on one line, with a space between them.
    #[example = "print(\"area\", 2 * 3)"]
    print(values: Many<Value>) => {
        let line = written(call, &values, " ")?;
        call.effects().print(line)
    };

    /// Stops the script with an error unless the condition holds.
    #[example = "teeth = 12\nassert(teeth >= 6, \"a gear needs at least 6 teeth\")"]
    assert(condition: bool, message: Option<Value>) => if !condition {
        let said = written(call, message.as_slice(), "")?;
        let colon = if said.is_empty() { "" } else { ": " };
        return Err(Diagnostic::error(format!("assertion failed{colon}{said:.1000}")).into());
    };

    /// One string of the values, as `print` shows them but with nothing between.
    #[example = "assert(str(\"part \", 7) == \"part 7\")"]
    str(values: Many<Value>) => Value::text(written(call, &values, "")?, call.budget());

    /// How many items a list, a range or a vector has, or how many characters a string.
    #[example = "assert(len([5, 6, 7]) == 3)"]
    len(value: Value) => match (&value, value.count()) {
        (_, Some(count)) => Ok(Value::Number(count)),
        (Value::Text(text), _) => {
            call.budget().spend(text.text.len() / cost::BYTES_PER_STEP)?;
            Ok(Value::Number(text.text.chars().count() as f64))
        }
        _ => fail(format!("{} has no `len`", value.kind()), "lists and strings do"),
    };
}

fn written(call: &mut Call, values: &[Value], between: &str) -> Result<String> {
    let mut text = String::new();
    for (index, value) in values.iter().enumerate() {
        text.push_str(if index > 0 { between } else { "" });
        value.write(&mut text, call.budget())?;
    }
    call.budget().spend(text.len() / cost::BYTES_PER_STEP)?;
    Ok(text)
}
