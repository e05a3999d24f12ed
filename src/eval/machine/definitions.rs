//! Definitions, which are worked out when they are read, and guarded actions.
//!
//! A global is defined while it has a relation and holds no value, so an assignment ends a
//! definition at no cost to scripts that have none.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::mem::{replace, take};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, not_a_condition};
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::eval::Result;
use crate::eval::code::{Function, Op, Place, Slot, Usage, Variable};
use crate::eval::value::Value;

#[derive(Default)]
pub struct Definitions {
    relations: FxHashMap<u32, Delayed>,
    /// For each global, those whose relations read it, now or earlier.
    readers: FxHashMap<u32, FxHashSet<u32>>,
    /// Those being worked out, outermost first.
    open: Vec<u32>,
    /// Nothing can be assigned while a definition is worked out, so these hold until it is.
    known: FxHashMap<u32, Option<Value>>,
    guards: Vec<Guard>,
    settling: bool,
    postponed: Vec<(Delayed, Usage)>,
}

/// A function with no parameters, and the text that it stands for.
#[derive(Clone)]
struct Delayed {
    function: Value,
    span: Span,
}

struct Guard {
    condition: Delayed,
    action: Value,
    held: bool,
}

impl Definitions {
    /// A short look at what reads a global mostly saves the search of all that it reads.
    fn may_read_itself(&self, global: u32) -> bool {
        const PATIENCE: usize = 32;
        let (mut pending, mut visits) = (vec![global], 0);
        while let Some(next) = pending.pop() {
            for &reader in self.readers.get(&next).into_iter().flatten() {
                visits += 1;
                if reader == global || visits > PATIENCE {
                    return true;
                }
                pending.push(reader);
            }
        }
        false
    }
}

impl<'p> Machine<'p> {
    pub(super) fn relate(&mut self, op: &Op, span: Span) -> Result<()> {
        if let Op::Settle = op {
            return self.settle();
        }
        let function = self.pop();
        let delayed = Delayed { function, span };
        match *op {
            Op::Define(global) => return self.define(global, delayed),
            Op::Guard => {
                let function = self.pop();
                self.definitions.guards.push(Guard {
                    condition: Delayed { function, span },
                    action: delayed.function,
                    held: false,
                });
            }
            Op::PostponeShapes(usage) => {
                let mut has_shape = !self.is_ready(&delayed)?;
                if !has_shape {
                    let value = self.force(&delayed)?;
                    self.budget.spend(value.total())?;
                    value.flatten(&mut |item| {
                        has_shape |= matches!(item, Value::Shape(_));
                        Ok(())
                    })?;
                }
                if has_shape {
                    self.postpone(delayed, usage);
                }
            }
            Op::Postpone(usage) => self.postpone(delayed, usage),
            _ => {}
        }
        Ok(())
    }

    /// Whether a use of a name means this global's definition. A call does only if that is
    /// written as a function, so that `box is box(1)` is no cycle.
    pub(super) fn answers(&self, global: u32, variable: &Variable) -> bool {
        self.relation(global).is_some_and(|relation| {
            let ops = self.code(&relation.function).map(|code| &code.ops[..]);
            !variable.called || matches!(ops, Some([Op::Closure(_), Op::Return]))
        })
    }

    pub(super) fn defined_place(&self, variable: &Variable) -> Option<u32> {
        globals(variable).find(|&global| self.relation(global).is_some())
    }

    pub(super) fn evaluate(&mut self, global: u32) -> Result<Value> {
        let state = &mut self.definitions;
        match state.known.get(&global) {
            Some(Some(value)) => return Ok(value.clone()),
            Some(None) => {
                let ring = state.open.iter().copied().skip_while(|&at| at != global);
                let ring: Vec<_> = ring.collect();
                return Err(self.cycle(&ring));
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
    pub(super) fn conclude(&mut self) -> Result<()> {
        for (delayed, usage) in take(&mut self.definitions.postponed) {
            let value = self.force(&delayed)?;
            let shown = (self.stage).statement(&value, usage, delayed.span, &mut self.budget);
            shown.map_err(|error| error.at(delayed.span))?;
        }
        let defined: Vec<_> = self.definitions.relations.keys().copied().collect();
        for global in defined {
            if let Some(code) = self.relation(global).and_then(|it| self.code(&it.function)) {
                let names = self.names_read(code)?;
                let name = code.name.clone().unwrap_or_default();
                self.stage.outcome.relations.insert(name, names);
            }
        }
        Ok(())
    }

    fn define(&mut self, global: u32, relation: Delayed) -> Result<()> {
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
        let readers = self.reach(global, reads)?;
        let Some(&last) = readers.get(&global) else {
            return Ok(());
        };
        let back = |at: &u32| (*at != global).then(|| readers[at]);
        let mut ring: Vec<_> = std::iter::successors(Some(last), back).collect();
        ring.reverse();
        Err(self.cycle(&ring))
    }

    /// Each global that `reads` lead to through definitions, with the one that reads it.
    fn reach(&mut self, start: u32, reads: Vec<u32>) -> Result<FxHashMap<u32, u32>> {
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
    fn is_ready(&mut self, delayed: &Delayed) -> Result<bool> {
        let reached = self.reach(u32::MAX, self.reads(delayed))?;
        Ok(reached.into_keys().all(|global| {
            !matches!(self.globals[global as usize], Value::Unset)
                || self.relation(global).is_some()
        }))
    }

    fn settle(&mut self) -> Result<()> {
        // An action is one change, whatever it assigns on the way.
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

    /// The first guard that has turned true. All that are false may then turn true again.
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

    fn postpone(&mut self, delayed: Delayed, usage: Usage) {
        if self.stage.imports_running == 0 {
            self.definitions.postponed.push((delayed, usage));
        }
    }

    fn force(&mut self, delayed: &Delayed) -> Result<Value> {
        (self.apply(&delayed.function, &[], delayed.span)).map_err(|mut error| {
            error.span.get_or_insert(delayed.span);
            error
        })
    }

    fn relation(&self, global: u32) -> Option<&Delayed> {
        let is_unset = matches!(self.globals[global as usize], Value::Unset);
        is_unset.then(|| self.definitions.relations.get(&global))?
    }

    fn code(&self, function: &Value) -> Option<&'p Function> {
        match function {
            Value::Function(closure) => Some(&self.program.functions[closure.function]),
            _ => None,
        }
    }

    /// The variables that an expression itself names.
    fn reads(&self, delayed: &Delayed) -> Vec<u32> {
        let ops = self.code(&delayed.function).into_iter();
        let read = |op: &Op| match op {
            Op::Load(variable) if !variable.called => globals(variable).next(),
            _ => None,
        };
        ops.flat_map(|code| &code.ops).filter_map(read).collect()
    }

    /// The top-level names that a function reads, with those of the functions that it uses.
    fn names_read(&mut self, start: &'p Function) -> Result<BTreeSet<String>> {
        let mut names = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(code) = pending.pop() {
            self.budget.spend(code.ops.len())?;
            for op in &code.ops {
                match op {
                    Op::Closure(inner) => pending.push(&self.program.functions[*inner]),
                    Op::Load(variable)
                        if !matches!(variable.places[..], [Place::Slot(Slot::Local(_)), ..]) =>
                    {
                        let used = globals(variable).filter_map(|at| {
                            let code = self.code(&self.globals[at as usize]);
                            (code.is_some() || !variable.called || self.answers(at, variable))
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

    fn cycle(&self, ring: &[u32]) -> Box<Diagnostic> {
        let name = |global: &u32| {
            let code = self.code(&self.definitions.relations[global].function);
            code.and_then(|code| code.name.as_deref()).unwrap_or("")
        };
        let names: Vec<_> = ring.iter().chain(ring.first()).map(name).collect();
        let message = format!(
            "these definitions form a cycle: {:.2000}",
            names.join(" → ")
        );
        let hint = "give one of them a value with `=`";
        Diagnostic::error(message).hint(hint).into()
    }
}

fn globals(variable: &Variable) -> impl Iterator<Item = u32> {
    variable.places.iter().filter_map(|place| match place {
        Place::Slot(Slot::Global(global)) => Some(*global),
        _ => None,
    })
}
