//! Font and picture files. They are read with the script, so that they are watched as its imports are.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::code::{Function, Op};
use super::files::Files;
use super::{Result, fail};
use crate::diagnostic::Span;
use crate::scene::maths::Texture;

const FONTS: [&str; 3] = ["ttf", "otf", "ttc"];
const PICTURES: [&str; 3] = ["png", "jpg", "jpeg"];

/// The file of each string in a program that looks like the path of a font or a picture.
#[derive(Default)]
pub struct Assets(Vec<FontFile>);

struct FontFile {
    written: Box<str>,
    span: Span,
    /// A failure matters only if the string is used as such.
    bytes: Result<Arc<[u8]>>,
    picture: OnceLock<std::result::Result<Arc<Texture>, String>>,
}

impl Assets {
    pub fn load(functions: &[Function], files: &mut Files) -> Self {
        let mut fonts = Vec::new();
        for (op, &span) in functions
            .iter()
            .flat_map(|function| function.ops.iter().zip(&function.spans))
        {
            if let Op::Text(written) = op
                && (ends_in(written, FONTS) || ends_in(written, PICTURES))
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
                    picture: OnceLock::new(),
                });
            }
        }
        Self(fonts)
    }

    pub fn find(&self, path: &str, call: Span) -> Result<&[u8]> {
        match self.file(path, call) {
            Some(font) => font.bytes.as_deref().map_err(Clone::clone),
            None if ends_in(path, FONTS) => fail(
                "a font's path must be written out in one piece",
                "fonts are read before the script runs, so that saving one reloads it",
            ),
            None => fail(
                format!("unknown font \"{path:.40}\""),
                "it is \"sans\", \"mono\", or the path of a .ttf, .otf or .ttc file",
            ),
        }
    }

    /// Decodes a picture the first time that it is asked for.
    pub fn picture(&self, path: &str, call: Span) -> Result<Arc<Texture>> {
        let Some(file) = self.file(path, call) else {
            return fail(
                format!("unknown texture \"{path:.40}\""),
                "it is \"checker\", or the path of a .png or .jpg file, written out in one piece",
            );
        };
        let bytes = file.bytes.as_deref().map_err(Clone::clone)?;
        match file
            .picture
            .get_or_init(|| Texture::decode(bytes).map(Arc::new))
        {
            Ok(texture) => Ok(texture.clone()),
            Err(why) => fail(
                format!("cannot read {path} as a picture: {why}"),
                "it must be a PNG or a JPEG",
            ),
        }
    }

    /// Where several files write the same path, the one that holds `call` comes first.
    fn file(&self, path: &str, call: Span) -> Option<&FontFile> {
        let same = self.0.iter().filter(|file| *file.written == *path);
        same.min_by_key(|file| file.span.source != call.source)
    }
}

fn ends_in(path: &str, extensions: [&str; 3]) -> bool {
    let extension = Path::new(path).extension();
    extension.is_some_and(|its| {
        extensions
            .iter()
            .any(|known| its.eq_ignore_ascii_case(known))
    })
}
