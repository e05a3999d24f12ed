//! One call of a built-in: choosing its form, handing out its arguments, taking its result.

use super::types::Type;
use super::{Builtin, Form};
use crate::diagnostic::{Diagnostic, Sources, Span, limits};
use crate::eval::Result;
use crate::eval::budget::{Budget, cost};
use crate::eval::machine::Machine;
use crate::eval::operators::{self, NOTHING_HINT};
use crate::eval::signature::{Argument, Binding, Misfit, Site};
use crate::eval::value::Value;
use crate::field::Expr;
use crate::scene::Shape;
use crate::syntax::{DECIMAL_COMMA_HINT, has_decimal_comma};

pub struct Call<'a, 'p> {
    pub machine: &'a mut Machine<'p>,
    pub site: &'a Site,
    builtin: &'a Builtin,
    form: &'a Form,
    arguments: &'a [Value],
    binding: Binding,
    /// How many parameters have taken their arguments.
    taken: usize,
}

impl Builtin {
    pub(in crate::eval) fn call(
        &self,
        machine: &mut Machine,
        site: &Site,
        arguments: &[Value],
    ) -> Result<Value> {
        let Some((form, binding)) = self.choose(site, arguments) else {
            let error = self.misfit(site, machine.sources);
            return Err(error
                .unwrap_or_else(|| Diagnostic::error("wrong arguments"))
                .into());
        };
        (form.run)(&mut Call {
            machine,
            site,
            builtin: self,
            form,
            arguments,
            binding,
            taken: 0,
        })
    }

    /// The error for a call that no form fits, whatever its values.
    pub(in crate::eval) fn misfit(&self, site: &Site, sources: &Sources) -> Option<Diagnostic> {
        let mut misfits = Vec::new();
        for form in self.forms {
            misfits.push((site.bind(form.parameters).err()?, form));
        }
        // The form that got furthest is the one that was meant.
        let progress = |(misfit, _): &(Misfit, &Form)| match *misfit {
            Misfit::Surplus(index) => (index, 0),
            Misfit::Unknown(index) => (index, 1),
            Misfit::Repeated(index) => (index, 2),
            Misfit::Missing(_) => (usize::MAX, 0),
        };
        let (misfit, form) = misfits.into_iter().rev().max_by_key(progress)?;
        let error = site.explain(misfit, self.name, form.parameters);
        Some(with_comma_hint(error.hint(self.usage()), site, sources))
    }

    /// Of the forms that fit the call, the first that takes the types of the most arguments.
    fn choose(&self, site: &Site, arguments: &[Value]) -> Option<(&Form, Binding)> {
        let mut best: Option<(&Form, Binding)> = None;
        let first_refused = |form: &Form, binding: &Binding| {
            let mut pairs = form.parameters.iter().zip(binding);
            let refused = pairs.position(|(parameter, given)| {
                given.is_some_and(|index| !(parameter.accepts)(&arguments[index as usize]))
            });
            refused.unwrap_or(usize::MAX)
        };
        for form in self.forms {
            if let Ok(binding) = site.bind(form.parameters)
                && best.as_ref().is_none_or(|(rival, its)| {
                    first_refused(form, &binding) > first_refused(rival, its)
                })
            {
                best = Some((form, binding));
            }
        }
        best
    }

    fn usage(&self) -> String {
        let forms: Vec<_> = self.signatures().collect();
        format!("it is called as `{}`", forms.join("` or `"))
    }
}

impl<'a> Call<'a, '_> {
    pub fn budget(&mut self) -> &mut Budget {
        &mut self.machine.budget
    }

    pub fn name(&self) -> &'static str {
        self.builtin.name
    }

    pub fn has_list(&self) -> bool {
        self.arguments
            .iter()
            .any(|value| matches!(value, Value::List(_)))
    }

    /// What was given for the parameter at this place, as it was given.
    pub fn argument(&self, place: usize) -> Option<&'a Value> {
        self.arguments.get(self.binding[place]? as usize)
    }

    /// Pays for so many placed copies of a shape with so many parts.
    pub fn copies(&mut self, count: usize, parts: u64) -> Result<()> {
        limits::PARTS.check(count.saturating_mul(parts as usize))?;
        self.budget().build_shape(2 * count)
    }

    /// A number, or a vector of several, that took so many operations to work out.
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

    /// The next parameter's argument, if it was given.
    pub fn take<T: Type>(&mut self) -> Result<Option<T::Out>> {
        self.taken += 1;
        let given = self.binding[self.taken - 1].map(|index| index as usize);
        let arguments = self.arguments;
        given
            .map(|index| self.cast::<T>(index, &arguments[index]))
            .transpose()
    }

    /// The unnamed arguments that are left, each with its index.
    pub fn take_rest(&mut self) -> impl Iterator<Item = (usize, &'a Value)> + use<'a> {
        self.taken += 1;
        let first = self.binding[self.taken - 1].map_or(usize::MAX, |index| index as usize);
        let site = self.site;
        let rest = self.arguments.iter().enumerate().skip(first);
        rest.filter(move |(index, _)| site.arguments[*index].name.is_none())
    }

    /// Every named argument: its name and that name's place, itself, and its value.
    pub fn take_named(
        &mut self,
    ) -> impl Iterator<Item = (&'a str, Span, &'a Argument, &'a Value)> + use<'a> {
        self.taken += 1;
        let all = self.site.arguments.iter().zip(self.arguments);
        all.filter_map(|(argument, value)| {
            let (name, span) = argument.name.as_ref()?;
            Some((&**name, *span, argument, value))
        })
    }

    /// Converts `value`, which is or lies in the argument at `index`.
    pub fn cast<T: Type>(&mut self, index: usize, value: &Value) -> Result<T::Out> {
        let argument = &self.site.arguments[index];
        match T::cast(value, argument, self) {
            Some(cast) => cast.map_err(|error| error.at(argument.span).into()),
            None => Err(self.wrong_type(T::EXPECTS, value, argument).into()),
        }
    }

    /// Refuses the argument that is being taken.
    pub fn must<T>(&self, rule: &str, found: impl std::fmt::Display, hint: &str) -> Result<T> {
        let name = &self.form.parameters[self.taken - 1].name;
        let message = format!(
            "`{name}` of `{}` must {rule}, not {found}",
            self.builtin.name
        );
        crate::eval::fail(message, hint)
    }

    pub fn warn(&mut self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        if self.machine.stage.would_warn(Some(span)) {
            let warning = self.machine.traced(warning().at(span));
            self.machine.stage.warn(warning);
        }
    }

    fn wrong_type(&self, expects: &str, value: &Value, argument: &Argument) -> Diagnostic {
        let name = &self.form.parameters[self.taken - 1].name;
        let (function, kind) = (self.builtin.name, value.kind());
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
        let error = error.hint(self.builtin.usage()).at(argument.span);
        with_comma_hint(error, self.site, self.machine.sources)
    }
}

/// A decimal comma makes two arguments of one.
pub fn with_comma_hint(error: Diagnostic, site: &Site, sources: &Sources) -> Diagnostic {
    match has_decimal_comma(sources.snippet(site.span)) {
        true => error.hint(DECIMAL_COMMA_HINT),
        false => error,
    }
}

/// What the body of a built-in may give.
pub trait Output {
    fn into_value(self, call: &mut Call) -> Result<Value>;
}

impl Output for Value {
    fn into_value(self, _: &mut Call) -> Result<Value> {
        Ok(self)
    }
}

impl Output for () {
    fn into_value(self, _: &mut Call) -> Result<Value> {
        Ok(Value::Nothing)
    }
}

impl Output for Shape {
    fn into_value(self, call: &mut Call) -> Result<Value> {
        operators::shape(
            self.made_at(call.machine.users_span(call.site.span)),
            call.budget(),
        )
    }
}

impl<T: Output> Output for Result<T> {
    fn into_value(self, call: &mut Call) -> Result<Value> {
        self?.into_value(call)
    }
}
