//! The interface through which built-ins reach the machine that calls them.

use crate::diagnostic::{Diagnostic, Sources, Span};
use crate::eval::budget::Budget;
use crate::eval::error::Result;
use crate::eval::load::Assets;
use crate::eval::run::SideEffects;
use crate::eval::value::Value;

/// All that a built-in may ask of the run. The machine is its one implementation. The machine's
/// own instructions reach its fields directly, so only built-ins pay for dynamic dispatch.
pub trait Runtime {
    fn budget(&mut self) -> &mut Budget;

    fn effects(&mut self) -> &mut SideEffects;

    fn sources(&self) -> &Sources;

    fn assets(&self) -> &Assets;

    /// The time in seconds. Reading it marks the outcome as one that depends on time.
    fn read_time(&mut self) -> f64;

    /// Runs a function to its end. Errors and traces show the call as being at `span`.
    fn apply(&mut self, function: &Value, arguments: &[Value], span: Span) -> Result<Value>;

    /// Runs `work`. If it fails, the error is dropped, and so are the calls that it started and
    /// what they printed.
    fn attempt(&mut self, work: &mut dyn FnMut(&mut dyn Runtime) -> Result<()>);

    /// The index of a function's parameter. For a built-in, it is that in the first form.
    fn parameter_index(&self, function: &Value, name: &str) -> Option<usize>;

    /// `span`, or if that is in a notation's prelude, the user's call that led there.
    fn span_outside_prelude(&self, span: Span) -> Span;

    /// Adds the calls that are in progress, as a stack trace. A repeated call is listed once.
    fn with_trace(&self, diagnostic: Diagnostic) -> Diagnostic;
}
