//! Writes a file of any notation as a native script that needs no prelude.

use super::lex::TokenKind;
use super::native;
use super::parsed::Parsed;
use super::print::print;

impl Parsed {
    /// A native script, with as much of the prelude as it needs.
    pub fn converted(&self) -> String {
        let (prelude, own) = self.statements.split_at(self.prelude);
        let own = print(own);
        let helpers: Vec<_> = prelude.chunks(1).map(print).collect();
        // The first name in a helper is its own, and it uses only helpers above it. So one pass
        // from the bottom finds all that are needed.
        let mut wanted: Vec<_> = names(&own).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let mut kept = Vec::new();
        for helper in helpers.iter().rev() {
            if names(helper)
                .next()
                .is_some_and(|name| wanted.contains(&name))
            {
                wanted.extend(names(helper));
                kept.push(helper.as_str());
            }
        }
        kept.reverse();
        match kept.is_empty() {
            true => own,
            false => format!("# Helpers\n\n{}\n# The program\n\n{own}", kept.join("\n")),
        }
    }
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    let tokens = native::tokenize(text).into_iter();
    let names = tokens.filter(|token| token.kind == TokenKind::Name);
    names.map(|token| &text[token.span.range()])
}
