//! Pairs brackets before parsing, so that an error inside a pair cannot spread beyond it.

use super::lex::{Token, TokenKind};
use crate::diagnostic::{Diagnostic, limits};

const PAIRS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("{", "}"), ("begin", "end")];

/// Sets each opener's `to_partner`, and reports the brackets that have no partner.
pub fn pair(tokens: &mut Vec<Token>, text: &str, errors: &mut Vec<Diagnostic>) {
    let mut pairing = Pairing::of(tokens, None);
    if let Some(at) = pairing.too_deep {
        errors.push(limits::NESTING.refusal().at(tokens[at].span));
        tokens.drain(..tokens.len() - 1);
        return;
    }
    // Counting alone blames the outermost opener. Indentation tells which one was left open.
    if pairing.faults() > 0 {
        let by_layout = Pairing::of(tokens, Some(&indents(tokens, text)));
        if by_layout.faults() <= pairing.faults() {
            pairing = by_layout;
        }
    }
    for (opener, closer) in pairing.pairs {
        tokens[opener.at].to_partner = (closer - opener.at) as u32;
    }
    let most = limits::DIAGNOSTICS.max + 1;
    for opener in pairing.unclosed.iter().take(most) {
        let (open, close) = PAIRS[opener.kind];
        errors.push(never_closed(open, close).at(tokens[opener.at].span));
    }
    for (count, at) in pairing.stray.into_iter().enumerate() {
        let span = tokens[at].span;
        tokens[at].kind = TokenKind::Invalid;
        if count < most {
            let error = Diagnostic::error(format!("this `{}` closes nothing", &text[span.range()]));
            errors.push(error.at(span).hint("remove it, or add its opening bracket"));
        }
    }
}

pub fn never_closed(open: &str, close: impl std::fmt::Display) -> Diagnostic {
    let error = Diagnostic::error(format!("this `{open}` is never closed"));
    error.hint(format!("add the missing `{close}`"))
}

pub fn is_closer(token: &Token) -> bool {
    matches!(token.kind, TokenKind::Word(")" | "]" | "}" | "end"))
}

#[derive(Clone, Copy)]
struct Opener {
    at: usize,
    /// An index into `PAIRS`.
    kind: usize,
}

/// One way to pair a file's brackets. All places are indices of tokens.
#[derive(Default)]
struct Pairing {
    pairs: Vec<(Opener, usize)>,
    unclosed: Vec<Opener>,
    stray: Vec<usize>,
    too_deep: Option<usize>,
}

impl Pairing {
    /// With `indents`, a closer that starts a line passes over openers on lines that are indented
    /// further, if an outer one could take it.
    fn of(tokens: &[Token], indents: Option<&[usize]>) -> Self {
        let mut pairing = Self::default();
        let mut open: Vec<Opener> = Vec::new();
        let mut open_of_kind = [0; PAIRS.len()];
        for (at, token) in tokens.iter().enumerate() {
            let TokenKind::Word(word) = token.kind else {
                continue;
            };
            if let Some(kind) = PAIRS.iter().position(|pair| pair.0 == word) {
                open.push(Opener { at, kind });
                open_of_kind[kind] += 1;
                if open.len() > limits::NESTING.max {
                    pairing.too_deep = Some(at);
                    break;
                }
            } else if let Some(kind) = PAIRS.iter().position(|pair| pair.1 == word) {
                if open_of_kind[kind] == 0 {
                    pairing.stray.push(at);
                    continue;
                }
                while let Some(opener) = open.pop() {
                    open_of_kind[opener.kind] -= 1;
                    let outdented = indents
                        .is_some_and(|depth| token.starts_line && depth[at] < depth[opener.at]);
                    if opener.kind == kind && !(outdented && open_of_kind[kind] > 0) {
                        pairing.pairs.push((opener, at));
                        break;
                    }
                    pairing.unclosed.push(opener);
                }
            }
        }
        pairing.unclosed.extend(open);
        pairing
    }

    fn faults(&self) -> usize {
        self.unclosed.len() + self.stray.len()
    }
}

/// The indentation of each token's line.
fn indents(tokens: &[Token], text: &str) -> Vec<usize> {
    let mut indent = 0;
    let of_token = |token: &Token| {
        if token.starts_line {
            let before = &text[..token.span.start as usize];
            indent = before.len() - before.trim_end_matches([' ', '\t']).len();
        }
        indent
    };
    tokens.iter().map(of_token).collect()
}
