//! A script as instructions for a stack machine, with every name resolved.

use smallvec::SmallVec;

use super::assets::Assets;
use super::builtins::{Builtin, Constant};
use super::signature::{Parameter, Site};
use crate::diagnostic::Span;
use crate::syntax::ast::{BinaryOp, PropertyKind, UnaryOp};

#[derive(Default)]
pub struct Program {
    /// The top level of each file is a function too.
    pub functions: Vec<Function>,
    pub main: usize,
    /// The number of top-level names in all files.
    pub globals: usize,
    pub assets: Assets,
}

#[derive(Default)]
pub struct Function {
    /// Nothing for the top level of a file.
    pub name: Option<String>,
    pub parameters: Vec<Parameter>,
    /// How many slots a call needs. The parameters come first.
    pub locals: usize,
    /// What to read, where the function is made, and keep with it.
    pub captures: Vec<Variable>,
    pub ops: Vec<Op>,
    /// One for each of the `ops`.
    pub spans: Vec<Span>,
}

/// A use of a name. It reads the first of its places that holds a value, or for a call a function.
pub struct Variable {
    pub name: String,
    pub called: bool,
    pub places: SmallVec<[Place; 2]>,
}

#[derive(Clone, Copy)]
pub enum Place {
    Slot(Slot),
    Captured(usize),
    /// The running function itself.
    Own,
    Builtin(&'static Builtin),
    Constant(&'static Constant),
}

/// A place that can be assigned.
#[derive(Clone, Copy)]
pub enum Slot {
    Local(u32),
    Global(u32),
}

/// An index into a function's `ops`.
pub type Target = usize;

pub enum Op {
    Number(f64),
    Bool(bool),
    Nothing,
    Text(Box<str>),
    Vector(usize),
    List(usize),
    Closure(usize),
    Load(Box<Variable>),
    Store(Slot),
    Unary(UnaryOp),
    Binary(BinaryOp),
    Square,
    /// `a = a + b + …`, with a span for each `+`. It empties the slot first, so that a list that
    /// is held nowhere else grows in place.
    Accumulate(Slot, Box<[Span]>),
    Field(Box<str>),
    Index,
    /// The function lies on top of its arguments.
    Call(Box<Site>),
    CallBuiltin(&'static Builtin, Box<Site>),
    Return,
    Jump(Target),
    JumpUnless(Target),
    /// Jumps if the top is this boolean, and leaves it there either way.
    ShortCircuit(bool, Target),
    /// Jumps over a default if the parameter in this local was given.
    JumpIfSet(u32, Target),
    /// `Then`, `Else` and `Select` make an `if` that may depend on position, when both branches
    /// run. The condition stays on the stack below their values.
    Then(Target),
    Else(Target),
    Select,
    /// Starts a loop, whose state is three locals from this one: the stack's height, the items,
    /// and the next index.
    Loop(u32),
    /// Takes the items of a `for` loop.
    Items(u32),
    /// Pushes the next item, or jumps if there is none.
    Next(u32, Target),
    /// `break` or `continue`, which may leave an expression half done.
    Leave(u32, Target),
    /// Ends an expression that is a statement of its own.
    Statement(Usage),
    Param(Box<ParamSite>),
    /// Declares a property, whose default is on the stack.
    Property(Box<str>, Option<PropertyKind>),
    /// `name is …`, for this global. The relation is the function on the stack.
    Define(u32),
    /// `when`. Its condition and its action are the functions on the stack.
    Guard,
    /// Runs the actions whose conditions have turned true.
    Settle,
    /// Keeps the function on the stack for the end of the run, and shows its value then.
    Postpone(Usage),
    /// Calls the function on the stack now, and postpones it if that gives a shape.
    PostponeShapes(Usage),
    /// Runs a file's top level unless this global says that it has run.
    Import(usize, Slot),
}

#[derive(Clone, Copy)]
pub struct Usage {
    /// Outside any function.
    pub shows: bool,
    /// A call may be there for its effect alone.
    pub is_call: bool,
}

/// A `param`. Its default is on the stack, below its range and step if it has them.
pub struct ParamSite {
    pub name: String,
    pub default: Span,
    pub range: Option<Span>,
    pub step: Option<Span>,
}
