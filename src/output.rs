//! Files that are written whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{error, fmt};

use serde_json::{Map, Value, json};
use tempfile::NamedTempFile;

use crate::eval::{Param, ParamValue};
use crate::gpu::Picture;
use crate::scene::{Camera, Projection};

/// A place that was found fit to write to, before the work began.
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
    /// Where `path` leads. Renaming over `path` itself would break a symbolic link.
    real: PathBuf,
    replace: bool,
}

#[derive(Debug)]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// What a picture was drawn from. A PNG holds it as JSON, in text under the key `Marcha`.
pub struct Record(Value);

impl Destination {
    /// Refuses a path that cannot be written, is named like a script, or is one of `inputs`.
    pub fn check(path: &Path, inputs: &[PathBuf]) -> Result<Self, WriteError> {
        let destination = Self {
            path: path.to_owned(),
            real: follow_links(path),
            replace: true,
        };
        match destination.probe(inputs) {
            Ok(()) => Ok(destination),
            Err(cause) => Err(destination.error(cause)),
        }
    }

    /// The first of `STEM-1.EXTENSION`, `STEM-2.EXTENSION`, … that is free beside `script`.
    pub fn numbered(script: &Path, extension: &str) -> Result<Self, WriteError> {
        let mut number = 1u64;
        loop {
            let mut name = script.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{number}.{extension}"));
            let path = script.with_file_name(name);
            if path.symlink_metadata().is_err() {
                return Ok(Self {
                    replace: false,
                    ..Self::check(&path, &[])?
                });
            }
            number += 1;
        }
    }

    /// The place of a script itself. A file that is there is kept, unless `replace` is set.
    pub fn for_script(path: &Path, replace: bool) -> Result<Self, WriteError> {
        let destination = Self {
            path: path.to_owned(),
            real: follow_links(path),
            replace,
        };
        let probed = match path.symlink_metadata() {
            Ok(_) if !replace => refuse("it exists already; choose another name"),
            _ => destination.probe_place(),
        };
        probed.map_err(|cause| destination.error(cause))?;
        Ok(destination)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Has `fill` write a temporary file, which takes the destination's place once it is complete.
    pub fn write(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), WriteError> {
        self.try_write(fill).map_err(|cause| self.error(cause))
    }

    pub fn write_png(&self, picture: &Picture, record: &Record) -> Result<(), WriteError> {
        self.write(|file| {
            let mut writer = png_encoder(file, picture.size, record)?.write_header()?;
            writer.write_image_data(&picture.rgba)?;
            Ok(writer.finish()?)
        })
    }

    fn probe(&self, inputs: &[PathBuf]) -> io::Result<()> {
        let named_like_script = |path: &Path| crate::syntax::Notation::of_extension(path).is_some();
        let is_input = self.path.canonicalize().is_ok_and(|real| {
            (inputs.iter()).any(|input| input.canonicalize().is_ok_and(|input| input == real))
        });
        if is_input || named_like_script(&self.path) || named_like_script(&self.real) {
            return refuse("an output never takes the place of a script; choose another name");
        }
        self.probe_place()
    }

    fn probe_place(&self) -> io::Result<()> {
        match self.path.metadata() {
            Ok(found) if found.is_dir() => refuse("it is a folder"),
            Ok(found) if found.permissions().readonly() => refuse("it is read-only"),
            Ok(found) if !found.is_file() => Ok(()),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cause),
            _ if !folder_of(&self.real).is_dir() => refuse("its folder does not exist"),
            _ => self.draft().map(drop),
        }
    }

    fn try_write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let fill_file = |file: &fs::File| {
            let mut writer = BufWriter::new(file);
            fill(&mut writer)?;
            writer.flush()
        };
        let earlier = self.path.metadata().ok();
        if earlier.as_ref().is_some_and(|found| !found.is_file()) {
            // A pipe or a device must stay what it is.
            return fill_file(&fs::File::options().write(true).open(&self.path)?);
        }
        let (draft, _listed) = self.draft()?;
        fill_file(draft.as_file())?;
        if let Some(earlier) = earlier {
            // Some file systems have no permissions to carry over.
            _ = draft.as_file().set_permissions(earlier.permissions());
        }
        if self.replace {
            draft.persist(&self.real)?;
        } else {
            draft.persist_noclobber(&self.real)?;
        }
        Ok(())
    }

    fn draft(&self) -> io::Result<(NamedTempFile, Listed)> {
        let mut drafts = drafts();
        // Opened by hand, since `tempfile` would make a file that only its owner can read.
        let draft = tempfile::Builder::new()
            .prefix(".marcha-")
            .make_in(folder_of(&self.real), |path| fs::File::create_new(path))?;
        drafts.push(draft.path().to_owned());
        let listed = Listed(draft.path().to_owned());
        Ok((draft, listed))
    }

    fn error(&self, cause: io::Error) -> WriteError {
        WriteError {
            path: self.path.clone(),
            cause,
        }
    }
}

impl Record {
    pub fn new(camera: &Camera, time: f64, params: &[Param]) -> Self {
        let (lens, amount) = match camera.projection {
            Projection::Perspective { fov } => ("fov", fov),
            Projection::Orthographic { height } => ("ortho", height),
        };
        let [eye, target, up] = [camera.eye, camera.target, camera.up].map(|v| v.to_array());
        let value = |param: &Param| match param.value {
            ParamValue::Number(number) => json!(number),
            ParamValue::Bool(truth) => json!(truth),
            ParamValue::Color(channels) => json!(channels),
        };
        let params = params
            .iter()
            .map(|param| (param.name.clone(), value(param)));
        Self(json!({
            "camera": {"eye": eye, "target": target, "up": up, lens: amount},
            "time": time,
            "params": params.collect::<Map<_, _>>(),
        }))
    }
}

pub fn png_encoder<W: Write>(
    file: W,
    [width, height]: [u32; 2],
    record: &Record,
) -> io::Result<png::Encoder<'static, W>> {
    let mut encoder = png::Encoder::new(file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    // The encoder is on the path from a save to its picture.
    encoder.set_compression(png::Compression::Fast);
    encoder.add_itxt_chunk("Marcha".into(), record.0.to_string())?;
    Ok(encoder)
}

/// Removes every unfinished file, for a program about to end. None starts while the result lives.
#[must_use]
pub fn abandon_drafts() -> impl Sized {
    let drafts = drafts();
    for path in drafts.iter() {
        _ = fs::remove_file(path);
    }
    drafts
}

/// The folder that holds `path`, also when `path` is a bare name.
pub fn folder_of(path: &Path) -> &Path {
    (path.parent())
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "cannot write {}: {}", self.path.display(), self.cause)
    }
}

impl error::Error for WriteError {}

fn refuse(reason: &str) -> io::Result<()> {
    Err(io::Error::other(reason))
}

/// Keeps a temporary file on the list that [`abandon_drafts`] clears.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        drafts().retain(|path| *path != self.0);
    }
}

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let links = std::iter::successors(Some(path.to_owned()), |link| {
        Some(folder_of(link).join(link.read_link().ok()?))
    });
    links.take(MOST_LINKS).last().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn put(destination: &Destination, text: &str) -> Result<(), WriteError> {
        destination.write(|file| file.write_all(text.as_bytes()))
    }

    #[test]
    fn a_failure_leaves_the_earlier_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.png");
        fs::write(&path, "earlier").unwrap();
        let result = Destination::check(&path, &[]).unwrap().write(|file| {
            file.write_all(&[0; 100_000])?;
            Err(io::Error::other("disk full"))
        });
        assert!(result.unwrap_err().to_string().contains("disk full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn a_numbered_name_never_replaces_a_file() {
        let folder = tempfile::tempdir().unwrap();
        let script = folder.path().join("v1.2.sdf");
        let [first, rival] = [(); 2].map(|()| Destination::numbered(&script, "png").unwrap());
        put(&first, "first").unwrap();
        assert!(put(&rival, "rival").is_err());
        assert_eq!(fs::read_to_string(first.path()).unwrap(), "first");
        let next = Destination::numbered(&script, "png").unwrap();
        assert_eq!(next.path(), folder.path().join("v1.2-2.png"));
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [link, real, usual] = ["link", "real", "usual"].map(|name| folder.path().join(name));
        let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
        symlink("real", &link).unwrap();
        fs::write(&usual, "").unwrap();
        let destination = Destination::check(&link, &[]).unwrap();
        put(&destination, "one").unwrap();
        assert_eq!(mode(&real), mode(&usual));

        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        put(&destination, "two").unwrap();
        assert_eq!(mode(&real), 0o640);
        assert_eq!(fs::read_to_string(&real).unwrap(), "two");
        assert!(link.is_symlink());
        assert!(Destination::check(&link, &[real]).is_err());
    }
}
