//! Font and picture files. They are read with the script, so that they are watched as its imports are.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use image::ImageError;
use rustc_hash::FxHashMap;

use super::code::{Function, Op};
use super::files::Files;
use super::{Result, fail};
use crate::diagnostic::{SourceId, Span, limits};
use crate::scene::maths::Texture;

const FONTS: [&str; 3] = ["ttf", "otf", "ttc"];
const PICTURES: [&str; 3] = ["png", "jpg", "jpeg"];

/// For each string in a program that looks like the path of a font or a picture, the file that it
/// names from each source where it is written.
#[derive(Default)]
pub struct Assets(FxHashMap<Box<str>, Vec<Asset>>);

struct Asset {
    named_in: SourceId,
    /// A failure matters only if the string is used as a path.
    bytes: Result<Arc<[u8]>>,
    picture: OnceLock<Result<Arc<Texture>>>,
}

pub fn is_asset(path: impl AsRef<Path>) -> bool {
    ends_in(&path, FONTS) || ends_in(&path, PICTURES)
}

impl Assets {
    pub fn load(functions: &[Function], files: &mut Files) -> Self {
        let mut assets = Self::default();
        let ops = functions.iter().flat_map(|it| it.ops.iter().zip(&it.spans));
        for (op, span) in ops {
            if let Op::Text(written) = op
                && is_asset(&**written)
                && let same = assets.0.entry(written.clone()).or_default()
                && same.last().is_none_or(|last| last.named_in != span.source)
            {
                let folder = files.sources.path(span.source).parent();
                same.push(Asset {
                    named_in: span.source,
                    bytes: files.attach(&folder.unwrap_or(Path::new("")).join(&**written)),
                    picture: OnceLock::new(),
                });
            }
        }
        assets
    }

    pub fn font(&self, path: &str, call: Span) -> Result<&[u8]> {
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
        let decode = || match Texture::decode(bytes) {
            Ok(texture) => Ok(Arc::new(texture)),
            Err(ImageError::Limits(_)) => Err(limits::DECODED_IMAGE.refusal().into()),
            Err(why) => fail(
                format!("cannot read {path} as a picture: {why}"),
                "it must be a PNG or a JPEG",
            ),
        };
        file.picture.get_or_init(decode).clone()
    }

    /// Where several files write the same path, the one that holds `call` comes first.
    fn file(&self, path: &str, call: Span) -> Option<&Asset> {
        let same = self.0.get(path)?;
        let own = same.iter().find(|file| file.named_in == call.source);
        own.or(same.first())
    }
}

fn ends_in(path: impl AsRef<Path>, extensions: [&str; 3]) -> bool {
    let extension = path.as_ref().extension();
    extension.is_some_and(|its| {
        extensions
            .iter()
            .any(|known| its.eq_ignore_ascii_case(known))
    })
}
