//! Notices when the contents of files change.
//!
//! The system's file events only say when to look, and a change is found by comparing bytes. The
//! files are polled as well. So every way of saving works, touching a file does nothing, and a file
//! system with no events is merely slower. A poll reads a large file, such as a font or a picture,
//! only if its stamp has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant, SystemTime};

use notify::{EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::host::files::folder_of;

/// Files with the bytes last seen in them; `None` for a file that could not be read.
pub type FileSnapshot = Vec<(PathBuf, Option<Arc<[u8]>>)>;

/// The handle of a thread that watches files. Dropping it ends the thread.
pub struct Watcher {
    messages: Sender<WatcherMessage>,
}

impl Watcher {
    /// Starts the thread, which calls `on_change`. It watches nothing yet.
    pub fn start(on_change: impl FnMut() + Send + 'static) -> Self {
        Self::with_events(EventKindMask::CORE, on_change)
    }

    /// Watches these files from now on. One that differs already counts as changed.
    pub fn watch(&self, files: FileSnapshot) {
        _ = self.messages.send(WatcherMessage::Watch(files));
    }

    fn with_events(kinds: EventKindMask, on_change: impl FnMut() + Send + 'static) -> Self {
        let (messages, inbox) = mpsc::channel();
        let watcher = WatcherThread::new(kinds, messages.clone());
        std::thread::spawn(move || watcher.run(&inbox, on_change));
        Self { messages }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.messages.send(WatcherMessage::Stop);
    }
}

/// How often the files are read with no event. A save must still show within a second.
const POLL_INTERVAL: Duration = Duration::from_millis(300);

/// Up to this size, reading a file costs little more than asking for its stamp.
const SMALL_FILE: u64 = 32 << 10;

/// Some file systems keep times to two seconds. A file that is newer than this could change again
/// and keep its stamp.
const STAMP_RESOLUTION: Duration = Duration::from_secs(3);

/// What tells that a file is unchanged, without reading it.
#[derive(PartialEq)]
struct FileStamp {
    size: u64,
    modified: SystemTime,
    /// These tell a file that was replaced, or whose time was set back.
    #[cfg(unix)]
    inode_and_change: (u64, i64, i64),
}

impl FileStamp {
    /// Nothing for a file that is better read.
    fn of(path: &Path) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        let found = path.metadata().ok().filter(|it| it.len() > SMALL_FILE)?;
        let modified = found.modified().ok()?;
        (modified.elapsed().ok()? > STAMP_RESOLUTION).then(|| Self {
            size: found.len(),
            modified,
            #[cfg(unix)]
            inode_and_change: (found.ino(), found.ctime(), found.ctime_nsec()),
        })
    }
}

enum WatcherMessage {
    Watch(FileSnapshot),
    /// The system has reported an event on these paths.
    Touched(Vec<PathBuf>),
    Stop,
}

struct WatcherThread {
    notifier: Option<RecommendedWatcher>,
    files: FileSnapshot,
    /// The stamps that large files had when they were last read.
    stamps: BTreeMap<PathBuf, FileStamp>,
    /// The files' paths as given, and with links resolved.
    aliases: Vec<PathBuf>,
    /// The folders that `notifier` watches.
    folders: BTreeSet<PathBuf>,
    /// The working folder, as it was at the start. Relative paths start from it.
    working_folder: Option<PathBuf>,
}

impl WatcherThread {
    fn new(kinds: EventKindMask, events: Sender<WatcherMessage>) -> Self {
        let handler = move |event: notify::Result<notify::Event>| {
            if let Ok(event) = event {
                _ = events.send(WatcherMessage::Touched(event.paths));
            }
        };
        let config = notify::Config::default().with_event_kinds(kinds);
        Self {
            // Polling carries on alone where the system has run out of watches.
            notifier: RecommendedWatcher::new(handler, config).ok(),
            files: FileSnapshot::new(),
            stamps: BTreeMap::new(),
            aliases: Vec::new(),
            folders: BTreeSet::new(),
            working_folder: env::current_dir().ok(),
        }
    }

    fn run(mut self, inbox: &Receiver<WatcherMessage>, mut on_change: impl FnMut()) {
        let mut poll_at = Instant::now();
        loop {
            let timeout = poll_at.saturating_duration_since(Instant::now());
            let changed = match inbox.recv_timeout(timeout) {
                Ok(WatcherMessage::Watch(files)) => {
                    self.files = files;
                    self.watch_folders();
                    self.read_all()
                }
                Ok(WatcherMessage::Touched(paths)) if self.concerns(&paths) => self.read_all(),
                Ok(WatcherMessage::Touched(_)) if Instant::now() < poll_at => continue,
                Ok(WatcherMessage::Touched(_)) | Err(RecvTimeoutError::Timeout) => self.poll(),
                Ok(WatcherMessage::Stop) | Err(RecvTimeoutError::Disconnected) => return,
            };
            if changed {
                on_change();
            }
            poll_at = Instant::now() + POLL_INTERVAL;
        }
    }

    /// Reads the files with no event to prompt it, and says whether one has changed.
    fn poll(&mut self) -> bool {
        self.restore_working_folder();
        let changed = self.read_changes();
        // A change with no event may mean that a folder was replaced. A watch stays with the old
        // folder, so all are set up again.
        if changed && let Some(notifier) = &mut self.notifier {
            for folder in std::mem::take(&mut self.folders) {
                _ = notifier.unwatch(&folder);
            }
            self.watch_folders();
        }
        changed
    }

    /// Enters the working folder again by its name. A process stays in a folder that is removed or
    /// renamed, while the user's editor writes to the new folder that has taken the name.
    fn restore_working_folder(&self) {
        if let Some(working_folder) = &self.working_folder
            && env::current_dir().ok().as_ref() != Some(working_folder)
        {
            _ = env::set_current_dir(working_folder);
        }
    }

    /// Whether an event may be about a watched file. Only the last part of each path is compared.
    fn concerns(&self, paths: &[PathBuf]) -> bool {
        let watched = |name| self.aliases.iter().any(|alias| alias.file_name() == name);
        paths.iter().map(|path| path.file_name()).any(watched)
    }

    fn read_all(&mut self) -> bool {
        self.stamps.clear();
        self.read_changes()
    }

    fn read_changes(&mut self) -> bool {
        let mut changed = false;
        for (path, seen) in &mut self.files {
            // The stamp is taken first, so a change during the read shows in the next poll.
            match FileStamp::of(path) {
                Some(stamp) if self.stamps.get(path) == Some(&stamp) => continue,
                Some(stamp) => self.stamps.insert(path.clone(), stamp),
                None => self.stamps.remove(path),
            };
            let bytes = crate::eval::read_file(path).ok();
            if bytes.as_deref() != seen.as_deref() {
                *seen = bytes.map(Arc::from);
                changed = true;
            }
        }
        changed
    }

    /// Watches the files' folders. A watch on a file itself would be lost when an editor renames
    /// another over it.
    fn watch_folders(&mut self) {
        let Some(notifier) = &mut self.notifier else {
            return;
        };
        self.aliases = (self.files.iter())
            .flat_map(|(path, _)| [Some(path.clone()), path.canonicalize().ok()])
            .flatten()
            .collect();
        let mut wanted: BTreeSet<_> = (self.aliases.iter())
            .filter_map(|path| folder_of(path).canonicalize().ok())
            .collect();
        for folder in self.folders.difference(&wanted) {
            _ = notifier.unwatch(folder);
        }
        wanted.retain(|folder| {
            self.folders.contains(folder)
                || notifier.watch(folder, RecursiveMode::NonRecursive).is_ok()
        });
        self.folders = wanted;
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn without_events_a_change_of_the_same_size_and_time_stamp_is_noticed() {
        const {
            assert!(
                POLL_INTERVAL.as_millis() <= 500,
                "it must show within a second"
            )
        };
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.sdf");
        fs::write(&path, "sphere(1)").unwrap();
        let stamp = path.metadata().unwrap().modified().unwrap();
        let (changed, changes) = mpsc::channel();
        let watcher = Watcher::with_events(EventKindMask::empty(), move || _ = changed.send(()));
        // This differs from the file. Once that is reported, only a poll can find the next change.
        watcher.watch(vec![(path.clone(), None)]);
        changes.recv_timeout(Duration::from_secs(30)).unwrap();

        let mut file = fs::File::options().write(true).open(&path).unwrap();
        std::io::Write::write_all(&mut file, b"sphere(2)").unwrap();
        file.set_modified(stamp).unwrap();
        changes.recv_timeout(Duration::from_secs(30)).unwrap();
    }

    #[test]
    fn a_poll_reports_each_change_once_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.sdf");
        fs::write(&path, "sphere(1)").unwrap();
        let mut watcher = WatcherThread::new(EventKindMask::empty(), mpsc::channel().0);
        watcher.files = vec![(path.clone(), Some(Arc::from(*b"sphere(1)")))];
        assert!(!watcher.poll());
        fs::write(&path, "sphere(2)").unwrap();
        assert!(watcher.poll());
        assert!(!watcher.poll());
    }

    #[test]
    fn a_poll_reads_a_large_file_only_when_its_stamp_changes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("font.ttf");
        let write_old = |size: u64| {
            fs::write(&path, vec![1; size as usize]).unwrap();
            let file = fs::File::options().write(true).open(&path).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
        };
        write_old(SMALL_FILE + 1);
        let mut watcher = WatcherThread::new(EventKindMask::empty(), mpsc::channel().0);
        watcher.files = vec![(path.clone(), None)];
        assert!(watcher.poll());
        // A poll that read the file would now find that it differs.
        watcher.files[0].1 = None;
        assert!(!watcher.poll());
        write_old(SMALL_FILE + 2);
        assert!(watcher.poll());
    }

    #[test]
    fn events_come_again_from_a_folder_that_has_been_replaced() {
        let root = tempfile::tempdir().unwrap();
        let (folder, path) = (root.path().join("work"), root.path().join("work/a.sdf"));
        let (events, inbox) = mpsc::channel();
        let mut watcher = WatcherThread::new(EventKindMask::CORE, events);
        watcher.files = vec![(path.clone(), None)];
        for round in 0..3 {
            fs::create_dir(&folder).unwrap();
            fs::write(&path, format!("box({round})")).unwrap();
            assert!(watcher.poll());
            let name = format!("mark-{round}");
            fs::write(folder.join(&name), "").unwrap();
            let is_mark = |path: &PathBuf| path.ends_with(&name);
            while !matches!(
                inbox.recv_timeout(Duration::from_secs(30)).unwrap(),
                WatcherMessage::Touched(paths) if paths.iter().any(is_mark)
            ) {}
            match round {
                0 => fs::remove_dir_all(&folder).unwrap(),
                _ => fs::rename(&folder, root.path().join(name)).unwrap(),
            }
        }
    }
}
