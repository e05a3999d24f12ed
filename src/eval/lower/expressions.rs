//! Lowers expressions.

use super::state::FileLowering;
use crate::diagnostic::{Span, limits};
use crate::eval::builtins;
use crate::eval::bytecode::{Instruction, NamePlace, NameReference};
use crate::eval::call::{ArgumentSite, CallSite};
use crate::host::stack::deep;
use crate::syntax::ast::{Argument, BinaryOp, Expr, ExprKind, If, Stmt, StmtKind, UnaryOp};

impl<'a> FileLowering<'a, '_> {
    /// Leaves the value on the stack.
    pub fn expression(&mut self, expr: &'a Expr) {
        if self.depth > limits::CHAIN.max {
            return self.report(limits::CHAIN.refusal().at(expr.span));
        }
        self.depth += 1;
        deep(|| self.expression_at_depth(expr));
        self.depth -= 1;
    }

    fn expression_at_depth(&mut self, expr: &'a Expr) {
        let mut span = expr.span;
        let op = match &expr.kind {
            ExprKind::Number(number) => Instruction::Number(*number),
            ExprKind::Bool(truth) => Instruction::Bool(*truth),
            ExprKind::Text(text) => Instruction::Text(text.as_str().into()),
            ExprKind::Error => Instruction::Nothing,
            ExprKind::Name(name) => Instruction::Load(Box::new(self.variable(name, span, false))),
            ExprKind::Vector(items) => Instruction::Vector(self.each(items)),
            ExprKind::List(items) => Instruction::List(self.each(items)),
            ExprKind::Unary(..) if let Some(number) = literal(expr) => Instruction::Number(number),
            ExprKind::Unary(op, operand) => {
                self.expression(operand);
                Instruction::Unary(*op)
            }
            ExprKind::Binary(op, span, sides) => return self.binary(*op, *span, sides),
            ExprKind::Index(sides) => {
                self.each(&**sides);
                span = sides[1].span;
                Instruction::Index
            }
            ExprKind::Field(member) => {
                span = member.name.span;
                match self.imported(member, false) {
                    Some(variable) => Instruction::Load(Box::new(variable)),
                    None => {
                        self.expression(&member.receiver);
                        Instruction::Field(member.name.text.as_str().into())
                    }
                }
            }
            ExprKind::Call(callee, arguments) => {
                let site = self.arguments(None, arguments, span);
                if let ExprKind::Name(name) = &callee.kind {
                    let variable = self.variable(name, callee.span, true);
                    return self.call(variable, callee.span, site);
                }
                self.expression(callee);
                Instruction::Call(site)
            }
            ExprKind::Method(member, arguments) => {
                let name = &member.name;
                let (receiver, variable) = match self.imported(member, true) {
                    Some(variable) => (None, variable),
                    None => (
                        Some(&member.receiver),
                        self.variable(&name.text, name.span, true),
                    ),
                };
                let site = self.arguments(receiver, arguments, name.span.to(span));
                return self.call(variable, name.span, site);
            }
            ExprKind::If(choice) if has_only_expressions(choice) => {
                return self.select(choice, span);
            }
            ExprKind::If(choice) => {
                return self.branches(choice, |this, body| this.block_value(body, span));
            }
            ExprKind::Function(function) => {
                Instruction::Closure(self.function(None, function, true))
            }
        };
        self.emit(op, span);
    }

    /// Leaves each value on the stack, and gives their count.
    fn each(&mut self, items: &'a [Expr]) -> usize {
        items.iter().for_each(|item| self.expression(item));
        items.len()
    }

    fn binary(&mut self, op: BinaryOp, span: Span, [left, right]: &'a [Expr; 2]) {
        self.expression(left);
        if op == BinaryOp::Power && literal(right) == Some(2.0) {
            self.emit(Instruction::Square, span);
            return;
        }
        let decides = matches!(op, BinaryOp::And | BinaryOp::Or);
        let skip =
            decides.then(|| self.emit(Instruction::ShortCircuit(op == BinaryOp::Or, 0), span));
        self.expression(right);
        self.emit(Instruction::Binary(op), span);
        if let Some(skip) = skip {
            self.patch_jump(skip);
        }
    }

    /// An `if` whose condition may depend on position, in which case every branch runs.
    fn select(&mut self, choice: &'a If, span: Span) {
        let mut pending = Vec::new();
        for (condition, body) in &choice.arms {
            self.expression(condition);
            let then = self.emit(Instruction::Then(0), condition.span);
            self.block_value(body, span);
            pending.push(self.emit(Instruction::Else(0), span));
            self.patch_jump(then);
        }
        self.block_value(choice.otherwise.as_deref().unwrap_or_default(), span);
        for exit in pending.into_iter().rev() {
            self.emit(Instruction::Select, span);
            self.patch_jump(exit);
        }
    }

    fn arguments(
        &mut self,
        receiver: Option<&'a Expr>,
        given: &'a [Argument],
        span: Span,
    ) -> Box<CallSite> {
        let receiver = receiver.map(|value| (None, value));
        let rest = given.iter().map(|each| (each.name.as_deref(), &each.value));
        let mut arguments = Vec::with_capacity(given.len() + usize::from(receiver.is_some()));
        for (name, value) in receiver.into_iter().chain(rest) {
            self.expression(value);
            arguments.push(ArgumentSite {
                name: name.map(|name| (name.text.as_str().into(), name.span)),
                span: value.span,
                is_literal: literal(value).is_some(),
            });
        }
        Box::new(CallSite {
            span,
            arguments,
            has_names: given.iter().any(|each| each.name.is_some()),
        })
    }

    /// A name that can only mean a built-in is called directly, and checked now.
    fn call(&mut self, callee: NameReference, name: Span, site: Box<CallSite>) {
        let span = site.span;
        if let [NamePlace::Builtin(id)] = *callee.places {
            let builtin = builtins::by_id(id);
            if self.parsed_cleanly && self.has_room_for_errors() {
                self.errors.extend(builtin.mismatch(&site, self.sources));
            }
            self.emit(Instruction::CallBuiltin(builtin, site), span);
        } else {
            self.emit(Instruction::Load(Box::new(callee)), name);
            self.emit(Instruction::Call(site), span);
        }
    }
}

/// The value of a number that is written out, with or without a minus.
fn literal(expr: &Expr) -> Option<f64> {
    match &expr.kind {
        ExprKind::Number(number) => Some(*number),
        ExprKind::Unary(UnaryOp::Negate, inner) if let ExprKind::Number(number) = inner.kind => {
            Some(-number)
        }
        _ => None,
    }
}

/// Whether every branch is one expression, so that running them all changes nothing.
fn has_only_expressions(choice: &If) -> bool {
    let plain = |body: &Vec<Stmt>| match &body[..] {
        [
            Stmt {
                kind: StmtKind::Expr(only),
                ..
            },
        ] => match &only.kind {
            ExprKind::If(inner) => deep(|| has_only_expressions(inner)),
            _ => true,
        },
        _ => false,
    };
    choice.otherwise.is_some() && choice.blocks().all(plain)
}
