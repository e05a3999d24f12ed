//! The calling convention: how arguments meet parameters, and what a built-in may do.
//!
//! A call of a built-in goes through these files in turn:
//!
//! - `builtin` chooses one of its forms (overloads), by the arguments' count, names and types.
//! - `signature` binds the arguments to that form's parameters. Scripts' own functions share it.
//! - `context` is the [`Call`] that the body is given.
//! - `arguments` checks each argument and converts it to a Rust value, in the parameters' order.
//! - `results` converts what the body gives back.
//!
//! `macros` writes all of that from one declaration. A body reaches the machine only through the
//! trait in `runtime`, so nothing here or in `builtins` depends on the machine. `symbolic` calls a
//! script's function on free variables, to differentiate or to plot it.

mod arguments;
mod builtin;
mod context;
mod macros;
mod results;
mod runtime;
mod signature;
pub mod symbolic;

pub use arguments::{ArgumentType, Flattened, Many, Named, ParameterType, parameter};
pub use builtin::{Builtin, BuiltinForm, Constant, Group};
pub use context::Call;
pub(super) use macros::{builtins, types};
pub use results::IntoValue;
pub use runtime::Runtime;
pub use signature::{ArgumentSite, CallSite, Need, Parameter, signature_text, with_comma_hint};
