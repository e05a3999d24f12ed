//! Notices when the contents of files change.
//!
//! Events only say when to look; the bytes decide. So every way of saving works, touching a file
//! does nothing, and a file system with no events is merely slower.

use std::collections::BTreeSet;
use std::env;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use notify::{EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::output::folder_of;

/// Files with the bytes last seen in them; `None` for a file that could not be read.
pub type Snapshot = Vec<(PathBuf, Option<Arc<[u8]>>)>;

pub struct Watcher {
    messages: Sender<Message>,
}

impl Watcher {
    pub fn start(on_change: impl FnMut() + Send + 'static) -> Self {
        Self::with_events(EventKindMask::CORE, on_change)
    }

    /// Watches these files from now on. One that differs already counts as changed.
    pub fn watch(&self, files: Snapshot) {
        _ = self.messages.send(Message::Watch(files));
    }

    fn with_events(kinds: EventKindMask, on_change: impl FnMut() + Send + 'static) -> Self {
        let (messages, inbox) = mpsc::channel();
        let lookout = Lookout::new(kinds, messages.clone());
        std::thread::spawn(move || lookout.run(&inbox, on_change));
        Self { messages }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
    }
}

const POLL_INTERVAL: Duration = Duration::from_millis(300);

enum Message {
    Watch(Snapshot),
    Touched(Vec<PathBuf>),
    Stop,
}

struct Lookout {
    notifier: Option<RecommendedWatcher>,
    files: Snapshot,
    /// The files' paths as given, and with links resolved.
    aliases: Vec<PathBuf>,
    folders: BTreeSet<PathBuf>,
    /// The working folder, which relative paths start from.
    home: Option<PathBuf>,
}

impl Lookout {
    fn new(kinds: EventKindMask, events: Sender<Message>) -> Self {
        let handler = move |event: notify::Result<notify::Event>| {
            if let Ok(event) = event {
                _ = events.send(Message::Touched(event.paths));
            }
        };
        let config = notify::Config::default().with_event_kinds(kinds);
        Self {
            // Polling carries on alone where the system has run out of watches.
            notifier: RecommendedWatcher::new(handler, config).ok(),
            files: Snapshot::new(),
            aliases: Vec::new(),
            folders: BTreeSet::new(),
            home: env::current_dir().ok(),
        }
    }

    fn run(mut self, inbox: &Receiver<Message>, mut on_change: impl FnMut()) {
        let mut poll_at = Instant::now();
        loop {
            let patience = poll_at.saturating_duration_since(Instant::now());
            let changed = match inbox.recv_timeout(patience) {
                Ok(Message::Watch(files)) => {
                    self.files = files;
                    self.watch_folders();
                    self.read_changes()
                }
                Ok(Message::Touched(paths)) if self.concerns(&paths) => self.read_changes(),
                Ok(Message::Touched(_)) if Instant::now() < poll_at => continue,
                Ok(Message::Touched(_)) | Err(RecvTimeoutError::Timeout) => self.poll(),
                Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
            };
            if changed {
                on_change();
            }
            poll_at = Instant::now() + POLL_INTERVAL;
        }
    }

    /// Looks with no event to prompt it.
    fn poll(&mut self) -> bool {
        self.return_home();
        let changed = self.read_changes();
        // A watch stays with a folder that is removed or renamed, and is deaf to its successor.
        if changed && let Some(notifier) = &mut self.notifier {
            for folder in std::mem::take(&mut self.folders) {
                _ = notifier.unwatch(&folder);
            }
            self.watch_folders();
        }
        changed
    }

    /// The process stays in a working folder that is removed or renamed, also once another has
    /// taken its name. The user's editor writes to that other one.
    fn return_home(&self) {
        if let Some(home) = &self.home
            && env::current_dir().ok().as_ref() != Some(home)
        {
            _ = env::set_current_dir(home);
        }
    }

    fn concerns(&self, paths: &[PathBuf]) -> bool {
        let watched = |name| self.aliases.iter().any(|alias| alias.file_name() == name);
        paths.iter().map(|path| path.file_name()).any(watched)
    }

    fn read_changes(&mut self) -> bool {
        let mut changed = false;
        for (path, seen) in &mut self.files {
            let bytes = crate::eval::read_file(path).ok();
            if bytes.as_deref() != seen.as_deref() {
                *seen = bytes.map(Arc::from);
                changed = true;
            }
        }
        changed
    }

    /// A watch on the file itself would be lost when an editor renames another over it.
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
        watcher.watch(vec![(path.clone(), Some(Arc::from(*b"sphere(1)")))]);
        assert!(changes.recv_timeout(POLL_INTERVAL * 2).is_err());

        let mut file = fs::File::options().write(true).open(&path).unwrap();
        std::io::Write::write_all(&mut file, b"sphere(2)").unwrap();
        file.set_modified(stamp).unwrap();
        changes.recv_timeout(Duration::from_secs(30)).unwrap();
        assert!(changes.recv_timeout(POLL_INTERVAL * 2).is_err());
    }

    #[test]
    fn events_come_again_from_a_folder_that_has_been_replaced() {
        let root = tempfile::tempdir().unwrap();
        let (folder, path) = (root.path().join("work"), root.path().join("work/a.sdf"));
        let (events, inbox) = mpsc::channel();
        let mut lookout = Lookout::new(EventKindMask::CORE, events);
        lookout.files = vec![(path.clone(), None)];
        for round in 0..3 {
            fs::create_dir(&folder).unwrap();
            fs::write(&path, format!("box({round})")).unwrap();
            assert!(lookout.poll());
            let name = format!("mark-{round}");
            fs::write(folder.join(&name), "").unwrap();
            let is_mark = |path: &PathBuf| path.ends_with(&name);
            while !matches!(
                inbox.recv_timeout(Duration::from_secs(30)).unwrap(),
                Message::Touched(paths) if paths.iter().any(is_mark)
            ) {}
            match round {
                0 => fs::remove_dir_all(&folder).unwrap(),
                _ => fs::rename(&folder, root.path().join(name)).unwrap(),
            }
        }
    }
}
