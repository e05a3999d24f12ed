//! `is` and `when`. Their expressions become functions, which the machine calls when it must.

use std::mem::{replace, take};

use super::{Lowering, Scope};
use crate::diagnostic::Span;
use crate::eval::builtins;
use crate::eval::code::{Op, Slot, Usage};
use crate::syntax::ast::{Expr, ExprKind, Name, Stmt};

impl<'a> Lowering<'a, '_> {
    pub fn definition(&mut self, name: &'a Name, value: &'a Expr) {
        let slot = self.assignable(&name.text);
        self.delayed(&name.text, value, false);
        if let Slot::Global(global) = slot {
            self.emit(Op::Define(global), name.span);
        }
        self.settle(name.span);
    }

    pub fn guard(&mut self, condition: &'a Expr, action: &'a [Stmt]) {
        let span = condition.span;
        self.top.has_guards = true;
        self.delayed("when", condition, false);
        // With no scope around it, the action assigns and shows as the top level does.
        let around = take(&mut self.scope);
        self.block(action);
        self.emit(Op::Nothing, span);
        self.close("when", around, span);
        self.emit(Op::Guard, span);
        self.settle(span);
    }

    /// Follows whatever may have changed a condition.
    pub fn settle(&mut self, span: Span) {
        if self.top.has_guards && !self.in_function() {
            self.emit(Op::Settle, span);
        }
    }

    /// Lowers a statement that may show a definition, and tells whether it is one.
    pub fn postpone(&mut self, expr: &'a Expr, usage: Usage) -> bool {
        if self.top.defined.is_empty() || !self.names_definition(expr) {
            return false;
        }
        let callee = match &expr.kind {
            ExprKind::Call(callee, _) if let ExprKind::Name(name) = &callee.kind => Some(name),
            ExprKind::Method(member, _) => Some(&member.name.text),
            _ => None,
        };
        let is_own =
            |name: &str| self.top.functions.contains_key(name) || builtins::place(name).is_none();
        let op = match callee.map(String::as_str) {
            Some(name) if is_own(name) => Op::PostponeShapes(usage),
            Some("print" | "assert") => return false,
            _ => Op::Postpone(usage),
        };
        self.delayed("show", expr, true);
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
    fn delayed(&mut self, name: &str, value: &'a Expr, captures: bool) {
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
        self.emit(Op::Return, span);
        let mut function = replace(&mut self.scope, around).function;
        function.name = Some(name.to_owned());
        self.program.functions.push(function);
        self.emit(Op::Closure(self.program.functions.len() - 1), span);
    }
}
