//! Syntax highlighting, by the language's own tokenizer.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{Color32, FontId, Stroke, TextFormat, TextStyle, Ui};

use super::style::{ERROR, TEXT};
use crate::eval::builtins::CONSTANTS;
use crate::syntax::{self, KEYWORDS, TokenKind};

/// Longer lines are cut for display, since laying out a huge line would stall the frame.
const MAX_LINE_BYTES: usize = 400;
const COMMENT: Color32 = Color32::from_rgb(140, 150, 165);
const KEYWORD: Color32 = Color32::from_rgb(214, 150, 255);
const FUNCTION: Color32 = Color32::from_rgb(120, 190, 255);
const NUMBER: Color32 = Color32::from_rgb(255, 184, 108);
const STRING: Color32 = Color32::from_rgb(160, 220, 130);
const CONSTANT: Color32 = Color32::from_rgb(110, 220, 215);

pub fn font(ui: &Ui) -> FontId {
    TextStyle::Monospace.resolve(ui.style())
}

/// Colours `text`, and underlines the tokens that touch one of the byte ranges `errors`.
pub fn highlight(text: &str, font: &FontId, errors: &[Range<usize>]) -> LayoutJob {
    let mut job = LayoutJob::default();
    let plain = |color| TextFormat::simple(font.clone(), color);
    let tokens = syntax::tokenize(text);
    let mut done = 0;
    for (token, next) in tokens.iter().zip(&tokens[1..]) {
        let range = token.span.range();
        let word = &text[range.clone()];
        let mut format = plain(match token.kind {
            TokenKind::Word(word) if KEYWORDS.contains(&word) => KEYWORD,
            TokenKind::Name if next.kind == TokenKind::Word("(") && !next.starts_line => FUNCTION,
            TokenKind::Name if CONSTANTS.iter().any(|constant| constant.name == word) => CONSTANT,
            TokenKind::Number(_) => NUMBER,
            TokenKind::Text(_) => STRING,
            _ => TEXT,
        });
        let touches = |error: &Range<usize>| match error.is_empty() {
            true => (range.start..=range.end).contains(&error.start),
            false => error.start < range.end && range.start < error.end,
        };
        if errors.iter().any(touches) {
            format.underline = Stroke::new(2.0, ERROR);
        }
        // Only blanks and comments lie between tokens.
        if done < range.start {
            job.append(&text[done..range.start], 0.0, plain(COMMENT));
        }
        job.append(word, 0.0, format);
        done = range.end;
    }
    job.append(&text[done..], 0.0, plain(COMMENT));
    job
}

/// Wraps lines at `width` points, and indents the rows that continue a line.
pub fn wrap(job: &mut LayoutJob, width: f32) {
    job.wrap.max_width = width;
    for section in &mut job.sections {
        section.wrap_indent = 1.2 * section.format.font_id.size;
    }
}

/// The line, from 0, that holds byte `offset`.
pub fn line_of(text: &str, offset: usize) -> usize {
    text.bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

/// `line`, cut to a length that is cheap to lay out.
pub fn shortened(line: &str) -> &str {
    &line[..line.floor_char_boundary(MAX_LINE_BYTES)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_is_kept_whole() {
        let font = FontId::monospace(10.0);
        for text in [
            "",
            "é = \"open # ü\n// x",
            "sphere(1) # note",
            &"§ ".repeat(99),
        ] {
            assert_eq!(highlight(text, &font, &[1..1, 3..900]).text, text);
        }
        let job = highlight("box(2) # if", &font, &[]);
        let colors: Vec<_> = job
            .sections
            .iter()
            .map(|section| section.format.color)
            .collect();
        assert_eq!(colors, [FUNCTION, TEXT, NUMBER, TEXT, COMMENT]);
    }
}
