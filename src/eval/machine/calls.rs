//! Entering and leaving functions, and telling how an error was reached.

use std::mem::take;
use std::rc::Rc;

use smallvec::SmallVec;

use super::{Frame, Machine};
use crate::diagnostic::{Diagnostic, Span, TracePoint, limits};
use crate::eval::budget::cost;
use crate::eval::builtins::{Builtin, with_comma_hint};
use crate::eval::calculus::Derivative;
use crate::eval::code::Function;
use crate::eval::signature::{Argument, Site, written};
use crate::eval::value::{Closure, Value};
use crate::eval::{Result, fail};
use crate::host::stack::deep;

pub const NOT_CALLABLE_HINT: &str = "to multiply, write `*`; to take an item, write `[index]`";

impl<'p> Machine<'p> {
    /// Calls a script's function on behalf of the built-in that is called at `span`.
    pub fn apply(&mut self, function: &Value, arguments: &[Value], span: Span) -> Result<Value> {
        let argument = |_| Argument {
            name: None,
            span,
            is_literal: false,
        };
        let site = Site {
            span,
            arguments: arguments.iter().map(argument).collect(),
            has_names: false,
        };
        self.budget.spend(2 * cost::CALL)?;
        self.stack.extend_from_slice(arguments);
        self.stack.push(function.clone());
        let depth = self.frames.len();
        deep(|| {
            self.call(&site)?;
            if self.frames.len() > depth {
                self.execute()
            } else {
                Ok(())
            }
        })?;
        Ok(self.pop())
    }

    /// Runs `work`. If it fails, the calls that it started are given up, with what they printed.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let (frames, stack) = (self.frames.len(), self.stack.len());
        let prints = self.stage.outcome.prints.len();
        let result = work(self).ok();
        if result.is_none() {
            self.frames.truncate(frames);
            self.stack.truncate(stack);
            self.stage.outcome.prints.truncate(prints);
        }
        result
    }

    /// The place of a function's parameter.
    pub fn parameter(&self, function: &Value, name: &str) -> Option<usize> {
        let parameters = match function {
            Value::Function(closure) => &self.program.functions[closure.function].parameters[..],
            Value::Builtin(builtin) => builtin.forms.first()?.parameters,
            _ => return None,
        };
        parameters.iter().position(|its| its.name == name)
    }

    /// `span`, or if that is in a notation's prelude, the user's call that led there.
    pub fn users_span(&self, span: Span) -> Span {
        let callers = self.frames.iter().rev().skip(1);
        let calls = callers.map(|frame| frame.function.spans[frame.next - 1]);
        let mut spans = std::iter::once(span).chain(calls);
        spans
            .find(|&span| !self.sources.is_prelude(span))
            .unwrap_or(span)
    }

    /// Adds the calls that are in progress. A recursion is told once.
    pub fn traced(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        const MOST: usize = 12;
        let steps = self.frames.windows(2).rev().map(|pair| {
            let (caller, callee) = (&pair[0], &pair[1]);
            (
                callee.function.name.as_deref(),
                caller.function.spans[caller.next - 1],
            )
        });
        let mut distinct: Vec<((Option<&str>, Span), usize)> = Vec::new();
        for step in steps {
            if let Some((_, count)) = distinct.iter_mut().find(|(seen, _)| *seen == step) {
                *count += 1;
            } else {
                // The outermost call always stays.
                distinct.truncate(MOST - 1);
                distinct.push((step, 1));
            }
        }
        let point = |((name, span), count)| {
            let what = match (name, count) {
                (None, _) => "in the import".into(),
                (Some(name), 1) => format!("in the call of `{name}`"),
                (Some(name), count) => format!("in {count} calls of `{name}`"),
            };
            TracePoint { what, span }
        };
        diagnostic.trace = distinct.into_iter().map(point).collect();
        diagnostic
    }

    /// Notes how far the running frame is, for traces that are taken during a call.
    #[inline(always)]
    pub(super) fn mark(&mut self, next: usize) {
        if let Some(frame) = self.frames.last_mut() {
            frame.next = next;
        }
    }

    /// Starts a frame for a script's function, or runs a built-in to its end.
    pub(super) fn call(&mut self, site: &Site) -> Result<()> {
        let closure = match self.pop() {
            Value::Function(closure) => closure,
            Value::Builtin(builtin) => return self.call_builtin(builtin, site),
            Value::Derivative(derivative) => return self.call_derivative(&derivative, site),
            other => return fail(format!("cannot call {}", other.kind()), NOT_CALLABLE_HINT),
        };
        let function = &self.program.functions[closure.function];
        if site.has_names || site.arguments.len() != function.parameters.len() {
            self.arrange(site, function)?;
        }
        self.enter(function, Some(closure), function.parameters.len())
    }

    pub(super) fn call_builtin(&mut self, builtin: &Builtin, site: &Site) -> Result<()> {
        self.budget
            .spend(cost::BUILTIN + 2 * site.arguments.len())?;
        let arguments = self.take_arguments(site);
        let result = builtin.call(self, site, &arguments)?;
        self.stack.push(result);
        Ok(())
    }

    /// The top `given` values of the stack become the first locals.
    pub(super) fn enter(
        &mut self,
        function: &'p Function,
        closure: Option<Rc<Closure>>,
        given: usize,
    ) -> Result<()> {
        let base = self.stack.len() - given;
        limits::CALL_DEPTH.check(self.frames.len())?;
        self.budget.spend(cost::CALL + function.locals)?;
        // The stack may have room for twice what it holds.
        self.budget
            .afford(2 * size_of::<Value>() * (base + function.locals))?;
        self.stack
            .resize_with(base + function.locals, Value::default);
        if closure.is_none() && !self.frames.is_empty() {
            self.stage.imports_running += 1;
        }
        let next = 0;
        self.frames.push(Frame {
            function,
            closure,
            next,
            base,
        });
        Ok(())
    }

    pub(super) fn leave(&mut self) {
        let left = self.frames.pop();
        if left.is_some_and(|frame| frame.closure.is_none()) && !self.frames.is_empty() {
            self.stage.imports_running -= 1;
        }
    }

    fn call_derivative(&mut self, derivative: &Derivative, site: &Site) -> Result<()> {
        if site.has_names {
            return fail(
                "a derivative takes no named arguments",
                "give them in order",
            );
        }
        let arguments = self.take_arguments(site);
        let result = derivative.call(self, &arguments, site.span)?;
        self.stack.push(result);
        Ok(())
    }

    fn take_arguments(&mut self, site: &Site) -> SmallVec<[Value; 4]> {
        let first = self.stack.len() - site.arguments.len();
        self.stack.drain(first..).collect()
    }

    /// Puts the arguments in the order of the parameters, with gaps for those left out.
    fn arrange(&mut self, site: &Site, function: &Function) -> Result<()> {
        let parameters = &function.parameters;
        self.budget
            .spend(cost::BUILTIN + site.arguments.len() * parameters.len())?;
        let binding = site.bind(parameters).map_err(|misfit| {
            let name = function.name.as_deref().unwrap_or_default();
            let error = site.explain(misfit, name, parameters);
            let error = error.hint(format!("it is called as `{}`", written(name, parameters)));
            with_comma_hint(error, site, self.sources)
        })?;
        let mut arguments = self.take_arguments(site);
        let value = |given: Option<u32>| given.map(|index| take(&mut arguments[index as usize]));
        self.stack.extend(
            binding
                .into_iter()
                .map(value)
                .map(Option::unwrap_or_default),
        );
        Ok(())
    }
}
