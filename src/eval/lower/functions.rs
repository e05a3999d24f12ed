//! Lowers whole files and functions. The top level of a file becomes a function too.

use rustc_hash::FxHashMap;

use super::scope::{Scope, TopLevel};
use super::state::{FileLowering, LoweredFile};
use crate::diagnostic::{Diagnostic, Sources};
use crate::eval::bytecode::{Bytecode, Instruction, Slot};
use crate::eval::call::{Need, Parameter};
use crate::eval::load::Module;
use crate::syntax::ast::{self, StmtKind};

/// Adds to `errors`, which holds those of parsing. The program may run only if there are none.
pub fn lower(modules: &[Module], sources: &Sources, errors: &mut Vec<Diagnostic>) -> Bytecode {
    let mut program = Bytecode::default();
    let mut finished = Vec::new();
    let parsed_cleanly = !errors.iter().any(Diagnostic::is_error);
    for module in modules {
        let lowering = FileLowering {
            program: &mut program,
            errors,
            sources,
            module,
            parsed_cleanly,
            finished: &finished,
            top: TopLevel::default(),
            scope: Scope::default(),
            outer: Vec::new(),
            depth: 0,
        };
        finished.push(lowering.file());
    }
    program
}

impl<'a> FileLowering<'a, '_> {
    fn file(mut self) -> LoweredFile<'a> {
        let statements = &self.module.parsed.statements;
        let functions = self.declare_top_level(statements);
        // Functions exist from the start, so that their order does not matter.
        let mut hoisted = FxHashMap::default();
        for (name, function) in functions {
            let index = self.function(Some(name), function, false);
            hoisted.insert(name.span, index);
        }
        let definitions = statements
            .iter()
            .filter_map(|statement| match &statement.kind {
                StmtKind::Function(name, _) => Some(name),
                _ => None,
            });
        // Where a name is defined twice, the first holds until the second is reached.
        for name in definitions.rev() {
            self.define(name, hoisted[&name.span]);
        }
        for statement in statements {
            match &statement.kind {
                StmtKind::Function(name, _) => self.define(name, hoisted[&name.span]),
                StmtKind::Import(import) => self.import(import, statement.span),
                StmtKind::Param(param) => self.param(param),
                _ => self.statement(statement),
            }
        }
        self.emit(Instruction::Nothing, self.module.span);
        self.emit(Instruction::Return, self.module.span);
        let has_run = self.new_global();
        self.program.main = self.program.functions.len();
        self.program.functions.push(self.scope.function);
        LoweredFile {
            module: self.module,
            top: self.top,
            function: self.program.main,
            has_run,
        }
    }

    fn define(&mut self, name: &ast::Name, function: usize) {
        self.emit(Instruction::Closure(function), name.span);
        self.emit(
            Instruction::Store(self.top.functions[&*name.text]),
            name.span,
        );
    }

    /// Lowers a function, and gives its index in the bytecode. One at the top level reads globals
    /// as they are when it is called; any other `captures` values when it is made.
    pub fn function(
        &mut self,
        name: Option<&'a ast::Name>,
        definition: &'a ast::Function,
        captures: bool,
    ) -> usize {
        let mut scope = Scope {
            own_name: name.filter(|_| captures).map(|name| &*name.text),
            captures,
            ..Scope::default()
        };
        scope.function.name = Some(name.map_or("fn", |name| &name.text).to_owned());
        self.outer.push(std::mem::replace(&mut self.scope, scope));

        for (name, default) in &definition.parameters {
            let slot = Slot::Local(self.new_locals(1));
            if self.scope.variables.insert(&name.text, slot).is_some() {
                let message = format!("there are two parameters called `{}`", name.text);
                self.report(Diagnostic::error(message).at(name.span).hint("rename one"));
            }
            let written =
                |default: &ast::Expr| format!("{:.40}", self.sources.snippet(default.span));
            self.scope.function.parameters.push(Parameter {
                name: name.text.clone().into(),
                expects: "any value",
                need: default.as_ref().map_or(Need::Required, |_| Need::Optional),
                default: default.as_ref().map(|default| written(default).into()),
                accepts: |_| true,
            });
        }
        for (local, (name, default)) in (0..).zip(&definition.parameters) {
            if let Some(default) = default {
                let skip = self.emit(Instruction::JumpIfSet(local, 0), name.span);
                self.expression(default);
                self.emit(Instruction::Store(Slot::Local(local)), name.span);
                self.patch_jump(skip);
            }
        }
        self.declare_assigned(&definition.body);
        let last = definition.body.last();
        let span = last.map_or(self.module.span, |last| last.span);
        self.block_value(&definition.body, span);
        self.emit(Instruction::Return, span);

        let outer = self.outer.pop().unwrap_or_default();
        let scope = std::mem::replace(&mut self.scope, outer);
        self.program.functions.push(scope.function);
        self.program.functions.len() - 1
    }
}
