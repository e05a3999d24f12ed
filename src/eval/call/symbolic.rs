//! Turns a script's function into a formula, by calling it on free variables (tracing).
//!
//! The formula can then be differentiated exactly, or sampled without the machine.

use super::runtime::Runtime;
use crate::diagnostic::Span;
use crate::eval::budget::{Budget, cost};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Derivative, Value};
use crate::field::{Expr, Formula, Op};
use crate::scene::drawings::sample;

/// A function as a graph: a number or a vector that depends on some free variables.
pub struct SymbolicFunction {
    pub inputs: Vec<Expr>,
    pub outputs: Vec<Expr>,
}

/// Calls the function with free variables for the arguments that vary, differentiates the graph
/// that it gives, and puts the arguments back in.
pub fn call_derivative(
    derivative: &Derivative,
    runtime: &mut dyn Runtime,
    arguments: &[Value],
    span: Span,
) -> Result<Value> {
    let (mut inputs, mut given, mut symbols) = (Vec::new(), Vec::new(), arguments.to_vec());
    let varied = derivative.by.map_or(0..arguments.len(), |by| by..by + 1);
    let Some(varied) = symbols.get_mut(varied).filter(|all| !all.is_empty()) else {
        let message = format!(
            "this derivative is by argument {}",
            derivative.by.unwrap_or(0)
        );
        return fail(message + ", which is not given", "arguments count from 0");
    };
    for argument in varied {
        let parts =
            components(argument).filter(|parts| parts.len() == 1 || derivative.by.is_none());
        let Some(parts) = parts else {
            let message = format!("cannot differentiate by {}", argument.kind());
            return fail(
                message,
                "`derivative` varies a number, and `gradient` a vector",
            );
        };
        let variables: Vec<Expr> = parts.iter().map(|_| Expr::variable()).collect();
        *argument = assemble(variables.clone())?;
        inputs.extend(variables);
        given.extend(parts);
    }
    let outputs = on_symbols(runtime, &derivative.function, &symbols, span)?;
    if derivative.by.is_none() && (outputs.len() > 1 || inputs.len() > 4) {
        let message = "a gradient is of one number, by at most 4";
        return fail(
            message,
            "`derivative(f, i)` varies one argument, and works on vectors",
        );
    }
    let map = SymbolicFunction { inputs, outputs };
    map.pay(map.inputs.len(), runtime.budget())?;
    let slopes = (map.inputs.iter()).flat_map(|input| Expr::derivatives(&map.outputs, input));
    map.derived(slopes.collect(), &given, "the derivative", runtime.budget())
}

impl SymbolicFunction {
    /// Traces a function of `count` numbers. A formula in its place stands for a function of `x`,
    /// or of `x` and `y`.
    pub fn of(
        runtime: &mut dyn Runtime,
        function: &Value,
        count: usize,
        span: Span,
    ) -> Result<Self> {
        let inputs: Vec<Expr> = (0..count).map(|_| Expr::variable()).collect();
        if !function.is_function() {
            let axes: Vec<_> = Expr::position().into_iter().zip(inputs.clone()).collect();
            let outputs = numeric(function)?;
            runtime.budget().visit_formula(&outputs)?;
            let outputs = Expr::substitute(&outputs, &axes);
            return Ok(Self { inputs, outputs });
        }
        let symbols: Vec<Value> = inputs.iter().cloned().map(Value::Formula).collect();
        let outputs = on_symbols(runtime, function, &symbols, span)?;
        Ok(Self { inputs, outputs })
    }

    /// Turns a function that gives one number into its graph: `f(t)` becomes `(t, f(t))`.
    pub fn into_graph(mut self) -> Self {
        if self.outputs.len() == 1 {
            self.outputs.splice(0..0, self.inputs.iter().cloned());
        }
        self
    }

    /// Pays for so many derivatives.
    pub fn pay(&self, count: usize, budget: &mut Budget) -> Result<()> {
        let size = budget.visit_formula(&self.outputs)?;
        budget.spend(3 * count * size * cost::FORMULA_NODE)
    }

    /// Compiles it for sampling. It must depend on nothing but its inputs.
    pub fn formula(&self, budget: &mut Budget) -> Result<Formula> {
        budget.visit_formula(&self.outputs)?;
        if !self.is_closed() {
            let hint = "use the function's own arguments; `solid` and `sdf` take `x`, `y` and `z`";
            return fail("this function's value depends on position", hint);
        }
        Ok(Formula::of_inputs(&self.outputs, &self.inputs))
    }

    /// Evaluates `results`, which were derived from the outputs, with `given` for the inputs. Plain
    /// numbers give numbers, and an error about `what` if the function is undefined there.
    pub fn derived(
        &self,
        results: Vec<Expr>,
        given: &[Expr],
        what: &str,
        budget: &mut Budget,
    ) -> Result<Value> {
        let size = budget.visit_formula(&results)?;
        let numbers: Option<Vec<f64>> = given.iter().map(Expr::as_constant).collect();
        let Some(mut numbers) = numbers.filter(|_| self.is_closed()) else {
            budget.build_formula(size)?;
            let pairs: Vec<_> = self.inputs.iter().cloned().zip(given.to_vec()).collect();
            return assemble(Expr::substitute(&results, &pairs));
        };
        numbers.resize(4, 0.0);
        let point: [f64; 4] = std::array::from_fn(|axis| numbers[axis]);
        let mut at = |outputs: &[Expr]| {
            let formula = Formula::of_inputs(outputs, &self.inputs);
            let spent = budget.spend(4 * formula.tape.cost() as usize);
            spent.map(|()| sample(&formula, &[point])[0])
        };
        let (own, values) = (at(&self.outputs)?, at(&results)?);
        if !own.is_finite() || !values.is_finite() {
            let hint = "the function is undefined there, or has a pole, a cusp or a straight piece";
            return fail(format!("{what} is undefined here"), hint);
        }
        assemble(
            (0..results.len())
                .map(|axis| Expr::number(values[axis]))
                .collect(),
        )
    }

    /// Whether it depends on nothing but its inputs.
    fn is_closed(&self) -> bool {
        let is_foreign = |node: &&Expr| {
            matches!(node.op(), Op::Axis(_) | Op::Variable)
                && self.inputs.iter().all(|input| input.id() != node.id())
        };
        !Expr::nodes(&self.outputs).iter().any(is_foreign)
    }
}

/// A number, or a vector of several.
pub fn assemble(components: Vec<Expr>) -> Result<Value> {
    let values = components.into_iter().map(Value::formula);
    let mut values = values.collect::<Result<Vec<_>>>()?;
    Ok(match values.len() {
        1 => values.remove(0),
        _ => Value::Vector(values.into()),
    })
}

/// The components of what a function gave.
pub fn numeric(value: &Value) -> Result<Vec<Expr>> {
    match components(value) {
        Some(components) => Ok(components),
        None => fail(
            format!(
                "the function must give a number or a vector, not {}",
                value.kind()
            ),
            "a point has round brackets: `fn(t) => (cos(t), sin(t), t)`",
        ),
    }
}

/// Calls a function on formulas, and explains the errors that this alone causes.
fn on_symbols(
    runtime: &mut dyn Runtime,
    function: &Value,
    symbols: &[Value],
    span: Span,
) -> Result<Vec<Expr>> {
    const HINT: &str =
        "to be differentiated, a function runs on formulas in place of its arguments";
    let value = runtime
        .apply(function, symbols, span)
        .map_err(|mut error| {
            if error.message.contains("position") && error.hints.iter().all(|hint| hint != HINT) {
                error.hints.push(HINT.into());
            }
            error
        })?;
    numeric(&value)
}

fn components(value: &Value) -> Option<Vec<Expr>> {
    match value {
        Value::Vector(parts) => parts.iter().map(Value::as_expr).collect(),
        single => Some(vec![single.as_expr()?]),
    }
}
