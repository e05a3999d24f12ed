//! Entering and leaving functions.

use std::mem::take;
use std::rc::Rc;

use smallvec::SmallVec;

use super::errors::NOT_CALLABLE_HINT;
use super::state::{CallFrame, Machine};
use crate::diagnostic::limits;
use crate::eval::budget::cost;
use crate::eval::builtins;
use crate::eval::bytecode::CompiledFunction;
use crate::eval::call::{Builtin, CallSite, signature_text, symbolic, with_comma_hint};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Closure, Derivative, Value};

impl<'p> Machine<'p> {
    /// Stores the running frame's next instruction, for traces that are taken during a call.
    #[inline(always)]
    pub(super) fn save_position(&mut self, next: usize) {
        if let Some(frame) = self.frames.last_mut() {
            frame.next = next;
        }
    }

    /// Starts a frame for a script's function, or runs a built-in to its end.
    pub(super) fn call(&mut self, site: &CallSite) -> Result<()> {
        let closure = match self.pop() {
            Value::Function(closure) => closure,
            Value::Builtin(id) => return self.call_builtin(builtins::by_id(id), site),
            Value::Derivative(derivative) => return self.call_derivative(&derivative, site),
            other => return fail(format!("cannot call {}", other.kind()), NOT_CALLABLE_HINT),
        };
        let function = &self.program.functions[closure.function];
        if site.has_names || site.arguments.len() != function.parameters.len() {
            self.arrange(site, function)?;
        }
        self.enter(function, Some(closure), function.parameters.len())
    }

    pub(super) fn call_builtin(&mut self, builtin: &Builtin, site: &CallSite) -> Result<()> {
        self.budget
            .spend(cost::BUILTIN + 2 * site.arguments.len())?;
        let arguments = self.take_arguments(site);
        let result = builtin.call(self, site, &arguments)?;
        self.stack.push(result);
        Ok(())
    }

    /// Pushes a frame. The top `given` values of the stack become its first locals.
    pub(super) fn enter(
        &mut self,
        function: &'p CompiledFunction,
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
            self.effects.import_depth += 1;
        }
        let next = 0;
        self.frames.push(CallFrame {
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
            self.effects.import_depth -= 1;
        }
    }

    fn call_derivative(&mut self, derivative: &Derivative, site: &CallSite) -> Result<()> {
        if site.has_names {
            return fail(
                "a derivative takes no named arguments",
                "give them in order",
            );
        }
        let arguments = self.take_arguments(site);
        let result = symbolic::call_derivative(derivative, self, &arguments, site.span)?;
        self.stack.push(result);
        Ok(())
    }

    fn take_arguments(&mut self, site: &CallSite) -> SmallVec<[Value; 4]> {
        let first = self.stack.len() - site.arguments.len();
        self.stack.drain(first..).collect()
    }

    /// Puts the arguments in the order of the parameters, with gaps for those left out.
    fn arrange(&mut self, site: &CallSite, function: &CompiledFunction) -> Result<()> {
        let parameters = &function.parameters;
        self.budget
            .spend(cost::BUILTIN + site.arguments.len() * parameters.len())?;
        let binding = site.bind(parameters).map_err(|mismatch| {
            let name = function.name.as_deref().unwrap_or_default();
            let error = site.explain(mismatch, name, parameters);
            let error = error.hint(format!(
                "it is called as `{}`",
                signature_text(name, parameters)
            ));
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
