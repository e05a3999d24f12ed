//! Definitions (`is`), which are worked out whenever they are read, and guarded actions (`when`).
//!
//! A global is defined while it has an entry in `relations` and holds no value. So an assignment
//! ends a definition with no extra work, and scripts that have none pay nothing.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::mem::{replace, take};

use rustc_hash::FxHashMap;

use super::definition_table::{Guard, Thunk};
use super::errors::not_a_condition;
use super::state::Machine;
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::eval::bytecode::{
    CompiledFunction, Instruction, NamePlace, NameReference, Slot, StatementContext,
};
use crate::eval::call::Runtime;
use crate::eval::error::Result;
use crate::eval::value::Value;

impl<'p> Machine<'p> {
    /// Runs one of the instructions that `is` and `when` are lowered to.
    pub(super) fn execute_definition(&mut self, op: &Instruction, span: Span) -> Result<()> {
        if let Instruction::Settle = op {
            return self.settle();
        }
        let function = self.pop();
        let thunk = Thunk { function, span };
        match *op {
            Instruction::Define(global) => return self.define(global, thunk),
            Instruction::Guard => {
                let function = self.pop();
                self.definitions.guards.push(Guard {
                    condition: Thunk { function, span },
                    action: thunk.function,
                    held: false,
                });
            }
            Instruction::PostponeShapes(usage) => {
                let mut has_shape = !self.is_ready(&thunk)?;
                if !has_shape {
                    let value = self.force(&thunk)?;
                    self.budget.spend(value.total())?;
                    value.flatten(&mut |item| {
                        has_shape |= matches!(item, Value::Shape(_));
                        Ok(())
                    })?;
                }
                if has_shape {
                    self.postpone(thunk, usage);
                }
            }
            Instruction::Postpone(usage) => self.postpone(thunk, usage),
            _ => {}
        }
        Ok(())
    }

    /// Whether a use of a name means this global's definition. A call does only if that is
    /// written as a function, so that `box is box(1)` is no cycle.
    pub(super) fn means_definition(&self, global: u32, variable: &NameReference) -> bool {
        self.relation(global).is_some_and(|relation| {
            let instructions = self
                .code(&relation.function)
                .map(|code| &code.instructions[..]);
            !variable.called
                || matches!(
                    instructions,
                    Some([Instruction::Closure(_), Instruction::Return])
                )
        })
    }

    /// The first of a name's globals that has a definition in force.
    pub(super) fn defined_place(&self, variable: &NameReference) -> Option<u32> {
        globals(variable).find(|&global| self.relation(global).is_some())
    }

    /// Works out a defined global.
    pub(super) fn evaluate(&mut self, global: u32) -> Result<Value> {
        let state = &mut self.definitions;
        match state.known.get(&global) {
            Some(Some(value)) => return Ok(value.clone()),
            Some(None) => {
                let cycle = state.open.iter().copied().skip_while(|&at| at != global);
                let cycle: Vec<_> = cycle.collect();
                return Err(self.cycle_error(&cycle));
            }
            None => {}
        }
        state.known.insert(global, None);
        state.open.push(global);
        let relation = state.relations[&global].clone();
        // A built-in may go on after a failure, so the state is tidied either way.
        let value = self.force(&relation);
        let state = &mut self.definitions;
        state.open.pop();
        match &value {
            _ if state.open.is_empty() => state.known = FxHashMap::default(),
            Ok(value) => drop(state.known.insert(global, Some(value.clone()))),
            Err(_) => drop(state.known.remove(&global)),
        }
        value
    }

    /// Shows what was postponed, and notes the definitions that hold in the end.
    pub(super) fn finish_definitions(&mut self) -> Result<()> {
        for (thunk, usage) in take(&mut self.definitions.postponed) {
            let value = self.force(&thunk)?;
            let shown = self.end_statement(&value, usage, thunk.span);
            shown.map_err(|error| error.at(thunk.span))?;
        }
        let defined: Vec<_> = self.definitions.relations.keys().copied().collect();
        for global in defined {
            if let Some(code) = self.relation(global).and_then(|it| self.code(&it.function)) {
                let names = self.names_read(code)?;
                let name = code.name.clone().unwrap_or_default();
                self.effects.outcome.relations.insert(name, names);
            }
        }
        Ok(())
    }

    /// Records a definition, and refuses it if it closes a cycle.
    fn define(&mut self, global: u32, relation: Thunk) -> Result<()> {
        let reads = self.reads(&relation);
        self.budget.spend(8 + reads.len())?;
        self.globals[global as usize] = Value::Unset;
        self.definitions.relations.insert(global, relation);
        for &read in &reads {
            self.definitions
                .readers
                .entry(read)
                .or_default()
                .insert(global);
        }
        if !self.definitions.may_read_itself(global) {
            return Ok(());
        }
        let readers = self.transitive_reads(global, reads)?;
        let Some(&last) = readers.get(&global) else {
            return Ok(());
        };
        let back = |at: &u32| (*at != global).then(|| readers[at]);
        let mut cycle: Vec<_> = std::iter::successors(Some(last), back).collect();
        cycle.reverse();
        Err(self.cycle_error(&cycle))
    }

    /// Each global that `reads` lead to through definitions, with the one that reads it.
    fn transitive_reads(&mut self, start: u32, reads: Vec<u32>) -> Result<FxHashMap<u32, u32>> {
        let mut readers = FxHashMap::default();
        let mut pending: Vec<_> = reads.into_iter().map(|read| (read, start)).collect();
        while let Some((global, reader)) = pending.pop() {
            self.budget.spend(8)?;
            if let Entry::Vacant(entry) = readers.entry(global) {
                entry.insert(reader);
                let further = self.relation(global).map(|relation| self.reads(relation));
                pending.extend(further.into_iter().flatten().map(|read| (read, global)));
            }
        }
        Ok(readers)
    }

    /// Whether all that an expression names has a value by now.
    fn is_ready(&mut self, thunk: &Thunk) -> Result<bool> {
        let reached = self.transitive_reads(u32::MAX, self.reads(thunk))?;
        Ok(reached.into_keys().all(|global| {
            !matches!(self.globals[global as usize], Value::Unset)
                || self.relation(global).is_some()
        }))
    }

    /// Runs the actions whose conditions have turned true, until there are none.
    fn settle(&mut self) -> Result<()> {
        // An action counts as one change, so the assignments within it start no others.
        if replace(&mut self.definitions.settling, true) {
            return Ok(());
        }
        let mut count = 0;
        while let Some(index) = self.next_action()? {
            let guard = &self.definitions.guards[index];
            let (action, span) = (guard.action.clone(), guard.condition.span);
            count += 1;
            (limits::ACTIONS.check(count)).map_err(|error| error.at(span))?;
            self.apply(&action, &[], span)?;
        }
        self.definitions.settling = false;
        Ok(())
    }

    /// The first guard whose condition has turned true. It also re-arms those that are false.
    fn next_action(&mut self) -> Result<Option<usize>> {
        let mut due = None;
        for index in 0..self.definitions.guards.len() {
            let condition = self.definitions.guards[index].condition.clone();
            let holds = self.is_ready(&condition)?
                && match self.force(&condition)? {
                    Value::Bool(truth) => truth,
                    other => {
                        not_a_condition(&other).map_err(|error| error.at(condition.span))?;
                        false
                    }
                };
            let held = &mut self.definitions.guards[index].held;
            if holds && !*held && due.is_none() {
                (*held, due) = (true, Some(index));
            }
            *held &= holds;
        }
        Ok(due)
    }

    fn postpone(&mut self, thunk: Thunk, usage: StatementContext) {
        if self.effects.import_depth == 0 {
            self.definitions.postponed.push((thunk, usage));
        }
    }

    /// Calls a thunk.
    fn force(&mut self, thunk: &Thunk) -> Result<Value> {
        (self.apply(&thunk.function, &[], thunk.span)).map_err(|mut error| {
            error.span.get_or_insert(thunk.span);
            error
        })
    }

    /// A global's definition, if one is in force.
    fn relation(&self, global: u32) -> Option<&Thunk> {
        let is_unset = matches!(self.globals[global as usize], Value::Unset);
        is_unset.then(|| self.definitions.relations.get(&global))?
    }

    fn code(&self, function: &Value) -> Option<&'p CompiledFunction> {
        match function {
            Value::Function(closure) => Some(&self.program.functions[closure.function]),
            _ => None,
        }
    }

    /// The globals that a thunk reads directly, and not through the functions that it calls.
    fn reads(&self, thunk: &Thunk) -> Vec<u32> {
        let instructions = self.code(&thunk.function).into_iter();
        let read = |op: &Instruction| match op {
            Instruction::Load(variable) if !variable.called => globals(variable).next(),
            _ => None,
        };
        instructions
            .flat_map(|code| &code.instructions)
            .filter_map(read)
            .collect()
    }

    /// The top-level names that a function reads, with those of the functions that it uses.
    fn names_read(&mut self, start: &'p CompiledFunction) -> Result<BTreeSet<String>> {
        let mut names = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(code) = pending.pop() {
            self.budget.spend(code.instructions.len())?;
            for op in &code.instructions {
                match op {
                    Instruction::Closure(inner) => pending.push(&self.program.functions[*inner]),
                    Instruction::Load(variable)
                        if !matches!(
                            variable.places[..],
                            [NamePlace::Slot(Slot::Local(_)), ..]
                        ) =>
                    {
                        let used = globals(variable).filter_map(|at| {
                            let code = self.code(&self.globals[at as usize]);
                            (code.is_some()
                                || !variable.called
                                || self.means_definition(at, variable))
                            .then_some(code)
                        });
                        let used: Vec<_> = used.collect();
                        if !used.is_empty() && names.insert(variable.name.clone()) {
                            pending.extend(used.into_iter().flatten());
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(names)
    }

    fn cycle_error(&self, cycle: &[u32]) -> Box<Diagnostic> {
        let name = |global: &u32| {
            let code = self.code(&self.definitions.relations[global].function);
            code.and_then(|code| code.name.as_deref()).unwrap_or("")
        };
        let names: Vec<_> = cycle.iter().chain(cycle.first()).map(name).collect();
        let message = format!(
            "these definitions form a cycle: {:.2000}",
            names.join(" → ")
        );
        let hint = "give one of them a value with `=`";
        Diagnostic::error(message).hint(hint).into()
    }
}

fn globals(variable: &NameReference) -> impl Iterator<Item = u32> {
    variable.places.iter().filter_map(|place| match place {
        NamePlace::Slot(Slot::Global(global)) => Some(*global),
        _ => None,
    })
}
