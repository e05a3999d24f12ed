//! The syntax tree that every notation is parsed into.

use crate::diagnostic::Span;
use crate::host::stack::deep;

pub type Block = Vec<Stmt>;

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StmtKind {
    Expr(Expr),
    /// `name = value`, or with an operator `name += value`.
    Assign(Name, Option<BinaryOp>, Expr),
    /// `name is value`
    Define(Name, Expr),
    /// `when condition { action }`
    When(Expr, Block),
    Function(Name, Box<Function>),
    While(Expr, Block),
    /// `for name in items { body }`
    For(Name, Box<Expr>, Block),
    Break,
    Continue,
    Return(Option<Expr>),
    Import(Import),
    Param(Box<Param>),
    Property(Box<Property>),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(f64),
    Bool(bool),
    Text(String),
    Name(String),
    Vector(Vec<Expr>),
    List(Vec<Expr>),
    Unary(UnaryOp, Box<Expr>),
    /// The span is the operator's own.
    Binary(BinaryOp, Span, Box<[Expr; 2]>),
    Call(Box<Expr>, Vec<Argument>),
    /// `receiver.name(arguments)`
    Method(Box<Member>, Vec<Argument>),
    /// `receiver.name`
    Field(Box<Member>),
    Index(Box<[Expr; 2]>),
    If(Box<If>),
    Function(Box<Function>),
    /// Stands for text that could not be parsed.
    Error,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Member {
    pub receiver: Expr,
    pub name: Name,
}

#[derive(Debug)]
pub struct Argument {
    pub name: Option<Box<Name>>,
    pub value: Expr,
}

#[derive(Debug)]
pub struct If {
    /// The `if` and each `else if`.
    pub arms: Vec<(Expr, Block)>,
    pub otherwise: Option<Block>,
}

#[derive(Debug)]
pub struct Function {
    /// Each with its default, if it has one.
    pub parameters: Vec<(Name, Option<Expr>)>,
    pub body: Block,
}

#[derive(Debug)]
pub struct Import {
    /// Relative to the importing file.
    pub path: String,
    pub alias: Name,
}

#[derive(Debug)]
pub struct Param {
    pub name: Name,
    pub default: Expr,
    pub range: Option<Expr>,
    pub step: Option<Expr>,
}

#[derive(Debug)]
pub struct Property {
    pub name: Name,
    /// With none, it is a boolean if its default is, and else real.
    pub kind: Option<PropertyKind>,
    pub default: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropertyKind {
    Integer,
    Real,
    Boolean,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Power,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    Intersect,
    Unite,
    Range,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
}

impl If {
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.arms.iter().map(|arm| &arm.1).chain(&self.otherwise)
    }
}

impl PropertyKind {
    pub const ALL: [Self; 3] = [Self::Integer, Self::Real, Self::Boolean];

    pub fn word(self) -> &'static str {
        match self {
            Self::Integer => "integer",
            Self::Real => "real",
            Self::Boolean => "boolean",
        }
    }
}

impl UnaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Not => "!",
        }
    }
}

impl BinaryOp {
    pub const fn symbol(self) -> &'static str {
        match self {
            Self::Power => "^",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Intersect => "&",
            Self::Unite => "|",
            Self::Range => "..",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::And => "&&",
            Self::Or => "||",
        }
    }
}

impl From<Expr> for Stmt {
    fn from(expr: Expr) -> Self {
        let span = expr.span;
        let kind = StmtKind::Expr(expr);
        Self { kind, span }
    }
}

// A long chain of operators is a tree deep enough that dropping it would overflow the stack.
impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Number(_) | ExprKind::Name(_)) {
            let kind = std::mem::replace(&mut self.kind, ExprKind::Error);
            deep(|| drop(kind));
        }
    }
}
