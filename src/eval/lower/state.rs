//! The state of lowering one file, and the means to emit instructions and errors.

use super::scope::{Scope, TopLevel};
use crate::diagnostic::{Diagnostic, Sources, Span, limits};
use crate::eval::bytecode::{Bytecode, Instruction, Slot};
use crate::eval::load::Module;

/// The state of lowering one file.
pub struct FileLowering<'a, 'w> {
    pub program: &'w mut Bytecode,
    pub errors: &'w mut Vec<Diagnostic>,
    pub sources: &'a Sources,
    pub module: &'a Module,
    /// If not, recovery may have dropped arguments, so calls are not checked.
    pub parsed_cleanly: bool,
    /// The files lowered so far, by their index in the list of modules.
    pub finished: &'w [LoweredFile<'a>],
    pub top: TopLevel<'a>,
    pub scope: Scope<'a>,
    /// The functions around `scope`. The first is the file's top level.
    pub outer: Vec<Scope<'a>>,
    /// How many expressions lie around the present one.
    pub depth: usize,
}

/// What an importer needs to know of a file.
pub struct LoweredFile<'a> {
    pub module: &'a Module,
    pub top: TopLevel<'a>,
    pub function: usize,
    /// A global that is set once the file's top level has run.
    pub has_run: Slot,
}

impl FileLowering<'_, '_> {
    /// Appends an instruction to the present function, and gives its index.
    pub fn emit(&mut self, op: Instruction, span: Span) -> usize {
        self.scope.function.instructions.push(op);
        self.scope.function.spans.push(span);
        self.scope.function.instructions.len() - 1
    }

    /// Makes an earlier jump go to whatever is emitted next.
    pub fn patch_jump(&mut self, jump: usize) {
        let instructions = &mut self.scope.function.instructions;
        let here = instructions.len();
        if let Instruction::Jump(target)
        | Instruction::JumpUnless(target)
        | Instruction::ShortCircuit(_, target)
        | Instruction::JumpIfSet(_, target)
        | Instruction::Then(target)
        | Instruction::Else(target)
        | Instruction::Next(_, target)
        | Instruction::Leave(_, target) = &mut instructions[jump]
        {
            *target = here;
        }
    }

    /// Reserves so many locals in a row, and gives the first.
    pub fn new_locals(&mut self, count: usize) -> u32 {
        self.scope.function.locals += count;
        (self.scope.function.locals - count) as u32
    }

    pub fn new_global(&mut self) -> Slot {
        self.program.globals += 1;
        Slot::Global(self.program.globals as u32 - 1)
    }

    pub fn in_function(&self) -> bool {
        !self.outer.is_empty()
    }

    pub fn has_room_for_errors(&self) -> bool {
        self.errors.len() <= limits::DIAGNOSTICS.max
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.has_room_for_errors() {
            self.errors.push(error);
        }
    }
}
