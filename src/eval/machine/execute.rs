//! The dispatch loop, and the instructions that need no file of their own.

use std::mem::{replace, take};

use super::definition_table::Definitions;
use super::errors::{NOT_CALLABLE_HINT, not_a_condition};
use super::state::{CallFrame, Machine};
use crate::diagnostic::{Diagnostic, Sources, Span};
use crate::eval::budget::Budget;
use crate::eval::bytecode::{
    Bytecode, CompiledFunction, Instruction, NamePlace, NameReference, Slot, StatementContext,
};
use crate::eval::call::Runtime;
use crate::eval::error::{Result, fail};
use crate::eval::run::{Inputs, Outcome, Param, ParamSite, SideEffects, properties};
use crate::eval::value::{Value, items, operators};
use crate::syntax::ast::BinaryOp;

/// Runs a program from its start. An error ends up in the outcome's diagnostics.
pub fn run(program: &Bytecode, sources: &Sources, inputs: &Inputs) -> Outcome {
    let mut machine = Machine {
        program,
        sources,
        inputs,
        budget: Budget::new(inputs.cancel.clone()),
        effects: SideEffects::default(),
        stack: Vec::with_capacity(256),
        frames: Vec::new(),
        globals: vec![Value::Unset; program.globals],
        definitions: Definitions::default(),
    };
    let main = &program.functions[program.main];
    let entered = machine.enter(main, None, 0);
    let executed = entered.and_then(|()| machine.execute());
    let fault = executed.and_then(|()| machine.finish_definitions()).err();
    let fault = fault.map(|error| machine.with_trace(*error));
    machine.effects.finish(fault, main.spans.last().copied())
}

impl<'p> Machine<'p> {
    /// Runs until the frame that is on top has returned. After an error the frames stay as they
    /// were, for the trace.
    pub(super) fn execute(&mut self) -> Result<()> {
        let floor = self.frames.len();
        while self.frames.len() >= floor {
            let top = self.frames.len() - 1;
            let CallFrame {
                function,
                mut next,
                base,
                ..
            } = self.frames[top];
            let paused = self.resume(function, &mut next, base);
            if let Some(frame) = self.frames.get_mut(top) {
                frame.next = next;
            }
            paused.map_err(|mut error| {
                error.span.get_or_insert(function.spans[next - 1]);
                error
            })?;
        }
        Ok(())
    }

    /// Runs the top frame until it returns or starts another.
    fn resume(
        &mut self,
        function: &'p CompiledFunction,
        next: &mut usize,
        base: usize,
    ) -> Result<()> {
        loop {
            let here = *next;
            *next += 1;
            self.budget.spend(1)?;
            match &function.instructions[here] {
                Instruction::Number(number) => self.stack.push(Value::Number(*number)),
                Instruction::Load(variable) => {
                    if let [NamePlace::Slot(slot), ..] = *variable.places
                        && let Value::Number(number) = *self.slot(slot, base)
                        && !variable.called
                    {
                        self.stack.push(Value::Number(number));
                    } else {
                        self.save_position(*next);
                        let value = self.read(variable, base)?;
                        self.stack.push(value);
                    }
                }
                Instruction::Store(slot) => *self.slot(*slot, base) = self.pop(),
                Instruction::Binary(op) => self.binary(*op)?,
                Instruction::Jump(target) => *next = *target,
                Instruction::JumpUnless(target) => match self.pop() {
                    Value::Bool(true) => {}
                    Value::Bool(false) => *next = *target,
                    other => return not_a_condition(&other),
                },
                Instruction::ShortCircuit(decisive, target) => {
                    if matches!(self.stack.last(), Some(Value::Bool(truth)) if truth == decisive) {
                        *next = *target;
                    }
                }
                Instruction::JumpIfSet(local, target) => {
                    if !matches!(self.stack[base + *local as usize], Value::Unset) {
                        *next = *target;
                    }
                }
                Instruction::Then(target) => match &self.stack[self.stack.len() - 1] {
                    Value::Bool(true) | Value::Condition(_) => {}
                    Value::Bool(false) => {
                        self.stack.push(Value::Nothing);
                        *next = *target;
                    }
                    other => return not_a_condition(other),
                },
                Instruction::Else(target) => {
                    let condition = self.stack.len() - 2;
                    if let Value::Bool(_) = self.stack[condition] {
                        self.stack.swap_remove(condition);
                        *next = *target;
                    }
                }
                Instruction::Loop(state) => {
                    self.stack[base + *state as usize] = Value::Number(self.stack.len() as f64);
                }
                Instruction::Next(state, target) => {
                    if let [_, items, Value::Number(index), ..] =
                        &mut self.stack[base + *state as usize..]
                        && let Some(item) = items.item(replace(index, *index + 1.0))
                    {
                        self.stack.push(item);
                    } else {
                        // Letting go of the list allows it to grow in place again.
                        self.stack[base + *state as usize + 1] = Value::Unset;
                        *next = *target;
                    }
                }
                Instruction::Leave(state, target) => {
                    if let Value::Number(height) = self.stack[base + *state as usize] {
                        self.stack.truncate(height as usize);
                    }
                    *next = *target;
                }
                Instruction::Return => {
                    let result = self.pop();
                    self.stack.truncate(base);
                    self.stack.push(result);
                    self.leave();
                    return Ok(());
                }
                Instruction::CallBuiltin(builtin, site) => {
                    self.save_position(*next);
                    self.call_builtin(builtin, site)?;
                }
                Instruction::Call(site) => {
                    self.save_position(*next);
                    return self.call(site);
                }
                Instruction::Import(file, has_run) => {
                    match replace(self.slot(*has_run, base), Value::Nothing) {
                        Value::Unset => return self.enter(&self.program.functions[*file], None, 0),
                        _ => self.stack.push(Value::Nothing),
                    }
                }
                op @ (Instruction::Define(_)
                | Instruction::Guard
                | Instruction::Settle
                | Instruction::Postpone(_)
                | Instruction::PostponeShapes(_)) => {
                    self.save_position(*next);
                    self.execute_definition(op, function.spans[here])?;
                }
                other => self.compute(other, function.spans[here], base)?,
            }
        }
    }

    /// The instructions that never jump. They stand apart to keep `resume` tight.
    fn compute(&mut self, op: &Instruction, span: Span, base: usize) -> Result<()> {
        let value = match op {
            Instruction::Bool(truth) => Value::Bool(*truth),
            Instruction::Text(text) => Value::text(text.to_string(), &mut self.budget)?,
            Instruction::Vector(count) => {
                let first = self.stack.len() - count;
                let vector = items::vector(&self.stack[first..], &mut self.budget)?;
                self.stack.truncate(first);
                vector
            }
            Instruction::List(count) => {
                let items = self.stack.split_off(self.stack.len() - count);
                Value::list(items, &mut self.budget)?
            }
            Instruction::Closure(index) => {
                let captures = self.program.functions[*index].captures.iter();
                let captured = captures.map(|each| self.find(each, base).unwrap_or_default());
                Value::closure(*index, captured.collect(), &mut self.budget)?
            }
            Instruction::Unary(op) => operators::unary(*op, &self.pop(), &mut self.budget)?,
            Instruction::Square => operators::square(self.pop(), &mut self.budget)?,
            Instruction::Field(name) => items::field(&self.pop(), name, &mut self.budget)?,
            Instruction::Index => {
                let index = self.pop();
                self.budget.spend(4)?;
                items::index(&self.pop(), &index)?
            }
            Instruction::Select => match [self.pop(), self.pop(), self.pop()] {
                [otherwise, then, Value::Condition(test)] => {
                    operators::select(&test, [&then, &otherwise], &mut self.budget)?
                }
                [otherwise, ..] => otherwise,
            },
            Instruction::Param(site) => self.param(site)?,
            Instruction::Property(name, kind) => {
                let default = self.pop();
                self.budget
                    .spend(32 + name.len() + self.effects.sampling.properties.len())?;
                return properties::declare(&mut self.effects.sampling, name, *kind, &default);
            }
            Instruction::Accumulate(slot, pluses) => return self.accumulate(*slot, pluses, base),
            Instruction::Items(state) => return self.take_items(base + *state as usize),
            Instruction::Statement(usage) => {
                let value = self.pop();
                return self.end_statement(&value, *usage, span);
            }
            _ => Value::Nothing,
        };
        self.stack.push(value);
        Ok(())
    }

    #[inline(always)]
    fn binary(&mut self, op: BinaryOp) -> Result<()> {
        if let [.., Value::Number(a), Value::Number(b)] = self.stack[..]
            && let Some(result) = operators::on_numbers(op, a, b)
        {
            if matches!(op, BinaryOp::Power | BinaryOp::Remainder) {
                self.budget.spend(6)?;
            }
            // Numbers own nothing, so there is no need to run their destructors.
            std::mem::forget((self.stack.pop(), self.stack.pop()));
            self.stack.push(result);
            return Ok(());
        }
        let (right, left) = (self.pop(), self.pop());
        self.budget.spend(4)?;
        let result = operators::binary(op, left, &right, &mut self.budget)?;
        self.stack.push(result);
        Ok(())
    }

    fn accumulate(&mut self, slot: Slot, pluses: &[Span], base: usize) -> Result<()> {
        *self.slot(slot, base) = Value::Unset;
        let first = self.stack.len() - pluses.len() - 1;
        let mut total = take(&mut self.stack[first]);
        for (term, plus) in self.stack[first + 1..].iter().zip(pluses) {
            self.budget.spend(3)?;
            total = match (total, term) {
                (Value::Number(a), Value::Number(b)) if (a + b).is_finite() => Value::Number(a + b),
                (total, _) => operators::binary(BinaryOp::Add, total, term, &mut self.budget)
                    .map_err(|error| error.at(*plus))?,
            };
        }
        self.stack.truncate(first);
        *self.slot(slot, base) = total;
        Ok(())
    }

    /// Starts a `for` loop, whose state lies at this index of the stack.
    fn take_items(&mut self, state: usize) -> Result<()> {
        let items = self.pop();
        if items.count().is_none() {
            let message = format!("cannot loop over {}", items.kind());
            return fail(message, "`for` takes a list, or a range such as `0..10`");
        }
        self.stack[state + 1] = items;
        self.stack[state + 2] = Value::Number(0.0);
        Ok(())
    }

    /// The value in the first of a name's places that holds one. The search stops at a definition,
    /// which `read` then works out.
    fn find(&mut self, variable: &NameReference, base: usize) -> Option<Value> {
        for place in &variable.places {
            let closure = || self.frames.last()?.closure.as_ref();
            let value = match *place {
                NamePlace::Slot(Slot::Global(global))
                    if self.means_definition(global, variable) =>
                {
                    break;
                }
                NamePlace::Slot(slot) => self.slot(slot, base).clone(),
                NamePlace::Captured(index) => closure()?.captured[index].clone(),
                NamePlace::Own => Value::Function(closure()?.clone()),
                NamePlace::Builtin(id) => Value::Builtin(id),
                NamePlace::Constant(constant) => (constant.value)(self),
            };
            if value.is_function() || !(variable.called || matches!(value, Value::Unset)) {
                return Some(value);
            }
        }
        None
    }

    /// The value of a name, or the error that says why it has none.
    fn read(&mut self, variable: &NameReference, base: usize) -> Result<Value> {
        self.budget.spend(2)?;
        if let Some(value) = self.find(variable, base) {
            return Ok(value);
        }
        if let Some(global) = self.defined_place(variable) {
            return self.evaluate(global);
        }
        let name = &variable.name;
        let uncalled = NameReference {
            name: String::new(),
            called: false,
            places: variable.places.clone(),
        };
        match self.find(&uncalled, base) {
            Some(value) => fail(
                format!("`{name}` is {}, not a function", value.kind()),
                NOT_CALLABLE_HINT,
            ),
            None => fail(
                format!("`{name}` has no value yet"),
                "its assignment comes later, or is in a branch that did not run",
            ),
        }
    }

    /// Shows the value of an expression that is a statement of its own, or warns that it is unused.
    pub(super) fn end_statement(
        &mut self,
        value: &Value,
        usage: StatementContext,
        span: Span,
    ) -> Result<()> {
        if matches!(value, Value::Nothing) {
            return Ok(());
        }
        self.budget
            .spend(4 * value.total() + self.effects.outcome.diagnostics.len())?;
        value.flatten(&mut |item| {
            let hint = match item {
                Value::Shape(shape) if usage.shows => return self.effects.show(shape),
                Value::Shape(_) => "in a function, return the shape or call `show(shape)`",
                Value::Condition(_) => "`solid(condition)` makes a shape of it",
                Value::Formula(_) => "`sdf(formula)` or `solid(formula < 0)` makes a shape of it",
                Value::Object(_) => return Ok(()),
                _ if usage.is_call => return Ok(()),
                Value::Builtin(_) | Value::Function(_) | Value::Derivative(_) => {
                    "call it, with brackets"
                }
                _ => "assign or print it; to go on from the line above, end that with the operator",
            };
            if self.effects.would_warn(Some(span)) {
                let message = format!("this is {}, and nothing uses it", item.kind());
                self.effects
                    .warn(Diagnostic::warning(message).at(span).hint(hint));
            }
            Ok(())
        })
    }

    fn param(&mut self, site: &ParamSite) -> Result<Value> {
        let step = site.step.map(|span| (self.pop(), span));
        let range = site.range.map(|span| (self.pop(), span));
        let mut param = Param::declare(site, &self.pop(), range, step)?;
        if self.effects.import_depth > 0 {
            return Ok(param.default.to_value());
        }
        let given = self.inputs.params.get(&site.name);
        if let Some(warning) = given.and_then(|given| param.set(*given)) {
            self.effects.warn(warning);
        }
        let value = param.value.to_value();
        self.effects.outcome.params.push(param);
        Ok(value)
    }
}
