//! The names that a script defines, and where each can be used.

use std::ops::Range;

use crate::diagnostic::{SourceId, Span};
use crate::host::stack::deep;
use crate::syntax;
use crate::syntax::ast::{Expr, ExprKind, Function, Name, Stmt, StmtKind};

#[derive(Clone)]
pub struct NameDefinition {
    pub name: Name,
    pub kind: DefinitionKind,
    /// What to quote as its declaration.
    pub declaration: Span,
    /// The range of bytes in which the name can be used.
    pub scope: Range<usize>,
}

#[derive(Clone, PartialEq)]
pub enum DefinitionKind {
    Variable,
    /// Holds each parameter's name, and its span including any default.
    Function(Vec<(String, Span)>),
    /// An import, with the path as it is written.
    Module(String),
}

/// The scope of what a file defines at its top level.
pub const FILE_SCOPE: Range<usize> = 0..usize::MAX;

/// The definitions in as much of `text` as parses.
pub fn definitions(text: &str) -> Vec<NameDefinition> {
    let mut found = DefinitionCollector::default();
    found.block(
        &syntax::parse(text, SourceId::default()).statements,
        &FILE_SCOPE,
    );
    found.0
}

impl NameDefinition {
    pub fn is_function(&self) -> bool {
        matches!(self.kind, DefinitionKind::Function(_))
    }
}

/// Walks the syntax tree. Only functions and the variable of a `for` have scopes of their own.
#[derive(Default)]
struct DefinitionCollector(Vec<NameDefinition>);

impl DefinitionCollector {
    fn add(&mut self, name: &Name, kind: DefinitionKind, declaration: Span, scope: &Range<usize>) {
        self.0.push(NameDefinition {
            name: name.clone(),
            kind,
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
                let kind = match &value.kind {
                    ExprKind::Function(function) => function_kind(function),
                    _ => DefinitionKind::Variable,
                };
                // `a += 1` defines nothing.
                if operator.is_none() {
                    self.add(name, kind, *span, scope);
                }
                self.expression(value, scope);
            }
            StmtKind::Function(name, function) => {
                self.add(name, function_kind(function), *span, scope);
                self.function(function, *span);
            }
            StmtKind::For(name, items, body) => {
                self.add(name, DefinitionKind::Variable, *span, &span.range());
                self.expression(items, scope);
                self.block(body, scope);
            }
            StmtKind::Define(name, value) => {
                self.add(name, DefinitionKind::Variable, *span, scope);
                self.expression(value, scope);
            }
            StmtKind::While(condition, body) | StmtKind::When(condition, body) => {
                self.expression(condition, scope);
                self.block(body, scope);
            }
            StmtKind::Param(param) => self.add(&param.name, DefinitionKind::Variable, *span, scope),
            StmtKind::Import(import) => self.add(
                &import.alias,
                DefinitionKind::Module(import.path.clone()),
                *span,
                scope,
            ),
            StmtKind::Expr(value) | StmtKind::Return(Some(value)) => self.expression(value, scope),
            _ => {}
        }
    }

    fn function(&mut self, function: &Function, span: Span) {
        for (name, _) in &function.parameters {
            self.add(name, DefinitionKind::Variable, span, &span.range());
        }
        self.block(&function.body, &span.range());
    }

    /// Finds the definitions in blocks and functions within an expression. It keeps a list in place
    /// of recursing, since a chain of operators can be very deep.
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

fn function_kind(function: &Function) -> DefinitionKind {
    let describe = |(name, default): &(Name, Option<Expr>)| {
        (
            name.text.clone(),
            default
                .as_ref()
                .map_or(name.span, |default| name.span.to(default.span)),
        )
    };
    DefinitionKind::Function(function.parameters.iter().map(describe).collect())
}
