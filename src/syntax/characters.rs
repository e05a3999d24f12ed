//! Classes of characters that all notations share, and help with those that come from pasted text
//! or from other keyboards.

use crate::diagnostic::Diagnostic;

/// Advice for text where [`has_decimal_comma`] holds.
pub const DECIMAL_COMMA_HINT: &str = "decimals take a point, not a comma: write 1.5, not 1,5";

/// Whether a comma stands directly between two whole numbers.
pub fn has_decimal_comma(text: &str) -> bool {
    let digit = |c: char| c.is_ascii_digit();
    text.match_indices(',').any(|(at, _)| {
        let (before, after) = (&text[..at], &text[at + 1..]);
        let lead = before.trim_end_matches(digit);
        let tail = after.trim_start_matches(digit);
        lead.len() < before.len()
            && tail.len() < after.len()
            && !lead.ends_with(|c: char| c.is_alphabetic())
            && (!lead.ends_with('.') || lead.ends_with(".."))
            && (!tail.starts_with('.') || tail.starts_with(".."))
    })
}

/// White space, and what cannot be seen at all.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(
            c,
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\x1a'
        )
}

pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\u{2028}' | '\u{2029}')
}

pub fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

pub fn continues_name(c: char) -> bool {
    // Unicode lets a name hold a middle dot and joiners, but here they multiply and are blank.
    c.is_ascii_alphanumeric()
        || (unicode_ident::is_xid_continue(c) && !"·\u{200c}\u{200d}".contains(c))
}

/// The symbol that a typographer's character stands for.
pub fn ascii_equivalent(c: char) -> Option<&'static str> {
    Some(match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => "-",
        '×' | '·' | '⋅' | '∗' => "*",
        '÷' | '∕' => "/",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        _ => return None,
    })
}

/// The error for a character that means nothing.
pub fn stray(character: char) -> Diagnostic {
    let code = character as u32;
    if character.is_control() {
        return Diagnostic::error(format!("unexpected control character U+{code:04X}"))
            .hint("a script is plain text; save it as UTF-8");
    }
    let error = Diagnostic::error(format!("unexpected character `{character}` (U+{code:04X})"));
    let meant = match character {
        '²' => "^2".into(),
        '³' => "^3".into(),
        '…' => "..".into(),
        '→' => "->".into(),
        '½' => "0.5".into(),
        '√' => "sqrt(…)".into(),
        '`' | '´' => "\"".into(),
        '?' => "if condition { a } else { b }".into(),
        // Full-width forms, as East Asian keyboards type them.
        '\u{ff01}'..='\u{ff5e}' => char::from((code - 0xfee0) as u8).to_string(),
        _ => return error.hint("remove it, or put it in a string or a comment"),
    };
    error.hint(format!("write `{meant}`"))
}
