//! The names that a program starts with, and those that its translation keeps for itself.

use crate::syntax::foreign::common::NameMangler;

pub const PRELUDE: &str = include_str!("prelude.sdf");

pub const MANGLER: NameMangler = NameMangler {
    prelude: PRELUDE,
    functions: &["derivative", "arrow", "linspace", "round"],
    variables: &[],
};

pub const FUNCTIONS: [&str; 17] = [
    "sin", "cos", "tan", "sec", "csc", "cot", "asin", "acos", "atan", "sinh", "cosh", "tanh",
    "exp", "log", "ln", "sqrt", "abs",
];

pub fn is_builtin(name: &str) -> bool {
    FUNCTIONS.contains(&name)
}
