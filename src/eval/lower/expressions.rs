use super::Lowering;
use crate::diagnostic::{Span, limits};
use crate::eval::code::{Op, Place, Variable};
use crate::eval::signature::{self, Site};
use crate::host::stack::deep;
use crate::syntax::ast::{Argument, BinaryOp, Expr, ExprKind, If, Stmt, StmtKind, UnaryOp};

impl<'a> Lowering<'a, '_> {
    /// Leaves the value on the stack.
    pub fn expression(&mut self, expr: &'a Expr) {
        if self.depth > limits::CHAIN.max {
            return self.report(limits::CHAIN.refusal().at(expr.span));
        }
        self.depth += 1;
        deep(|| self.unguarded(expr));
        self.depth -= 1;
    }

    fn unguarded(&mut self, expr: &'a Expr) {
        let mut span = expr.span;
        let op = match &expr.kind {
            ExprKind::Number(number) => Op::Number(*number),
            ExprKind::Bool(truth) => Op::Bool(*truth),
            ExprKind::Text(text) => Op::Text(text.as_str().into()),
            ExprKind::Error => Op::Nothing,
            ExprKind::Name(name) => Op::Load(Box::new(self.variable(name, span, false))),
            ExprKind::Vector(items) => Op::Vector(self.each(items)),
            ExprKind::List(items) => Op::List(self.each(items)),
            ExprKind::Unary(..) if let Some(number) = literal(expr) => Op::Number(number),
            ExprKind::Unary(op, operand) => {
                self.expression(operand);
                Op::Unary(*op)
            }
            ExprKind::Binary(op, span, sides) => return self.binary(*op, *span, sides),
            ExprKind::Index(sides) => {
                self.each(&**sides);
                span = sides[1].span;
                Op::Index
            }
            ExprKind::Field(member) => {
                span = member.name.span;
                match self.imported(member, false) {
                    Some(variable) => Op::Load(Box::new(variable)),
                    None => {
                        self.expression(&member.receiver);
                        Op::Field(member.name.text.as_str().into())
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
                Op::Call(site)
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
            ExprKind::If(choice) if is_plain(choice) => return self.select(choice, span),
            ExprKind::If(choice) => {
                return self.branches(choice, |this, body| this.block_value(body, span));
            }
            ExprKind::Function(function) => Op::Closure(self.function(None, function, true)),
        };
        self.emit(op, span);
    }

    fn each(&mut self, items: &'a [Expr]) -> usize {
        items.iter().for_each(|item| self.expression(item));
        items.len()
    }

    fn binary(&mut self, op: BinaryOp, span: Span, [left, right]: &'a [Expr; 2]) {
        self.expression(left);
        if op == BinaryOp::Power && literal(right) == Some(2.0) {
            self.emit(Op::Square, span);
            return;
        }
        let decides = matches!(op, BinaryOp::And | BinaryOp::Or);
        let skip = decides.then(|| self.emit(Op::ShortCircuit(op == BinaryOp::Or, 0), span));
        self.expression(right);
        self.emit(Op::Binary(op), span);
        if let Some(skip) = skip {
            self.land(skip);
        }
    }

    fn select(&mut self, choice: &'a If, span: Span) {
        let mut pending = Vec::new();
        for (condition, body) in &choice.arms {
            self.expression(condition);
            let then = self.emit(Op::Then(0), condition.span);
            self.block_value(body, span);
            pending.push(self.emit(Op::Else(0), span));
            self.land(then);
        }
        self.block_value(choice.otherwise.as_deref().unwrap_or_default(), span);
        for exit in pending.into_iter().rev() {
            self.emit(Op::Select, span);
            self.land(exit);
        }
    }

    fn arguments(
        &mut self,
        receiver: Option<&'a Expr>,
        given: &'a [Argument],
        span: Span,
    ) -> Box<Site> {
        let receiver = receiver.map(|value| (None, value));
        let rest = given.iter().map(|each| (each.name.as_deref(), &each.value));
        let mut arguments = Vec::with_capacity(given.len() + usize::from(receiver.is_some()));
        for (name, value) in receiver.into_iter().chain(rest) {
            self.expression(value);
            arguments.push(signature::Argument {
                name: name.map(|name| (name.text.as_str().into(), name.span)),
                span: value.span,
                is_literal: literal(value).is_some(),
            });
        }
        Box::new(Site {
            span,
            arguments,
            has_names: given.iter().any(|each| each.name.is_some()),
        })
    }

    fn call(&mut self, callee: Variable, name: Span, site: Box<Site>) {
        let span = site.span;
        if let [Place::Builtin(builtin)] = *callee.places {
            if self.parsed_cleanly && self.has_room_for_errors() {
                self.errors.extend(builtin.misfit(&site, self.sources));
            }
            self.emit(Op::CallBuiltin(builtin, site), span);
        } else {
            self.emit(Op::Load(Box::new(callee)), name);
            self.emit(Op::Call(site), span);
        }
    }
}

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
fn is_plain(choice: &If) -> bool {
    let plain = |body: &Vec<Stmt>| match &body[..] {
        [
            Stmt {
                kind: StmtKind::Expr(only),
                ..
            },
        ] => match &only.kind {
            ExprKind::If(inner) => deep(|| is_plain(inner)),
            _ => true,
        },
        _ => false,
    };
    choice.otherwise.is_some() && choice.blocks().all(plain)
}
