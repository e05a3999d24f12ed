//! The reserved words.

/// `is`, `when`, `property`, `as` and `step` are not here: each is special in one place only, and
/// may be a name elsewhere.
pub const KEYWORDS: &[&str] = &[
    "break", "continue", "else", "false", "fn", "for", "if", "import", "in", "param", "return",
    "true", "while",
];
