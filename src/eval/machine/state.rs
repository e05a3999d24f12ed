//! The state of the machine during one run.

use std::rc::Rc;

use super::definition_table::Definitions;
use crate::diagnostic::Sources;
use crate::eval::budget::Budget;
use crate::eval::bytecode::{Bytecode, CompiledFunction, Slot};
use crate::eval::run::{Inputs, SideEffects};
use crate::eval::value::{Closure, Value};

/// `'p` is the life of the program, and of all else that the run only reads.
pub struct Machine<'p> {
    pub program: &'p Bytecode,
    pub sources: &'p Sources,
    pub inputs: &'p Inputs,
    pub budget: Budget,
    pub effects: SideEffects,
    pub stack: Vec<Value>,
    pub frames: Vec<CallFrame<'p>>,
    pub globals: Vec<Value>,
    pub definitions: Definitions,
}

/// One call in progress.
pub struct CallFrame<'p> {
    pub function: &'p CompiledFunction,
    /// Nothing for the top level of a file.
    pub closure: Option<Rc<Closure>>,
    /// The index of the next instruction. While the frame runs, the dispatch loop keeps that in a
    /// local, and this is up to date only after `save_position`.
    pub next: usize,
    /// Where its locals start on the stack.
    pub base: usize,
}

impl Machine<'_> {
    #[inline(always)]
    pub fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    #[inline(always)]
    pub fn slot(&mut self, slot: Slot, base: usize) -> &mut Value {
        match slot {
            Slot::Local(index) => &mut self.stack[base + index as usize],
            Slot::Global(index) => &mut self.globals[index as usize],
        }
    }
}
