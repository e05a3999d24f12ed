//! Arithmetic that works alike on numbers, formulas and vectors of them.

use std::array::from_fn;

use super::data::Value;
use super::numeral::Numeral;
use crate::diagnostic::Diagnostic;
use crate::eval::budget::{Budget, cost};
use crate::eval::error::{Result, fail};
use crate::field::Expr;

/// An operation on `N` operands, written once for plain numbers and once for formulas.
pub struct Componentwise<'a, const N: usize> {
    /// The function's name or the operator's symbol, for errors.
    pub name: &'a str,
    pub number: &'a dyn Fn([f64; N]) -> f64,
    pub formula: &'a dyn Fn([Expr; N]) -> Expr,
}

impl<const N: usize> Componentwise<'_, N> {
    /// Works on each component of vectors, where a scalar stands for all components.
    pub fn apply(&self, operands: [&Value; N], budget: &mut Budget) -> Result<Value> {
        let mut widths = operands.iter().filter_map(|operand| match operand {
            Value::Vector(components) => Some(components.len()),
            _ => None,
        });
        let Some(width) = widths.next() else {
            return self.on_scalars(operands, budget);
        };
        if let Some(other) = widths.find(|&other| other != width) {
            let name = self.name;
            let message = format!("`{name}` cannot mix vectors of {width} and {other}");
            return fail(message, "pick components, as in `v.xy`");
        }
        budget.spend(2 * cost::ALLOCATION + 5 * width)?;
        let mut results: [Value; 4] = Default::default();
        for (index, result) in results[..width].iter_mut().enumerate() {
            let components = operands.map(|operand| match operand {
                Value::Vector(components) => &components[index],
                scalar => scalar,
            });
            *result = self.on_scalars(components, budget)?;
        }
        Ok(Value::Vector(results.into_iter().take(width).collect()))
    }

    fn on_scalars(&self, operands: [&Value; N], budget: &mut Budget) -> Result<Value> {
        if operands.iter().all(|value| value.as_number().is_some()) {
            let numbers = operands.map(|value| value.as_number().unwrap_or_default());
            let result = (self.number)(numbers);
            return match result.is_finite() {
                true => Ok(Value::Number(result)),
                false => Err(self.undefined(numbers, result).into()),
            };
        }
        budget.build_formula(N)?;
        let expr = |index: usize| operands[index].as_expr().unwrap_or_else(|| 0.0.into());
        Value::formula((self.formula)(from_fn(expr)))
    }

    #[cold]
    fn undefined(&self, numbers: [f64; N], result: f64) -> Diagnostic {
        let shown = numbers.map(|number| Numeral(number).to_string());
        let written = match self.name.starts_with(char::is_alphabetic) {
            true => format!("{}({})", self.name, shown.join(", ")),
            false => shown.join(&format!(" {} ", self.name)),
        };
        let error = match result.is_nan() || numbers.contains(&0.0) {
            true => Diagnostic::error(format!("`{written}` is undefined")),
            false => Diagnostic::error(format!("`{written}` is too large")),
        };
        error.hint("every number in a script must be finite")
    }
}
