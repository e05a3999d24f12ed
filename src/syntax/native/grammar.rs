//! The native tokens, and the entries to the parser.

use std::f64::consts::PI;

use super::keywords::KEYWORDS;
use super::{advice, statements};
use crate::diagnostic::SourceId;
use crate::syntax::cursor::Grammar;
use crate::syntax::lex::{self, Lexicon, Token};
use crate::syntax::{Parsed, recover};

/// Parses a native script.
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
