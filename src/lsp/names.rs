//! The names that a script defines, and where each can be used.

use std::ops::Range;

use crate::diagnostic::{SourceId, Span};
use crate::host::stack::deep;
use crate::syntax;
use crate::syntax::ast::{Expr, ExprKind, Function, Name, Stmt, StmtKind};

#[derive(Clone)]
pub struct Definition {
    pub name: Name,
    pub role: Role,
    /// What to quote as its declaration.
    pub declaration: Span,
    /// The bytes in which it can be used.
    pub scope: Range<usize>,
}

#[derive(Clone, PartialEq)]
pub enum Role {
    Variable,
    /// With each parameter's name, and all of its text.
    Function(Vec<(String, Span)>),
    /// With the path that it imports.
    Module(String),
}

/// The scope of what a file defines at its top level.
pub const EVERYWHERE: Range<usize> = 0..usize::MAX;

/// In the order of the text, from as much of it as parses.
pub fn definitions(text: &str) -> Vec<Definition> {
    let mut found = Found::default();
    found.block(
        &syntax::parse(text, SourceId::default()).statements,
        &EVERYWHERE,
    );
    found.0
}

impl Definition {
    pub fn is_function(&self) -> bool {
        matches!(self.role, Role::Function(_))
    }
}

#[derive(Default)]
struct Found(Vec<Definition>);

impl Found {
    fn add(&mut self, name: &Name, role: Role, declaration: Span, scope: &Range<usize>) {
        self.0.push(Definition {
            name: name.clone(),
            role,
            declaration,
            scope: scope.clone(),
        });
    }

    fn block(&mut self, block: &[Stmt], scope: &Range<usize>) {
        block
            .iter()
            .for_each(|statement| deep(|| self.statement(statement, scope)));
    }

    fn statement(&mut self, Stmt { kind, span }: &Stmt, scope: &Range<usize>) {
        match kind {
            StmtKind::Assign(name, operator, value) => {
                let role = match &value.kind {
                    ExprKind::Function(function) => role_of(function),
                    _ => Role::Variable,
                };
                if operator.is_none() {
                    self.add(name, role, *span, scope);
                }
                self.expression(value, scope);
            }
            StmtKind::Function(name, function) => {
                self.add(name, role_of(function), *span, scope);
                self.function(function, *span);
            }
            StmtKind::For(name, items, body) => {
                self.add(name, Role::Variable, *span, &span.range());
                self.expression(items, scope);
                self.block(body, scope);
            }
            StmtKind::Define(name, value) => {
                self.add(name, Role::Variable, *span, scope);
                self.expression(value, scope);
            }
            StmtKind::While(condition, body) | StmtKind::When(condition, body) => {
                self.expression(condition, scope);
                self.block(body, scope);
            }
            StmtKind::Param(param) => self.add(&param.name, Role::Variable, *span, scope),
            StmtKind::Import(import) => self.add(
                &import.alias,
                Role::Module(import.path.clone()),
                *span,
                scope,
            ),
            StmtKind::Expr(value) | StmtKind::Return(Some(value)) => self.expression(value, scope),
            _ => {}
        }
    }

    fn function(&mut self, function: &Function, span: Span) {
        for (name, _) in &function.parameters {
            self.add(name, Role::Variable, span, &span.range());
        }
        self.block(&function.body, &span.range());
    }

    fn expression(&mut self, expression: &Expr, scope: &Range<usize>) {
        let mut pending = vec![expression];
        while let Some(Expr { kind, span }) = pending.pop() {
            match kind {
                ExprKind::Vector(items) | ExprKind::List(items) => pending.extend(items),
                ExprKind::Unary(_, operand) => pending.push(operand),
                ExprKind::Binary(_, _, pair) | ExprKind::Index(pair) => pending.extend(pair.iter()),
                ExprKind::Field(member) => pending.push(&member.receiver),
                ExprKind::Call(callee, arguments) => {
                    pending.push(callee);
                    pending.extend(arguments.iter().map(|argument| &argument.value));
                }
                ExprKind::Method(member, arguments) => {
                    pending.push(&member.receiver);
                    pending.extend(arguments.iter().map(|argument| &argument.value));
                }
                ExprKind::If(branches) => {
                    for (condition, body) in &branches.arms {
                        pending.push(condition);
                        self.block(body, scope);
                    }
                    self.block(branches.otherwise.as_deref().unwrap_or_default(), scope);
                }
                ExprKind::Function(function) => self.function(function, *span),
                _ => {}
            }
        }
    }
}

fn role_of(function: &Function) -> Role {
    let describe = |(name, default): &(Name, Option<Expr>)| {
        (
            name.text.clone(),
            default
                .as_ref()
                .map_or(name.span, |default| name.span.to(default.span)),
        )
    };
    Role::Function(function.parameters.iter().map(describe).collect())
}
