//! Lowers statements.

use super::scope::Loop;
use super::state::FileLowering;
use crate::diagnostic::{Diagnostic, Span};
use crate::eval::bytecode::{Instruction, Slot, StatementContext};
use crate::eval::run::ParamSite;
use crate::host::stack::deep;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, If, Import, Name, Param, Stmt, StmtKind};

impl<'a> FileLowering<'a, '_> {
    /// Leaves the value of the last expression on the stack.
    pub fn block_value(&mut self, statements: &'a [Stmt], span: Span) {
        match statements {
            [
                rest @ ..,
                Stmt {
                    kind: StmtKind::Expr(last),
                    ..
                },
            ] => {
                self.block(rest);
                self.expression(last);
            }
            _ => {
                self.block(statements);
                self.emit(Instruction::Nothing, span);
            }
        }
    }

    pub fn statement(&mut self, statement: &'a Stmt) {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Expr(expr) => self.expression_statement(expr),
            StmtKind::Assign(name, op, value) => {
                match op {
                    None => self.assign(name, value),
                    Some(op) => self.update(name, *op, value, span),
                }
                self.settle(span);
            }
            StmtKind::Define(..) | StmtKind::When(..) if self.in_function() => {
                let error = Diagnostic::error("`is` and `when` cannot stand inside a function");
                self.report(error.at(span).hint("move it to the top level of the file"));
            }
            StmtKind::Define(name, value) => self.definition(name, value),
            StmtKind::When(condition, action) => self.guard(condition, action),
            StmtKind::Function(name, function) => {
                let index = deep(|| self.function(Some(name), function, true));
                self.emit(Instruction::Closure(index), name.span);
                self.store(name);
            }
            StmtKind::While(condition, body) => {
                let each = self.start_while(condition);
                self.repeat(each, body, condition.span);
            }
            StmtKind::For(name, items, body) => {
                let each = self.start_for(name, items);
                self.repeat(each, body, items.span);
            }
            StmtKind::Break => self.leave("break", span),
            StmtKind::Continue => self.leave("continue", span),
            StmtKind::Return(_) if !self.in_function() => {
                let error = Diagnostic::error("`return` is outside any function").at(span);
                self.report(error.hint("a shape on a line of its own is shown"));
            }
            StmtKind::Return(value) => {
                match value {
                    Some(value) => self.expression(value),
                    None => drop(self.emit(Instruction::Nothing, span)),
                }
                self.emit(Instruction::Return, span);
            }
            StmtKind::Property(property) => {
                self.expression(&property.default);
                self.emit(
                    Instruction::Property(property.name.text.as_str().into(), property.kind),
                    span,
                );
            }
            StmtKind::Import(_) | StmtKind::Param(_) => {
                let error = Diagnostic::error("`import` and `param` cannot stand inside a block");
                self.report(error.at(span).hint("move it to the top level of the file"));
            }
        }
    }

    pub fn import(&mut self, import: &Import, span: Span) {
        if let Some(&index) = self.module.imports.get(&import.path) {
            let file = &self.finished[index];
            self.emit(Instruction::Import(file.function, file.has_run), span);
            let (shows, is_call) = (false, true);
            self.emit(
                Instruction::Statement(StatementContext { shows, is_call }),
                span,
            );
        }
    }

    pub fn param(&mut self, param: &'a Param) {
        let Name { text, span } = &param.name;
        if !self.top.params.insert(text) {
            let error = Diagnostic::error(format!("there are two params called `{text}`"));
            self.report(error.at(*span).hint("rename one"));
        }
        for part in [&param.default]
            .into_iter()
            .chain(&param.range)
            .chain(&param.step)
        {
            self.expression(part);
        }
        let site = ParamSite {
            name: text.clone(),
            default: param.default.span,
            range: param.range.as_ref().map(|range| range.span),
            step: param.step.as_ref().map(|step| step.span),
        };
        self.emit(Instruction::Param(Box::new(site)), *span);
        self.store(&param.name);
        self.settle(*span);
    }

    /// An `if` that runs one branch. `branch` lowers each, the missing `else` as an empty one.
    pub fn branches(&mut self, choice: &'a If, branch: impl Fn(&mut Self, &'a [Stmt])) {
        let mut exits = Vec::new();
        for (condition, body) in &choice.arms {
            self.expression(condition);
            let skip = self.emit(Instruction::JumpUnless(0), condition.span);
            branch(self, body);
            exits.push(self.emit(Instruction::Jump(0), condition.span));
            self.patch_jump(skip);
        }
        branch(self, choice.otherwise.as_deref().unwrap_or_default());
        exits.into_iter().for_each(|exit| self.patch_jump(exit));
    }

    pub fn block(&mut self, statements: &'a [Stmt]) {
        deep(|| statements.iter().for_each(|each| self.statement(each)));
    }

    fn expression_statement(&mut self, expr: &'a Expr) {
        if let ExprKind::If(choice) = &expr.kind {
            return self.branches(choice, Self::block);
        }
        let usage = StatementContext {
            shows: !self.in_function(),
            is_call: matches!(expr.kind, ExprKind::Call(..) | ExprKind::Method(..)),
        };
        if usage.shows && self.postpone(expr, usage) {
            return;
        }
        self.expression(expr);
        self.emit(Instruction::Statement(usage), expr.span);
    }

    fn store(&mut self, name: &'a Name) {
        let slot = self.assignable(&name.text);
        self.emit(Instruction::Store(slot), name.span);
    }

    /// `a = a + b + …` becomes one `Accumulate`, so that appending to a list does not copy it.
    fn assign(&mut self, name: &'a Name, value: &'a Expr) {
        let mut terms = Vec::new();
        let mut first = value;
        while let ExprKind::Binary(BinaryOp::Add, plus, sides) = &first.kind {
            terms.push((*plus, &sides[1]));
            first = &sides[0];
        }
        if terms.is_empty() || !matches!(&first.kind, ExprKind::Name(read) if *read == name.text) {
            self.expression(value);
            return self.store(name);
        }
        self.expression(first);
        terms
            .iter()
            .rev()
            .for_each(|(_, term)| self.expression(term));
        let slot = self.assignable(&name.text);
        let pluses = terms.iter().rev().map(|(plus, _)| *plus).collect();
        self.emit(Instruction::Accumulate(slot, pluses), value.span);
    }

    /// `name += value` and the like.
    fn update(&mut self, name: &'a Name, op: BinaryOp, value: &'a Expr, span: Span) {
        let variable = self.variable(&name.text, name.span, false);
        let is_known = !variable.places.is_empty();
        self.emit(Instruction::Load(Box::new(variable)), name.span);
        self.expression(value);
        match self.own_slot(&name.text) {
            Some(slot) if op == BinaryOp::Add => {
                self.emit(Instruction::Accumulate(slot, Box::new([span])), span);
            }
            Some(slot) => {
                self.emit(Instruction::Binary(op), span);
                self.emit(Instruction::Store(slot), span);
            }
            None if is_known => {
                let (text, symbol) = (&name.text, op.symbol());
                let hint = match self.in_function() {
                    true => "it is not this function's own: return the new value".into(),
                    false => format!("`{text} = {text} {symbol} …` makes a variable of that name"),
                };
                let error = Diagnostic::error(format!("`{text}` cannot be changed here"));
                self.report(error.at(name.span).hint(hint));
            }
            None => {}
        }
    }

    fn start_while(&mut self, condition: &'a Expr) -> Loop<'a> {
        let state = self.new_locals(1);
        let start = self.emit(Instruction::Loop(state), condition.span) + 1;
        self.expression(condition);
        Loop {
            variable: None,
            state,
            start,
            breaks: vec![self.emit(Instruction::JumpUnless(0), condition.span)],
        }
    }

    fn start_for(&mut self, name: &'a Name, items: &'a Expr) -> Loop<'a> {
        let state = self.new_locals(3);
        let slot = Slot::Local(self.new_locals(1));
        self.expression(items);
        self.emit(Instruction::Items(state), items.span);
        self.emit(Instruction::Loop(state), items.span);
        let start = self.emit(Instruction::Next(state, 0), items.span);
        self.emit(Instruction::Store(slot), name.span);
        Loop {
            variable: Some((&name.text, slot)),
            state,
            start,
            breaks: vec![start],
        }
    }

    /// Lowers the body of a loop that has been started, and ends the loop.
    fn repeat(&mut self, each: Loop<'a>, body: &'a [Stmt], span: Span) {
        let start = each.start;
        self.scope.loops.push(each);
        self.block(body);
        self.emit(Instruction::Jump(start), span);
        for exit in self
            .scope
            .loops
            .pop()
            .into_iter()
            .flat_map(|done| done.breaks)
        {
            self.patch_jump(exit);
        }
    }

    fn leave(&mut self, word: &str, span: Span) {
        let here = self.scope.function.instructions.len();
        let Some(innermost) = self.scope.loops.last_mut() else {
            let error = Diagnostic::error(format!("`{word}` is outside any loop")).at(span);
            return self.report(error.hint("it belongs in a `for` or a `while`"));
        };
        if word == "break" {
            innermost.breaks.push(here);
        }
        let op = Instruction::Leave(innermost.state, innermost.start);
        self.emit(op, span);
    }
}
