//! Finds the assignment, definition or function that a piece of text belongs to.

use std::cmp::Reverse;

use super::ast::{ExprKind, Stmt, StmtKind};
use super::lex::is_name;
use crate::diagnostic::{Sources, Span};
use crate::host::stack::deep;

/// An index of the statements that give a name to something. One walk builds it, and a look-up is
/// a binary search and then a step for each level of nesting.
pub struct NamedSpans {
    /// In the order of the text, so each stands after those that hold it.
    entries: Vec<NamedStatement>,
}

struct NamedStatement {
    statement: Span,
    name: Span,
    /// The index of the innermost entry that holds this one.
    parent: Option<usize>,
}

impl NamedSpans {
    /// Takes the top-level statements of any number of files.
    pub fn new<'a>(files: impl IntoIterator<Item = &'a [Stmt]>, sources: &Sources) -> Self {
        let mut entries = Vec::new();
        for statements in files {
            collect(statements, &mut entries);
            for statement in statements {
                statement.walk(&mut |expr| match &expr.kind {
                    ExprKind::If(choice) => {
                        for block in choice.blocks() {
                            collect(block, &mut entries);
                        }
                    }
                    ExprKind::Function(function) => collect(&function.body, &mut entries),
                    _ => {}
                });
            }
        }
        // Translating another notation makes up variables, whose spans hold no name.
        entries.retain(|entry| is_name(sources.snippet(entry.name)));
        entries.sort_by_key(|entry| (position(entry.statement), Reverse(entry.statement.end)));
        for index in 1..entries.len() {
            entries[index].parent = innermost(&entries[..index], entries[index].statement);
        }
        Self { entries }
    }

    /// Where the name is written of the innermost statement that holds all of `span`.
    pub fn enclosing_name(&self, span: Span) -> Option<Span> {
        let starts_in_time = |entry: &NamedStatement| position(entry.statement) <= position(span);
        let earlier = &self.entries[..self.entries.partition_point(starts_in_time)];
        innermost(earlier, span).map(|index| earlier[index].name)
    }
}

/// Adds the statements of a block and of its inner blocks, but not those inside expressions.
fn collect(block: &[Stmt], entries: &mut Vec<NamedStatement>) {
    for statement in block {
        let (name, last) = match &statement.kind {
            StmtKind::Assign(name, _, value) | StmtKind::Define(name, value) => (name, value.span),
            StmtKind::Function(name, function) => {
                deep(|| collect(&function.body, entries));
                let last = function.body.last();
                (name, last.map_or(name.span, |last| last.span))
            }
            StmtKind::While(_, body) | StmtKind::When(_, body) | StmtKind::For(_, _, body) => {
                deep(|| collect(body, entries));
                continue;
            }
            _ => continue,
        };
        entries.push(NamedStatement {
            // The span of a translated statement may cover no more than its name.
            statement: statement.span.to(last),
            name: name.span,
            parent: None,
        });
    }
}

/// The last of `earlier`, or the nearest of its parents, that holds `span`. None of `earlier` may
/// start after `span` does.
fn innermost(earlier: &[NamedStatement], span: Span) -> Option<usize> {
    let last = earlier.len().checked_sub(1);
    std::iter::successors(last, |&index| earlier[index].parent).find(|&index| {
        let statement = earlier[index].statement;
        statement.source == span.source && span.end <= statement.end
    })
}

fn position(span: Span) -> (u32, u32) {
    (span.source.0, span.start)
}
