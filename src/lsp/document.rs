//! The text of one script, and the conversion between its byte offsets and the editor's positions.

use std::path::{Path, PathBuf};

use lsp_types::{Position, Range, Url};

use super::names::{self, NameDefinition};
use crate::diagnostic::{Span, decode};
use crate::eval::read_file;
use crate::syntax::{self, Token, TokenKind};

/// One version of a script. A change makes a new one.
pub struct TextDocument {
    pub uri: Url,
    /// The editor's number for this version.
    pub version: i32,
    /// With `\n` as the only line end.
    pub text: String,
    pub tokens: Vec<Token>,
    pub definitions: Vec<NameDefinition>,
    /// The byte offset of each line.
    line_starts: Vec<usize>,
}

impl TextDocument {
    pub fn new(uri: Url, version: i32, text: &str) -> Self {
        // The script loader would drop a byte-order mark, but the editor counts it as a column. A
        // zero-width space takes its place, which the loader keeps.
        let text = text
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace('\u{feff}', "\u{200b}");
        let later_starts = text.match_indices('\n').map(|(at, _)| at + 1);
        let mut tokens = syntax::tokenize(&text);
        tokens.retain(|token| token.kind != TokenKind::End);
        Self {
            uri,
            version,
            tokens,
            definitions: names::definitions(&text),
            line_starts: std::iter::once(0).chain(later_starts).collect(),
            text,
        }
    }

    /// Reads a file from disk, such as an import.
    pub fn read(path: &Path) -> Option<Self> {
        let uri = Url::from_file_path(path.canonicalize().ok()?).ok()?;
        Some(Self::new(uri, 0, &decode(&read_file(path).ok()?).0))
    }

    /// A document with no file gets a name in the working folder, so that it imports from there.
    pub fn path(&self) -> PathBuf {
        self.uri
            .to_file_path()
            .unwrap_or_else(|()| "untitled.sdf".into())
    }

    pub fn snippet(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or("")
    }

    /// The index of the token that `offset` lies in. At the border of two, a name wins.
    pub fn token_at(&self, offset: usize) -> Option<usize> {
        let first = self
            .tokens
            .partition_point(|token| token.span.range().end < offset);
        let touches = |&index: &usize| self.tokens[index].span.range().start <= offset;
        let touching = (first..self.tokens.len()).take_while(touches);
        touching.max_by_key(|&index| self.tokens[index].kind == TokenKind::Name)
    }

    /// Whether there is a token at `index` that is this keyword or symbol.
    pub fn is_word(&self, index: Option<usize>, word: &'static str) -> bool {
        index
            .and_then(|index| self.tokens.get(index))
            .is_some_and(|token| token.kind == TokenKind::Word(word))
    }

    /// The text of the token at `index`, if there is one and it is a name.
    pub fn name_at(&self, index: Option<usize>) -> Option<&str> {
        let token = self
            .tokens
            .get(index?)
            .filter(|token| token.kind == TokenKind::Name)?;
        Some(self.snippet(token.span))
    }

    /// The byte offset of a position. One beyond the end of its line, or of the text, gives that
    /// end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line as usize) else {
            return self.text.len();
        };
        let mut units = 0;
        let is_there = |character: char| {
            units += character.len_utf16();
            character == '\n' || units > position.character as usize
        };
        self.text[start..]
            .find(is_there)
            .map_or(self.text.len(), |at| start + at)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.text[self.line_starts[line]..offset];
        Position::new(line as u32, before.encode_utf16().count() as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(
            self.position(span.range().start),
            self.position(span.range().end),
        )
    }
}
