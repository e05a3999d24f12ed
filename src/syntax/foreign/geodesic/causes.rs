//! Finds the likely cause of an error, which may lie before the place where reading failed.

use super::reader::{Reader, closer_of};
use crate::diagnostic::{Diagnostic, limits};
use crate::syntax::brackets::never_closed;
use crate::syntax::{DECIMAL_COMMA_HINT, has_decimal_comma};

impl Reader<'_> {
    /// The fault of the declaration at `start`, or else its likely cause.
    pub fn explained(&self, fault: Diagnostic, start: usize) -> Diagnostic {
        let place = fault.span.unwrap_or_default().range();
        if let Some((at, closer)) = unclosed(self.statement_from(start))
            && start + at < place.start
        {
            let span = self.span(start + at, start + at + 1);
            return never_closed(&self.text[span.range()], closer).at(span);
        }
        let around = self.text.get(place.start.saturating_sub(1)..place.end + 1);
        match around.is_some_and(has_decimal_comma) {
            true => fault.hint(DECIMAL_COMMA_HINT),
            false => fault,
        }
    }
}

/// Where the innermost bracket with no partner is, and what would close it.
fn unclosed(statement: &str) -> Option<(usize, char)> {
    let mut open = Vec::new();
    for (at, next) in statement.char_indices() {
        if let Some(closer) = closer_of(next) {
            open.push((at, closer));
            limits::NESTING.check(open.len()).ok()?;
        } else if ")]}".contains(next)
            && let Some(innermost) = open.pop().filter(|opener| opener.1 != next)
        {
            return Some(innermost);
        }
    }
    open.pop()
}
