//! What the body of a built-in is given: its arguments, and the run that it is part of.

use super::runtime::Runtime;
use super::signature::{ArgumentSite, Binding, CallSite, Parameter, with_comma_hint};
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::eval::budget::{Budget, cost};
use crate::eval::error::{Result, fail};
use crate::eval::run::SideEffects;
use crate::eval::value::Value;
use crate::eval::value::operators::NOTHING_HINT;
use crate::field::Expr;

/// One call of a built-in, in progress. Its body knows it as `call`.
pub struct Call<'a> {
    pub runtime: &'a mut dyn Runtime,
    pub site: &'a CallSite,
    pub(super) name: &'static str,
    /// Those of the form that was chosen.
    pub(super) parameters: &'a [Parameter],
    /// Writes the hint that lists all the built-in's forms. Only an error needs it.
    pub(super) usage_hint: &'a dyn Fn() -> String,
    /// In the order in which they are written.
    pub(super) arguments: &'a [Value],
    pub(super) binding: Binding,
    /// How many parameters have taken their arguments.
    pub(super) taken: usize,
}

impl<'a> Call<'a> {
    pub fn budget(&mut self) -> &mut Budget {
        self.runtime.budget()
    }

    pub fn effects(&mut self) -> &mut SideEffects {
        self.runtime.effects()
    }

    /// Calls a function that the built-in was given.
    pub fn apply(&mut self, function: &Value, arguments: &[Value]) -> Result<Value> {
        self.runtime.apply(function, arguments, self.site.span)
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether any argument was a list before it was flattened.
    pub fn has_list(&self) -> bool {
        self.arguments
            .iter()
            .any(|value| matches!(value, Value::List(_)))
    }

    /// The argument of the parameter with this index, before any conversion.
    pub fn argument(&self, place: usize) -> Option<&'a Value> {
        self.arguments.get(self.binding[place]? as usize)
    }

    /// Pays for so many placed copies of a shape with so many parts.
    pub fn pay_for_copies(&mut self, count: usize, parts: u64) -> Result<()> {
        limits::PARTS.check(count.saturating_mul(parts as usize))?;
        self.budget().build_shape(2 * count)
    }

    /// Makes a number, or a vector of several, and pays for the operations that gave it.
    pub fn computed(&mut self, components: &[Expr], operations: usize) -> Result<Value> {
        match components
            .iter()
            .all(|component| component.as_constant().is_some())
        {
            true => self.budget().spend(operations * cost::FORMULA_NODE)?,
            false => self.budget().build_formula(operations)?,
        }
        let values = components.iter().cloned().map(Value::formula);
        match components {
            [single] => Value::formula(single.clone()),
            _ => values.collect::<Result<_>>().map(Value::Vector),
        }
    }

    /// Goes on to the next parameter, and gives its argument with that argument's index.
    #[inline]
    pub fn take_next(&mut self) -> Option<(usize, &'a Value)> {
        self.taken += 1;
        let index = self.binding[self.taken - 1]? as usize;
        Some((index, &self.arguments[index]))
    }

    /// The unnamed arguments that are left, each with its index.
    pub fn take_rest(&mut self) -> impl Iterator<Item = (usize, &'a Value)> + use<'a> {
        self.taken += 1;
        let first = self.binding[self.taken - 1].map_or(usize::MAX, |index| index as usize);
        let site = self.site;
        let rest = self.arguments.iter().enumerate().skip(first);
        rest.filter(move |(index, _)| site.arguments[*index].name.is_none())
    }

    /// Every named argument: its name, that name's span, how it is written, and its value.
    pub fn take_named(
        &mut self,
    ) -> impl Iterator<Item = (&'a str, Span, &'a ArgumentSite, &'a Value)> + use<'a> {
        self.taken += 1;
        let all = self.site.arguments.iter().zip(self.arguments);
        all.filter_map(|(argument, value)| {
            let (name, span) = argument.name.as_ref()?;
            Some((&**name, *span, argument, value))
        })
    }

    /// An error about the argument that is being converted: "… must `rule`, not `found`".
    pub fn refuse<T>(&self, rule: &str, found: impl std::fmt::Display, hint: &str) -> Result<T> {
        let name = &self.parameters[self.taken - 1].name;
        let message = format!("`{name}` of `{}` must {rule}, not {found}", self.name);
        fail(message, hint)
    }

    /// Adds a warning with a stack trace. It is built only if it would be kept.
    pub fn warn(&mut self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        if self.effects().would_warn(Some(span)) {
            let warning = self.runtime.with_trace(warning().at(span));
            self.effects().warn(warning);
        }
    }

    pub(super) fn wrong_type(
        &self,
        expects: &str,
        value: &Value,
        argument: &ArgumentSite,
    ) -> Diagnostic {
        let name = &self.parameters[self.taken - 1].name;
        let (function, kind) = (self.name, value.kind());
        let mut error = Diagnostic::error(format!(
            "`{name}` of `{function}` must be {expects}, not {kind}"
        ));
        error.hints.extend(match value {
            Value::Nothing => Some(NOTHING_HINT.into()),
            _ if value.is_function() => Some("call it, with brackets".into()),
            Value::List(_) if expects.contains("vector") => {
                Some("a vector has round brackets: `(1, 2, 3)`".into())
            }
            Value::Formula(_) if expects.contains("condition") => {
                Some("compare it, as in `formula < 0`".into())
            }
            _ if kind.ends_with("position") => {
                Some("`x`, `y`, `z` and `p` belong in `solid`, `sdf` or `color`".into())
            }
            _ => None,
        });
        let error = error.hint((self.usage_hint)()).at(argument.span);
        with_comma_hint(error, self.site, self.runtime.sources())
    }
}
