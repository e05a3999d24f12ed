//! The grammar of `*.sdf` scripts.

mod advice;
mod expressions;
mod statements;

use std::f64::consts::PI;

use super::lex::Lexicon;
use super::tokens::Notation;
use super::{Parsed, recover};
use crate::diagnostic::SourceId;
pub use advice::has_decimal_comma;

pub fn parse(text: &str, source: SourceId) -> Parsed {
    NATIVE.parse(text, source)
}

const NATIVE: Notation = Notation {
    lexicon: Lexicon {
        line_comments: &["#", "//"],
        keywords: KEYWORDS,
        symbols: &[
            "(", ")", ",", "..", ".", "[", "]", "{", "}", ";", ":", "=>", "==", "=", "!=", "!",
            "<=", "<", ">=", ">", "&&", "&=", "&", "||", "|=", "|", "+=", "+", "-=", "-", "*=",
            "*", "/=", "/", "%=", "%", "^=", "^",
        ],
        units: &[("deg", PI / 180.0), ("°", PI / 180.0)],
    },
    advice: advice::advice,
    file: |input| recover::statements(input, statements::statement).1,
};

const KEYWORDS: &[&str] = &[
    "break", "continue", "else", "false", "fn", "for", "if", "import", "in", "param", "return",
    "true", "while",
];
