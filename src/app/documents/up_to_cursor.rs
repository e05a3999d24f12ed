//! Cuts a script off at the cursor, for the editor's "Up to the cursor".

use std::collections::HashSet;

use crate::diagnostic::SourceId;
use crate::syntax::ast::{Stmt, StmtKind};
use crate::syntax::{self, TokenKind};

/// The statements that start on the line of byte `cursor` or above it, and the later functions
/// that they call. All that is kept stays in its place, so errors and picks point at the editor's
/// text. If the last statement is an assignment, its value is shown too.
pub fn up_to_cursor(text: &str, cursor: usize) -> String {
    let line_end = text[cursor..]
        .find('\n')
        .map_or(text.len(), |at| cursor + at);
    let statements = syntax::parse(text, SourceId::default()).statements;
    let reached = statements.partition_point(|statement| statement.span.range().start <= line_end);
    let (above, below) = statements.split_at(reached);
    let end = above
        .last()
        .map_or(0, |last| last.span.range().end)
        .max(line_end);

    // Find the later functions that are named above, and those that they name in turn.
    let mut used = names(&text[..end]);
    let (mut later, mut called): (Vec<&Stmt>, Vec<&Stmt>) = (below.iter().collect(), Vec::new());
    while let Some(index) = later.iter().position(|statement| {
        matches!(&statement.kind, StmtKind::Function(name, _) if used.contains(&*name.text))
    }) {
        let function = later.swap_remove(index);
        used.extend(names(&text[function.span.range()]));
        called.push(function);
    }
    called.sort_by_key(|function| function.span.start);

    // Blanks stand in for the text between them, so that byte offsets and lines stay the same.
    let mut kept = text[..end].to_owned();
    for function in called {
        let gap = text[kept.len()..function.span.range().start].bytes();
        kept.extend(gap.map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        kept += &text[function.span.range()];
    }
    if let Some(StmtKind::Assign(name, ..)) = above.last().map(|last| &last.kind) {
        kept = format!("{kept}\n{}", name.text);
    }
    kept
}

fn names(text: &str) -> HashSet<&str> {
    let tokens = syntax::tokenize(text).into_iter();
    let names = tokens.filter(|token| token.kind == TokenKind::Name);
    names.map(|token| &text[token.span.range()]).collect()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use crate::eval::{Inputs, Script};

    #[test]
    fn whole_statements_run_with_the_functions_that_they_call() {
        let text = "a = peg(1)\nfor i in 0..3 {\n box(1)\n}\né = 2; box(é)\n\
            fn peg(h) => box(h)\nfn other() => é";
        let shown = |marker| {
            let part = super::up_to_cursor(text, text.find(marker).unwrap());
            let outcome = Script::from_text(Path::new("a.sdf"), &part).run(&Inputs::default());
            outcome.scene.expect(&part).shapes().len()
        };
        assert_eq!(["a =", "for", " box(1)", "é = 2"].map(shown), [1, 3, 3, 4]);
    }
}
