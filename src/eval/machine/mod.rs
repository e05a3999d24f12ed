//! Runs a program. Scripts' calls use its own stacks, so no recursion of theirs can overflow ours.

mod calls;
mod definitions;
mod stage;

use std::mem::{replace, take};
use std::rc::Rc;

use super::assets::Assets;
use super::budget::Budget;
use super::code::{Function, Op, ParamSite, Place, Program, Slot, Variable};
use super::value::{Closure, Value};
use super::{Inputs, Outcome, Param, Result, fail, items, operators};
use crate::diagnostic::{Diagnostic, Sources, Span};
use crate::syntax::ast::BinaryOp;
use definitions::Definitions;
pub use stage::{SHOWS_NOTHING, Stage};

pub fn run(program: &Program, sources: &Sources, inputs: &Inputs) -> Outcome {
    let mut machine = Machine {
        program,
        sources,
        inputs,
        budget: Budget::new(inputs.cancel.clone()),
        stage: Stage::default(),
        stack: Vec::with_capacity(256),
        frames: Vec::new(),
        globals: vec![Value::Unset; program.globals],
        definitions: Definitions::default(),
    };
    let main = &program.functions[program.main];
    let entered = machine.enter(main, None, 0);
    let executed = entered.and_then(|()| machine.execute());
    let fault = executed.and_then(|()| machine.conclude()).err();
    let fault = fault.map(|error| machine.traced(*error));
    machine.stage.finish(fault, main.spans.last().copied())
}

pub struct Machine<'p> {
    program: &'p Program,
    pub sources: &'p Sources,
    pub inputs: &'p Inputs,
    pub budget: Budget,
    pub stage: Stage,
    stack: Vec<Value>,
    frames: Vec<Frame<'p>>,
    globals: Vec<Value>,
    definitions: Definitions,
}

/// One call in progress.
struct Frame<'p> {
    function: &'p Function,
    closure: Option<Rc<Closure>>,
    /// The next instruction. While the frame is running, `execute` holds the true value.
    next: usize,
    /// Where its locals start on the stack.
    base: usize,
}

impl<'p> Machine<'p> {
    pub fn assets(&self) -> &'p Assets {
        &self.program.assets
    }

    /// Runs until the frame that is on top has returned. After an error the frames stay as they
    /// were, for the trace.
    fn execute(&mut self) -> Result<()> {
        let floor = self.frames.len();
        while self.frames.len() >= floor {
            let top = self.frames.len() - 1;
            let Frame {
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
    fn resume(&mut self, function: &'p Function, next: &mut usize, base: usize) -> Result<()> {
        loop {
            let here = *next;
            *next += 1;
            self.budget.spend(1)?;
            match &function.ops[here] {
                Op::Number(number) => self.stack.push(Value::Number(*number)),
                Op::Load(variable) => {
                    if let [Place::Slot(slot), ..] = *variable.places
                        && let Value::Number(number) = *self.slot(slot, base)
                        && !variable.called
                    {
                        self.stack.push(Value::Number(number));
                    } else {
                        self.mark(*next);
                        let value = self.read(variable, base)?;
                        self.stack.push(value);
                    }
                }
                Op::Store(slot) => *self.slot(*slot, base) = self.pop(),
                Op::Binary(op) => self.binary(*op)?,
                Op::Jump(target) => *next = *target,
                Op::JumpUnless(target) => match self.pop() {
                    Value::Bool(true) => {}
                    Value::Bool(false) => *next = *target,
                    other => return not_a_condition(&other),
                },
                Op::ShortCircuit(decisive, target) => {
                    if matches!(self.stack.last(), Some(Value::Bool(truth)) if truth == decisive) {
                        *next = *target;
                    }
                }
                Op::JumpIfSet(local, target) => {
                    if !matches!(self.stack[base + *local as usize], Value::Unset) {
                        *next = *target;
                    }
                }
                Op::Then(target) => match &self.stack[self.stack.len() - 1] {
                    Value::Bool(true) | Value::Condition(_) => {}
                    Value::Bool(false) => {
                        self.stack.push(Value::Nothing);
                        *next = *target;
                    }
                    other => return not_a_condition(other),
                },
                Op::Else(target) => {
                    let condition = self.stack.len() - 2;
                    if let Value::Bool(_) = self.stack[condition] {
                        self.stack.swap_remove(condition);
                        *next = *target;
                    }
                }
                Op::Loop(state) => {
                    self.stack[base + *state as usize] = Value::Number(self.stack.len() as f64);
                }
                Op::Next(state, target) => {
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
                Op::Leave(state, target) => {
                    if let Value::Number(height) = self.stack[base + *state as usize] {
                        self.stack.truncate(height as usize);
                    }
                    *next = *target;
                }
                Op::Return => {
                    let result = self.pop();
                    self.stack.truncate(base);
                    self.stack.push(result);
                    self.leave();
                    return Ok(());
                }
                Op::CallBuiltin(builtin, site) => {
                    self.mark(*next);
                    self.call_builtin(builtin, site)?;
                }
                Op::Call(site) => {
                    self.mark(*next);
                    return self.call(site);
                }
                Op::Import(file, has_run) => {
                    match replace(self.slot(*has_run, base), Value::Nothing) {
                        Value::Unset => return self.enter(&self.program.functions[*file], None, 0),
                        _ => self.stack.push(Value::Nothing),
                    }
                }
                op @ (Op::Define(_)
                | Op::Guard
                | Op::Settle
                | Op::Postpone(_)
                | Op::PostponeShapes(_)) => {
                    self.mark(*next);
                    self.relate(op, function.spans[here])?;
                }
                other => self.compute(other, function.spans[here], base)?,
            }
        }
    }

    /// The instructions that never jump. They stand apart to keep `resume` tight.
    fn compute(&mut self, op: &Op, span: Span, base: usize) -> Result<()> {
        let value = match op {
            Op::Bool(truth) => Value::Bool(*truth),
            Op::Text(text) => Value::text(text.to_string(), &mut self.budget)?,
            Op::Vector(count) => {
                let first = self.stack.len() - count;
                let vector = items::vector(&self.stack[first..], &mut self.budget)?;
                self.stack.truncate(first);
                vector
            }
            Op::List(count) => {
                let items = self.stack.split_off(self.stack.len() - count);
                Value::list(items, &mut self.budget)?
            }
            Op::Closure(index) => {
                let captures = self.program.functions[*index].captures.iter();
                let captured = captures.map(|each| self.find(each, base).unwrap_or_default());
                Value::closure(*index, captured.collect(), &mut self.budget)?
            }
            Op::Unary(op) => operators::unary(*op, &self.pop(), &mut self.budget)?,
            Op::Square => operators::square(self.pop(), &mut self.budget)?,
            Op::Field(name) => items::field(&self.pop(), name, &mut self.budget)?,
            Op::Index => {
                let index = self.pop();
                self.budget.spend(4)?;
                items::index(&self.pop(), &index)?
            }
            Op::Select => match [self.pop(), self.pop(), self.pop()] {
                [otherwise, then, Value::Condition(test)] => {
                    operators::select(&test, [&then, &otherwise], &mut self.budget)?
                }
                [otherwise, ..] => otherwise,
            },
            Op::Param(site) => self.param(site)?,
            Op::Property(name, kind) => {
                let default = self.pop();
                self.budget
                    .spend(32 + name.len() + self.stage.sampling.properties.len())?;
                return super::properties::declare(&mut self.stage.sampling, name, *kind, &default);
            }
            Op::Accumulate(slot, pluses) => return self.accumulate(*slot, pluses, base),
            Op::Items(state) => return self.take_items(base + *state as usize),
            Op::Statement(usage) => {
                let value = self.pop();
                return self.stage.statement(&value, *usage, span, &mut self.budget);
            }
            _ => Value::Nothing,
        };
        self.stack.push(value);
        Ok(())
    }

    #[inline(always)]
    fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    #[inline(always)]
    fn slot(&mut self, slot: Slot, base: usize) -> &mut Value {
        match slot {
            Slot::Local(index) => &mut self.stack[base + index as usize],
            Slot::Global(index) => &mut self.globals[index as usize],
        }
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

    fn find(&mut self, variable: &Variable, base: usize) -> Option<Value> {
        for place in &variable.places {
            let closure = || self.frames.last()?.closure.as_ref();
            let value = match *place {
                Place::Slot(Slot::Global(global)) if self.answers(global, variable) => break,
                Place::Slot(slot) => self.slot(slot, base).clone(),
                Place::Captured(index) => closure()?.captured[index].clone(),
                Place::Own => Value::Function(closure()?.clone()),
                Place::Builtin(builtin) => Value::Builtin(builtin),
                Place::Constant(constant) => constant.value(self),
            };
            if value.is_function() || !(variable.called || matches!(value, Value::Unset)) {
                return Some(value);
            }
        }
        None
    }

    fn read(&mut self, variable: &Variable, base: usize) -> Result<Value> {
        self.budget.spend(2)?;
        if let Some(value) = self.find(variable, base) {
            return Ok(value);
        }
        if let Some(global) = self.defined_place(variable) {
            return self.evaluate(global);
        }
        let name = &variable.name;
        let uncalled = Variable {
            name: String::new(),
            called: false,
            places: variable.places.clone(),
        };
        match self.find(&uncalled, base) {
            Some(value) => fail(
                format!("`{name}` is {}, not a function", value.kind()),
                calls::NOT_CALLABLE_HINT,
            ),
            None => fail(
                format!("`{name}` has no value yet"),
                "its assignment comes later, or is in a branch that did not run",
            ),
        }
    }

    fn param(&mut self, site: &ParamSite) -> Result<Value> {
        let step = site.step.map(|span| (self.pop(), span));
        let range = site.range.map(|span| (self.pop(), span));
        let mut param = Param::declare(site, &self.pop(), range, step)?;
        if self.stage.imports_running > 0 {
            return Ok(param.default.to_value());
        }
        let given = self.inputs.params.get(&site.name);
        if let Some(warning) = given.and_then(|given| param.set(*given)) {
            self.stage.warn(warning);
        }
        let value = param.value.to_value();
        self.stage.outcome.params.push(param);
        Ok(value)
    }
}

#[cold]
fn not_a_condition(value: &Value) -> Result<()> {
    let error = match value {
        Value::Condition(_) => Diagnostic::error("this condition depends on position").hint(
            "only `a = if c { b } else { d }`, with one expression in each branch, can test that",
        ),
        other => Diagnostic::error(format!("expected a boolean, found {}", other.kind()))
            .hint("compare it with something, as in `n != 0`"),
    };
    Err(error.into())
}
