//! Builds the nodes that a translation adds to the tree.

use std::f64::consts::PI;

use crate::diagnostic::Span;
use crate::syntax::ast::{
    Argument, BinaryOp, Block, Expr, ExprKind, Function, If, Member, Name, Stmt, StmtKind, UnaryOp,
};

/// A builder of nodes that all have this span, which is where their errors will point.
#[derive(Clone, Copy)]
pub struct At(pub Span);

impl At {
    pub fn expr(self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.0 }
    }

    pub fn stmt(self, kind: StmtKind) -> Stmt {
        Stmt { kind, span: self.0 }
    }

    pub fn name(self, text: &str) -> Name {
        let text = text.to_owned();
        Name { text, span: self.0 }
    }

    /// A use of a variable.
    pub fn read(self, name: &str) -> Expr {
        self.expr(ExprKind::Name(name.to_owned()))
    }

    pub fn number(self, number: f64) -> Expr {
        self.expr(ExprKind::Number(number))
    }

    pub fn text(self, text: &str) -> Expr {
        self.expr(ExprKind::Text(text.to_owned()))
    }

    /// One degree, in radians.
    pub fn degree(self) -> Expr {
        self.number(PI / 180.0)
    }

    pub fn list(self, items: impl IntoIterator<Item = Expr>) -> Expr {
        self.expr(ExprKind::List(items.into_iter().collect()))
    }

    pub fn vector(self, items: impl IntoIterator<Item = Expr>) -> Expr {
        self.expr(ExprKind::Vector(items.into_iter().collect()))
    }

    pub fn unary(self, op: UnaryOp, operand: Expr) -> Expr {
        self.expr(ExprKind::Unary(op, Box::new(operand)))
    }

    pub fn binary(self, left: Expr, op: BinaryOp, right: Expr) -> Expr {
        self.expr(ExprKind::Binary(op, self.0, Box::new([left, right])))
    }

    pub fn call(self, function: &str, values: impl IntoIterator<Item = Expr>) -> Expr {
        self.apply(self.read(function), values)
    }

    pub fn apply(self, callee: Expr, values: impl IntoIterator<Item = Expr>) -> Expr {
        self.expr(ExprKind::Call(Box::new(callee), positional(values)))
    }

    pub fn method(
        self,
        receiver: Expr,
        name: &str,
        values: impl IntoIterator<Item = Expr>,
    ) -> Expr {
        let name = self.name(name);
        let member = Box::new(Member { receiver, name });
        self.expr(ExprKind::Method(member, positional(values)))
    }

    pub fn field(self, receiver: Expr, name: &str) -> Expr {
        let name = self.name(name);
        self.expr(ExprKind::Field(Box::new(Member { receiver, name })))
    }

    /// An `if`.
    pub fn choice(self, condition: Expr, then: Block, otherwise: Option<Block>) -> Expr {
        let arms = vec![(condition, then)];
        self.expr(ExprKind::If(Box::new(If { arms, otherwise })))
    }

    /// Several statements where one expression must stand, as `if true { … }`.
    pub fn sequence(self, statements: Block) -> Expr {
        self.choice(self.expr(ExprKind::Bool(true)), statements, None)
    }

    pub fn assign(self, name: &str, value: Expr) -> Stmt {
        self.stmt(StmtKind::Assign(self.name(name), None, value))
    }

    /// `fn name(parameters) { body }`
    pub fn define(self, name: Name, parameters: Vec<Name>, body: Block) -> Stmt {
        self.stmt(StmtKind::Function(name, function(parameters, body)))
    }

    pub fn lambda(self, parameters: Vec<Name>, value: Expr) -> Expr {
        self.expr(ExprKind::Function(function(parameters, vec![value.into()])))
    }
}

/// Adds a named argument to a call.
pub fn with_named(mut call: Expr, name: Name, value: Expr) -> Expr {
    if let ExprKind::Call(_, arguments) = &mut call.kind {
        let name = Some(Box::new(name));
        arguments.push(Argument { name, value });
    }
    call
}

fn positional(values: impl IntoIterator<Item = Expr>) -> Vec<Argument> {
    let argument = |value| Argument { name: None, value };
    values.into_iter().map(argument).collect()
}

fn function(parameters: Vec<Name>, body: Block) -> Box<Function> {
    let parameters = parameters.into_iter().map(|name| (name, None)).collect();
    Box::new(Function { parameters, body })
}
