//! The grammar of `*.sdf` scripts.

mod advice;
mod expressions;
mod statements;

use std::f64::consts::PI;

use super::lex::{self, Lexicon, Token};
use super::tokens::Grammar;
use super::{Parsed, recover};
use crate::diagnostic::SourceId;
pub use expressions::OPERATORS;

pub fn parse(text: &str, source: SourceId) -> Parsed {
    NATIVE.parse(text, source)
}

/// For editors, which must make sense of text that does not parse.
pub fn tokenize(text: &str) -> Vec<Token> {
    lex::tokenize(text, SourceId::default(), &NATIVE.lexicon, &mut Vec::new())
}

const NATIVE: Grammar = Grammar {
    lexicon: Lexicon {
        line_comments: &["#", "//"],
        keywords: KEYWORDS,
        symbols: &[
            "(", ")", ",", "..", ".", "[", "]", "{", "}", ";", ":", "=>", "==", "=", "!=", "!",
            "<=", "<", ">=", ">", "&&", "&=", "&", "||", "|=", "|", "+=", "+", "-=", "-", "*=",
            "*", "/=", "/", "%=", "%", "^=", "^",
        ],
        units: &[("deg", PI / 180.0), ("°", PI / 180.0)],
        ..Lexicon::EMPTY
    },
    line_ends_count: true,
    advice: advice::advice,
    file: |input| recover::statements(input, statements::statement).1,
};

pub const KEYWORDS: &[&str] = &[
    "break", "continue", "else", "false", "fn", "for", "if", "import", "in", "param", "return",
    "true", "while",
];
