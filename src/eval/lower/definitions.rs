//! Lowers `is` and `when`. Their expressions become thunks: functions with no parameters, which the
//! machine calls when it needs their values.

use std::mem::{replace, take};

use super::names::builtin_place;
use super::scope::Scope;
use super::state::FileLowering;
use crate::diagnostic::Span;
use crate::eval::bytecode::{Instruction, Slot, StatementContext};
use crate::syntax::ast::{Expr, ExprKind, Name, Stmt};

impl<'a> FileLowering<'a, '_> {
    pub fn definition(&mut self, name: &'a Name, value: &'a Expr) {
        let slot = self.assignable(&name.text);
        self.thunk(&name.text, value, false);
        if let Slot::Global(global) = slot {
            self.emit(Instruction::Define(global), name.span);
        }
        self.settle(name.span);
    }

    /// `when condition { action }`
    pub fn guard(&mut self, condition: &'a Expr, action: &'a [Stmt]) {
        let span = condition.span;
        self.top.has_guards = true;
        self.thunk("when", condition, false);
        // With no scope around it, the action assigns and shows as the top level does.
        let around = take(&mut self.scope);
        self.block(action);
        self.emit(Instruction::Nothing, span);
        self.close("when", around, span);
        self.emit(Instruction::Guard, span);
        self.settle(span);
    }

    /// Emits a check of the `when` conditions. It must follow whatever may have changed one.
    pub fn settle(&mut self, span: Span) {
        if self.top.has_guards && !self.in_function() {
            self.emit(Instruction::Settle, span);
        }
    }

    /// Lowers a statement that names a definition, so that it shows the value which that has at the
    /// end of the run. Gives `false`, and emits nothing, for any other statement.
    pub fn postpone(&mut self, expr: &'a Expr, usage: StatementContext) -> bool {
        if self.top.defined.is_empty() || !self.names_definition(expr) {
            return false;
        }
        let callee = match &expr.kind {
            ExprKind::Call(callee, _) if let ExprKind::Name(name) = &callee.kind => Some(name),
            ExprKind::Method(member, _) => Some(&member.name.text),
            _ => None,
        };
        let is_own =
            |name: &str| self.top.functions.contains_key(name) || builtin_place(name).is_none();
        let op = match callee.map(String::as_str) {
            Some(name) if is_own(name) => Instruction::PostponeShapes(usage),
            Some("print" | "assert") => return false,
            _ => Instruction::Postpone(usage),
        };
        self.thunk("show", expr, true);
        self.emit(op, expr.span);
        true
    }

    fn names_definition(&self, expr: &Expr) -> bool {
        let mut found = false;
        expr.walk(&mut |part| {
            found |=
                matches!(&part.kind, ExprKind::Name(name) if self.top.defined.contains(&**name));
        });
        found
    }

    /// Leaves a function on the stack that gives the expression's value.
    fn thunk(&mut self, name: &str, value: &'a Expr, captures: bool) {
        let inner = Scope {
            captures,
            ..Scope::default()
        };
        self.outer.push(replace(&mut self.scope, inner));
        self.expression(value);
        let around = self.outer.pop().unwrap_or_default();
        self.close(name, around, value.span);
    }

    /// Ends the function that is being written, and makes it a value in the scope `around`.
    fn close(&mut self, name: &str, around: Scope<'a>, span: Span) {
        self.emit(Instruction::Return, span);
        let mut function = replace(&mut self.scope, around).function;
        function.name = Some(name.to_owned());
        self.program.functions.push(function);
        self.emit(Instruction::Closure(self.program.functions.len() - 1), span);
    }
}
