//! Syntax trees to code. It finds the faults that need no run: unknown names, misplaced
//! statements, and calls of built-ins with the wrong arguments.

mod definitions;
mod expressions;
mod names;
mod statements;
mod synonyms;

use rustc_hash::FxHashMap;

use super::code::{Function, Op, Program, Slot, Target};
use super::files::Module;
use super::signature::{Need, Parameter};
use crate::diagnostic::{Diagnostic, Sources, Span, limits};
use crate::syntax::ast::{self, StmtKind};
use names::TopLevel;

/// Adds to `errors`, which holds those of parsing. The program may run only if there are none.
pub fn lower(modules: &[Module], sources: &Sources, errors: &mut Vec<Diagnostic>) -> Program {
    let mut program = Program::default();
    let mut finished = Vec::new();
    let parsed_cleanly = !errors.iter().any(Diagnostic::is_error);
    for module in modules {
        let lowering = Lowering {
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

/// The work on one file.
struct Lowering<'a, 'w> {
    program: &'w mut Program,
    errors: &'w mut Vec<Diagnostic>,
    sources: &'a Sources,
    module: &'a Module,
    /// If not, calls may have lost arguments.
    parsed_cleanly: bool,
    finished: &'w [Finished<'a>],
    top: TopLevel<'a>,
    scope: Scope<'a>,
    /// The functions around `scope`. The first is the file's top level.
    outer: Vec<Scope<'a>>,
    depth: usize,
}

/// What an importer needs to know of a file.
struct Finished<'a> {
    module: &'a Module,
    top: TopLevel<'a>,
    function: usize,
    has_run: Slot,
}

/// A function that is being written.
#[derive(Default)]
struct Scope<'a> {
    function: Function,
    /// Empty at the top level, where variables are global.
    variables: FxHashMap<&'a str, Slot>,
    loops: Vec<Loop<'a>>,
    /// The name by which an inner function calls itself.
    own_name: Option<&'a str>,
    /// Whether it keeps the values of outer variables from when it is made.
    captures: bool,
    /// Indices into the function's captures, by name and by whether that is called.
    captured: FxHashMap<(&'a str, bool), usize>,
}

struct Loop<'a> {
    /// The variable of a `for`, which is known only inside it.
    variable: Option<(&'a str, Slot)>,
    state: u32,
    start: Target,
    breaks: Vec<usize>,
}

impl<'a> Lowering<'a, '_> {
    fn file(mut self) -> Finished<'a> {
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
        self.emit(Op::Nothing, self.module.span);
        self.emit(Op::Return, self.module.span);
        let has_run = self.new_global();
        self.program.main = self.program.functions.len();
        self.program.functions.push(self.scope.function);
        Finished {
            module: self.module,
            top: self.top,
            function: self.program.main,
            has_run,
        }
    }

    fn define(&mut self, name: &ast::Name, function: usize) {
        self.emit(Op::Closure(function), name.span);
        self.emit(Op::Store(self.top.functions[&*name.text]), name.span);
    }

    /// Gives the function's index in the program.
    fn function(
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
                let skip = self.emit(Op::JumpIfSet(local, 0), name.span);
                self.expression(default);
                self.emit(Op::Store(Slot::Local(local)), name.span);
                self.land(skip);
            }
        }
        self.declare_assigned(&definition.body);
        let last = definition.body.last();
        let span = last.map_or(self.module.span, |last| last.span);
        self.block_value(&definition.body, span);
        self.emit(Op::Return, span);

        let outer = self.outer.pop().unwrap_or_default();
        let scope = std::mem::replace(&mut self.scope, outer);
        self.program.functions.push(scope.function);
        self.program.functions.len() - 1
    }

    fn emit(&mut self, op: Op, span: Span) -> usize {
        self.scope.function.ops.push(op);
        self.scope.function.spans.push(span);
        self.scope.function.ops.len() - 1
    }

    /// Makes an earlier jump go to whatever is emitted next.
    fn land(&mut self, jump: usize) {
        let ops = &mut self.scope.function.ops;
        let here = ops.len();
        if let Op::Jump(target)
        | Op::JumpUnless(target)
        | Op::ShortCircuit(_, target)
        | Op::JumpIfSet(_, target)
        | Op::Then(target)
        | Op::Else(target)
        | Op::Next(_, target)
        | Op::Leave(_, target) = &mut ops[jump]
        {
            *target = here;
        }
    }

    fn new_locals(&mut self, count: usize) -> u32 {
        self.scope.function.locals += count;
        (self.scope.function.locals - count) as u32
    }

    fn new_global(&mut self) -> Slot {
        self.program.globals += 1;
        Slot::Global(self.program.globals as u32 - 1)
    }

    fn in_function(&self) -> bool {
        !self.outer.is_empty()
    }

    fn has_room_for_errors(&self) -> bool {
        self.errors.len() <= limits::DIAGNOSTICS.max
    }

    fn report(&mut self, error: Diagnostic) {
        if self.has_room_for_errors() {
            self.errors.push(error);
        }
    }
}
