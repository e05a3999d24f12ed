//! Hints for the slips that people bring from other languages and from paper.

use super::expressions::OPERATORS;
use super::keywords::KEYWORDS;
use crate::syntax::cursor::Cursor;
use crate::syntax::lex::TokenKind;

/// A hint for a parser that is stuck at `place`.
pub fn advice(place: Cursor) -> Option<String> {
    let (before, earlier) = (place.previous(), place.previous().previous());
    let is_number = |at: Cursor| matches!(at.peek().kind, TokenKind::Number(_));
    let is_value = |at: Cursor| is_number(at) || at.peek().kind == TokenKind::Name;
    let starts_line = place.peek().starts_line;
    let hint = match (before.text(), place.text()) {
        (_, "*") if before.is("*") => "a power is written `a ^ b`",
        (_, "/") if place.next().is("*") => "a comment starts with `#` or `//`",
        ("+", "+") => "write `i += 1`",
        (_, "+") if !starts_line => "a number needs no `+` before it",
        _ if starts_line && OPERATORS.infix(place).is_some() => {
            "to go on from the line above, put the operator at the end of that line"
        }
        ("let" | "var" | "const" | "int" | "float", _) => "a variable needs only `name = value`",
        ("def" | "function" | "func" | "module", _) => "a function is `fn name(a, b) { … }`",
        ("elif" | "elsif" | "elseif", _) => "write `else if`",
        (_, "and") => "write `&&`",
        (_, "or") => "write `||`",
        ("not", _) => "write `!`",
        (_, "deg" | "°") => "write the unit directly after a number, as in `90deg`",
        ("for", "(") => "a loop is `for i in 0..10 { … }`",
        ("..", "=") => "a range stops before its end: write `a..b + 1`",
        ("]", "=") => "lists cannot be changed; build a new one",
        (_, "=") if earlier.is(".") => "vectors cannot be changed; build a new one",
        (_, "=") if earlier.is("(") || earlier.is(",") => {
            "name an argument with a colon, as in `radius: 2`; compare with `==`"
        }
        (_, "=") if before.peek().starts_line => "the line above may be unfinished",
        (_, "=") => "to compare, write `==`",
        (_, ":") => "a block goes between `{` and `}`",
        (_, "else") => "`else` must follow the `}` of an `if`",
        (_, word) if KEYWORDS.contains(&word) && !starts_line => {
            return Some(format!("`{word}` is a keyword"));
        }
        _ if place.peek().kind == TokenKind::End => "the script stops in the middle of a statement",
        _ if is_number(before) && !starts_line && place.peek().kind == TokenKind::Name => {
            "to multiply, write `*`"
        }
        _ if is_value(place) && (is_value(before) || before.is(")")) => {
            "is a comma or an operator missing before this?"
        }
        _ => return None,
    };
    Some(hint.to_owned())
}
