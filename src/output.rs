//! Files that are written whole or not at all.
//!
//! A [`Destination`] is checked before a long job, so that a wrong path fails at once. It is then
//! written by atomic replacement: a temporary file in the same folder is filled and renamed over
//! it. Every [`TemporaryPath`] is on one global list, so that a signal's handler can remove all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{error, fmt, thread};

use crate::syntax::Notation;

use crate::host::files::folder_of;

/// A place that was found fit to write to, before the work began.
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
    /// Where `path` leads. Renaming over `path` itself would break a symbolic link.
    real: PathBuf,
    /// Whether a file that is there may be replaced.
    replace: bool,
    /// See [`Self::fleeting`].
    fleeting: bool,
}

/// Why a file cannot be written, with its path as the user gave it.
#[derive(Debug)]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// A temporary file or folder. It is removed when it is dropped, or by [`remove_all_temporaries`].
pub struct TemporaryPath(PathBuf);

impl Destination {
    /// Refuses a path that cannot be written, is named like a script, or is one of `inputs`.
    pub fn check(path: &Path, inputs: &[PathBuf]) -> Result<Self, WriteError> {
        let destination = Self::at(path, true);
        let named_like_script = |path: &Path| Notation::of_extension(path).is_some();
        // Only files are compared, since opening a pipe would wait for its other end.
        let is_same = |input: &PathBuf| {
            input.is_file() && same_file::is_same_file(path, input).unwrap_or(false)
        };
        let checked = if named_like_script(path) || named_like_script(&destination.real) {
            refuse("an output never takes the place of a script; choose another name")
        } else if path.is_file() && inputs.iter().any(is_same) {
            refuse("it is the script, or a file that the script names; choose another name")
        } else {
            destination.check_writable()
        };
        checked.map_err(|cause| destination.error(cause))?;
        Ok(destination)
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
        let destination = Self::at(path, replace);
        let checked = match path.symlink_metadata() {
            Ok(_) if !replace => refuse("it exists already; choose another name"),
            _ => destination.check_writable(),
        };
        checked.map_err(|cause| destination.error(cause))?;
        Ok(destination)
    }

    /// For a file that someone waits for, and that the next save replaces. Writing it does not
    /// wait for the disk.
    #[must_use]
    pub fn fleeting(self) -> Self {
        Self {
            fleeting: true,
            ..self
        }
    }

    pub fn is_fleeting(&self) -> bool {
        self.fleeting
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

    fn at(path: &Path, replace: bool) -> Self {
        Self {
            path: path.to_owned(),
            real: follow_links(path),
            replace,
            fleeting: false,
        }
    }

    /// Looks for the usual obstacles, to name them plainly, and then makes a trial file.
    fn check_writable(&self) -> io::Result<()> {
        let written = self.real.to_string_lossy();
        let last_name = written.rsplit(std::path::is_separator).next();
        match self.path.metadata() {
            Ok(found) if found.is_dir() => refuse("it is a folder"),
            Ok(found) if found.permissions().readonly() => refuse("it is read-only"),
            Ok(found) if !found.is_file() => Ok(()),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cause),
            _ if matches!(last_name, Some("" | ".")) => refuse("that is the name of a folder"),
            _ if !folder_of(&self.real).is_dir() => refuse("its folder does not exist"),
            #[cfg(unix)]
            Ok(found) if is_protected_by_sticky_bit(&found, folder_of(&self.real)) => {
                refuse("it belongs to another user")
            }
            _ => TemporaryPath::file(folder_of(&self.real)).map(drop),
        }
    }

    fn try_write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let fill_file = |file: &File| {
            let mut writer = BufWriter::new(file);
            fill(&mut writer)?;
            writer.flush()
        };
        let earlier = self.path.metadata().ok();
        if earlier.as_ref().is_some_and(|found| !found.is_file()) {
            // A pipe or a device is written in place, since a rename would put a file there.
            return fill_file(&File::options().write(true).open(&self.path)?);
        }
        let (file, temporary) = TemporaryPath::file(folder_of(&self.real))?;
        if let Some(earlier) = earlier {
            copy_owner_and_permissions(&file, &earlier);
        }
        fill_file(&file)?;
        if !self.fleeting {
            sync(&file)?;
        }
        drop(file);
        // A signal's handler needs this lock, so it cannot end the process between the steps below.
        let _no_interruption = temporaries();
        if self.replace {
            return rename(temporary.path(), &self.real);
        }
        // Not every file system can rename without replacing, but all can claim a free name.
        File::create_new(&self.real)?;
        rename(temporary.path(), &self.real).inspect_err(|_| remove(&self.real))
    }

    fn error(&self, cause: io::Error) -> WriteError {
        WriteError {
            path: self.path.clone(),
            cause,
        }
    }
}

impl TemporaryPath {
    /// An empty folder among the system's temporary files.
    pub fn folder(prefix: &str) -> io::Result<Self> {
        let mut temporaries = temporaries();
        let path = tempfile::TempDir::with_prefix(prefix)?.keep();
        temporaries.push(path.clone());
        Ok(Self(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    fn file(folder: &Path) -> io::Result<(File, Self)> {
        let mut temporaries = temporaries();
        // Opened by hand, since `tempfile` would make a file that only its owner can read.
        let (file, path) = tempfile::Builder::new()
            .prefix(".marcha-")
            .disable_cleanup(true)
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        temporaries.push(path.to_path_buf());
        Ok((file, Self(path.to_path_buf())))
    }
}

impl Drop for TemporaryPath {
    fn drop(&mut self) {
        let mut temporaries = temporaries();
        remove(&self.0);
        temporaries.retain(|path| *path != self.0);
    }
}

/// Removes every [`TemporaryPath`], for a program that is about to end. The result is a lock, and
/// no new one can be made while it is held.
#[must_use]
pub fn remove_all_temporaries() -> impl Sized {
    let temporaries = temporaries();
    temporaries.iter().for_each(|path| remove(path));
    temporaries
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

/// Locks the list of the temporary paths that exist.
fn temporaries() -> MutexGuard<'static, Vec<PathBuf>> {
    static TEMPORARIES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove(path: &Path) {
    _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

/// In a sticky folder, such as `/tmp`, anyone can add a file, but not replace another user's.
#[cfg(unix)]
fn is_protected_by_sticky_bit(file: &fs::Metadata, folder: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    const STICKY: u32 = 0o1000;
    // SAFETY: it takes no arguments and cannot fail.
    let user = unsafe { libc::geteuid() };
    (folder.metadata()).is_ok_and(|folder| {
        folder.mode() & STICKY != 0 && ![0, file.uid(), folder.uid()].contains(&user)
    })
}

/// Copies as much as the file system and the user's rights allow.
fn copy_owner_and_permissions(file: &File, earlier: &fs::Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(file, None, Some(earlier.gid()));
        _ = fchown(file, Some(earlier.uid()), None);
    }
    _ = file.set_permissions(earlier.permissions());
}

/// Waits for the disk. A network drive may report that it is full only now. Other errors are
/// ignored, since some drives cannot be synchronised at all.
fn sync(file: &File) -> io::Result<()> {
    use io::ErrorKind::{QuotaExceeded, StorageFull};
    match file.sync_data() {
        Err(error) if matches!(error.kind(), StorageFull | QuotaExceeded) => Err(error),
        #[cfg(unix)]
        Err(error) if error.raw_os_error() == Some(libc::EIO) => Err(error),
        _ => Ok(()),
    }
}

/// Windows cannot replace a file while a viewer or a virus scanner reads it. That is soon over, so
/// there the rename is retried for half a second.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    const RETRIES: u32 = if cfg!(windows) { 20 } else { 0 };
    const PAUSE: Duration = Duration::from_millis(25);
    (0..RETRIES).fold(fs::rename(from, to), |renamed, _| {
        renamed.or_else(|_| {
            thread::sleep(PAUSE);
            fs::rename(from, to)
        })
    })
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    // Linux's own limit. It ends the walk around a circle of links.
    const MAX_LINKS: usize = 40;
    let links = std::iter::successors(Some(path.to_owned()), |link| {
        Some(folder_of(link).join(link.read_link().ok()?))
    });
    links.take(MAX_LINKS).last().unwrap_or_default()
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
