//! Font and picture files. They are read with the script, before it runs, so that the live loop
//! watches them as it does imports.

use std::sync::{Arc, OnceLock};

use image::ImageError;
use rustc_hash::FxHashMap;

use super::extensions::{FONTS, ends_in, is_asset};
use super::files::LoadedFiles;
use crate::diagnostic::{SourceId, Span, limits};
use crate::eval::error::{Result, fail};
use crate::scene::drawings::Texture;

/// The files that a script's string literals name, by literal. Paths are relative, so one literal
/// names a file for each source that it is written in.
#[derive(Default)]
pub struct Assets(FxHashMap<Box<str>, Vec<Asset>>);

struct Asset {
    named_in: SourceId,
    /// A failure matters only if the string is used as a path.
    bytes: Result<Arc<[u8]>>,
    picture: OnceLock<Result<Arc<Texture>>>,
}

impl Assets {
    /// Reads the files that a program's string literals may name.
    pub fn load<'a>(
        literals: impl Iterator<Item = (&'a str, Span)>,
        files: &mut LoadedFiles,
    ) -> Self {
        let mut assets = Self::default();
        for (written, span) in literals {
            if is_asset(written)
                && let same = assets.0.entry(written.into()).or_default()
                && same.last().is_none_or(|last| last.named_in != span.source)
            {
                let script = files.sources.path(span.source).to_owned();
                let path = files.locate(&script, written);
                same.push(Asset {
                    named_in: span.source,
                    bytes: files.read_asset(&path),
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

    /// If several sources write the same path, the source that holds `call` is preferred.
    fn file(&self, path: &str, call: Span) -> Option<&Asset> {
        let same = self.0.get(path)?;
        let own = same.iter().find(|file| file.named_in == call.source);
        own.or(same.first())
    }
}
