//! The instruction set of the stack machine, and a script compiled to it.

use smallvec::SmallVec;

use super::call::{Builtin, CallSite, Constant, Parameter};
use super::load::Assets;
use super::run::ParamSite;
use super::value::BuiltinId;
use crate::diagnostic::Span;
use crate::syntax::ast::{BinaryOp, PropertyKind, UnaryOp};

/// A script and its imports, ready to run.
#[derive(Default)]
pub struct Bytecode {
    /// The top level of each file is a function too.
    pub functions: Vec<CompiledFunction>,
    /// The index of the main file's top level in `functions`.
    pub main: usize,
    /// The number of top-level names in all files.
    pub globals: usize,
    pub assets: Assets,
}

#[derive(Default)]
pub struct CompiledFunction {
    /// Nothing for the top level of a file.
    pub name: Option<String>,
    pub parameters: Vec<Parameter>,
    /// How many slots a call needs. The parameters come first.
    pub locals: usize,
    /// The outer names whose values a closure copies when it is made.
    pub captures: Vec<NameReference>,
    pub instructions: Vec<Instruction>,
    /// For each instruction, the text that its errors point at.
    pub spans: Vec<Span>,
}

/// A use of a name. Whether a variable has been assigned is known only at run time, so this lists
/// every place that the name may mean, nearest first. The first that holds a value is read.
pub struct NameReference {
    pub name: String,
    /// Whether the name is called here. If so, places that hold no function are passed over, so
    /// that `box = box(1)` leaves `box(2)` working.
    pub called: bool,
    pub places: SmallVec<[NamePlace; 2]>,
}

/// Where a name's value may be found.
#[derive(Clone, Copy)]
pub enum NamePlace {
    Slot(Slot),
    /// An index into the running closure's captured values.
    Captured(usize),
    /// The running function itself.
    Own,
    Builtin(BuiltinId),
    Constant(&'static Constant),
}

/// A place that can be assigned.
#[derive(Clone, Copy)]
pub enum Slot {
    /// An offset from the base of the running call's frame.
    Local(u32),
    Global(u32),
}

/// Where a jump goes: an index into its function's instructions.
pub type JumpTarget = usize;

/// Each pops its operands and pushes its result, unless it says otherwise.
pub enum Instruction {
    Number(f64),
    Bool(bool),
    Nothing,
    Text(Box<str>),
    /// Makes a vector of so many values.
    Vector(usize),
    List(usize),
    /// Makes a value of the function with this index.
    Closure(usize),
    Load(Box<NameReference>),
    Store(Slot),
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// `^ 2` with the 2 written out, which a formula keeps as structure and not as data.
    Square,
    /// `a = a + b + …`, with a span for each `+`. It empties the slot first, so that a list that is
    /// held nowhere else grows in place.
    Accumulate(Slot, Box<[Span]>),
    Field(Box<str>),
    Index,
    /// The function lies on top of its arguments.
    Call(Box<CallSite>),
    CallBuiltin(&'static Builtin, Box<CallSite>),
    Return,
    Jump(JumpTarget),
    JumpUnless(JumpTarget),
    /// Jumps if the top is this boolean, and leaves it there either way.
    ShortCircuit(bool, JumpTarget),
    /// Jumps over a default if the parameter in this local was given.
    JumpIfSet(u32, JumpTarget),
    /// `Then`, `Else` and `Select` make an `if` whose condition may depend on position. If it does,
    /// both branches run, and `Select` joins their values in a formula. The condition stays on the
    /// stack below them.
    Then(JumpTarget),
    Else(JumpTarget),
    Select,
    /// Starts a loop, whose state is three locals from this one: the stack's height, the items,
    /// and the next index.
    Loop(u32),
    /// Takes the items of a `for` loop.
    Items(u32),
    /// Pushes the next item, or jumps if there is none.
    Next(u32, JumpTarget),
    /// `break` or `continue`. It restores the stack's height, since it may leave an expression half
    /// done.
    Leave(u32, JumpTarget),
    /// Ends an expression that is a statement of its own.
    Statement(StatementContext),
    Param(Box<ParamSite>),
    /// Declares a property, whose default is on the stack.
    Property(Box<str>, Option<PropertyKind>),
    /// `name is …`, for this global. The function on the stack gives its value.
    Define(u32),
    /// `when`. Its condition and its action are the functions on the stack.
    Guard,
    /// Runs the actions whose conditions have turned true.
    Settle,
    /// Keeps the function on the stack for the end of the run, and shows its value then.
    Postpone(StatementContext),
    /// Calls the function on the stack now, and postpones it if that gives a shape.
    PostponeShapes(StatementContext),
    /// Runs the function that is a file's top level, unless the slot says that it has run.
    Import(usize, Slot),
}

/// Decides what becomes of the value of an expression that is a statement of its own.
#[derive(Clone, Copy)]
pub struct StatementContext {
    /// Whether a shape is shown, as it is outside any function.
    pub shows: bool,
    /// A call may be there for its effect alone, so most unused values draw no warning.
    pub is_call: bool,
}

impl Bytecode {
    /// Every string that is written out in the script, with its place.
    pub fn string_literals(&self) -> impl Iterator<Item = (&str, Span)> {
        let functions = self.functions.iter();
        let instructions = functions.flat_map(|it| it.instructions.iter().zip(&it.spans));
        instructions.filter_map(|(op, span)| match op {
            Instruction::Text(text) => Some((&**text, *span)),
            _ => None,
        })
    }
}
