//! What the machine does for built-ins: calls back into the script, and stack traces.

use super::state::Machine;
use crate::diagnostic::{Diagnostic, Sources, Span, TracePoint};
use crate::eval::budget::{Budget, cost};
use crate::eval::builtins;
use crate::eval::call::{ArgumentSite, CallSite, Runtime};
use crate::eval::error::Result;
use crate::eval::load::Assets;
use crate::eval::run::SideEffects;
use crate::eval::value::Value;
use crate::host::stack::deep;

impl Runtime for Machine<'_> {
    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn effects(&mut self) -> &mut SideEffects {
        &mut self.effects
    }

    fn sources(&self) -> &Sources {
        self.sources
    }

    fn assets(&self) -> &Assets {
        &self.program.assets
    }

    fn read_time(&mut self) -> f64 {
        self.effects.outcome.uses_time = true;
        self.inputs.time
    }

    fn apply(&mut self, function: &Value, arguments: &[Value], span: Span) -> Result<Value> {
        let argument = |_| ArgumentSite {
            name: None,
            span,
            is_literal: false,
        };
        let site = CallSite {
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

    fn attempt(&mut self, work: &mut dyn FnMut(&mut dyn Runtime) -> Result<()>) {
        let (frames, stack) = (self.frames.len(), self.stack.len());
        let prints = self.effects.outcome.prints.len();
        if work(self).is_err() {
            self.frames.truncate(frames);
            self.stack.truncate(stack);
            self.effects.outcome.prints.truncate(prints);
        }
    }

    fn parameter_index(&self, function: &Value, name: &str) -> Option<usize> {
        let parameters = match function {
            Value::Function(closure) => &self.program.functions[closure.function].parameters[..],
            Value::Builtin(id) => builtins::by_id(*id).forms.first()?.parameters,
            _ => return None,
        };
        parameters.iter().position(|its| its.name == name)
    }

    fn span_outside_prelude(&self, span: Span) -> Span {
        let callers = self.frames.iter().rev().skip(1);
        let calls = callers.map(|frame| frame.function.spans[frame.next - 1]);
        let mut spans = std::iter::once(span).chain(calls);
        spans
            .find(|&span| !self.sources.is_prelude(span))
            .unwrap_or(span)
    }

    fn with_trace(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        // Keeps an error short enough to read.
        const MAX_TRACE_POINTS: usize = 12;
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
                distinct.truncate(MAX_TRACE_POINTS - 1);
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
}
