//! Font files. They are read with the script, so that they are watched as its imports are.

use std::path::Path;
use std::sync::Arc;

use super::code::{Function, Op};
use super::files::Files;
use super::{Result, fail};
use crate::diagnostic::Span;

const EXTENSIONS: [&str; 3] = ["ttf", "otf", "ttc"];

/// The file of each string in a program that looks like a font's path.
#[derive(Default)]
pub struct Fonts(Vec<FontFile>);

struct FontFile {
    written: Box<str>,
    span: Span,
    /// A failure matters only if the string is used as a font.
    bytes: Result<Arc<[u8]>>,
}

impl Fonts {
    pub fn load(functions: &[Function], files: &mut Files) -> Self {
        let mut fonts = Vec::new();
        for (op, &span) in functions
            .iter()
            .flat_map(|function| function.ops.iter().zip(&function.spans))
        {
            if let Op::Text(written) = op
                && is_font(written)
            {
                let folder = files
                    .sources
                    .path(span.source)
                    .parent()
                    .unwrap_or(Path::new(""));
                let bytes = files.attach(&folder.join(&**written));
                fonts.push(FontFile {
                    written: written.clone(),
                    span,
                    bytes,
                });
            }
        }
        Self(fonts)
    }

    /// Where several files write the same path, the one that holds `call` comes first.
    pub fn find(&self, path: &str, call: Span) -> Result<&[u8]> {
        let same = self.0.iter().filter(|font| *font.written == *path);
        match same.min_by_key(|font| font.span.source != call.source) {
            Some(font) => font.bytes.as_deref().map_err(Clone::clone),
            None if is_font(path) => fail(
                "a font's path must be written out in one piece",
                "fonts are read before the script runs, so that saving one reloads it",
            ),
            None => fail(
                format!("unknown font \"{path:.40}\""),
                "it is \"sans\", \"mono\", or the path of a .ttf, .otf or .ttc file",
            ),
        }
    }
}

fn is_font(path: &str) -> bool {
    let extension = Path::new(path).extension();
    extension.is_some_and(|its| {
        EXTENSIONS
            .iter()
            .any(|known| its.eq_ignore_ascii_case(known))
    })
}
