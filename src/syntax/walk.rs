//! Visits every node of a tree.

use super::ast::{Argument, Expr, ExprKind, Function, Stmt, StmtKind};
use crate::host::stack::deep;

impl Stmt {
    /// Visits each expression within, outer ones first.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        match &self.kind {
            StmtKind::Expr(value)
            | StmtKind::Assign(_, _, value)
            | StmtKind::Define(_, value)
            | StmtKind::Return(Some(value)) => value.walk(visit),
            StmtKind::While(head, body) | StmtKind::When(head, body) => {
                head.walk(visit);
                block(body, visit);
            }
            StmtKind::For(_, items, body) => {
                items.walk(visit);
                block(body, visit);
            }
            StmtKind::Function(_, inner) => function(inner, visit),
            StmtKind::Param(param) => {
                param.default.walk(visit);
                all(param.range.iter().chain(&param.step), visit);
            }
            StmtKind::Property(property) => property.default.walk(visit),
            StmtKind::Break | StmtKind::Continue | StmtKind::Return(None) | StmtKind::Import(_) => {
            }
        }
    }
}

impl Expr {
    /// Visits this expression, then each one within.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        visit(self);
        deep(|| match &self.kind {
            ExprKind::Vector(items) | ExprKind::List(items) => all(items, visit),
            ExprKind::Unary(_, operand) => operand.walk(visit),
            ExprKind::Binary(_, _, sides) | ExprKind::Index(sides) => all(&**sides, visit),
            ExprKind::Call(callee, arguments) => call(callee, arguments, visit),
            ExprKind::Method(member, arguments) => call(&member.receiver, arguments, visit),
            ExprKind::Field(member) => member.receiver.walk(visit),
            ExprKind::If(choice) => {
                for (condition, body) in &choice.arms {
                    condition.walk(visit);
                    block(body, visit);
                }
                block(choice.otherwise.as_deref().unwrap_or_default(), visit);
            }
            ExprKind::Function(inner) => function(inner, visit),
            ExprKind::Number(_)
            | ExprKind::Bool(_)
            | ExprKind::Text(_)
            | ExprKind::Name(_)
            | ExprKind::Error => {}
        });
    }
}

fn all<'a>(items: impl IntoIterator<Item = &'a Expr>, visit: &mut dyn FnMut(&Expr)) {
    items.into_iter().for_each(|item| item.walk(visit));
}

fn block(statements: &[Stmt], visit: &mut dyn FnMut(&Expr)) {
    deep(|| statements.iter().for_each(|each| each.walk(visit)));
}

fn call(first: &Expr, arguments: &[Argument], visit: &mut dyn FnMut(&Expr)) {
    first.walk(visit);
    all(arguments.iter().map(|each| &each.value), visit);
}

fn function(function: &Function, visit: &mut dyn FnMut(&Expr)) {
    all(function.parameters.iter().flat_map(|each| &each.1), visit);
    block(&function.body, visit);
}
