//! Waits for conditions, each with a time limit that only a hang reaches.
//!
//! No test sleeps in the hope that the program has caught up, which would be too long on a fast
//! machine and too short on a busy one.

use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
#[cfg(target_os = "linux")]
use std::{thread, time::Instant};

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

/// Only a hang takes this long.
pub const TIMEOUT: Duration = Duration::from_secs(120);

/// The pause between two tests of a condition. It leaves the cores to the program.
#[cfg(target_os = "linux")]
const POLL_INTERVAL: Duration = Duration::from_millis(40);

/// How long a value must stay the same for the program to count as idle. It is longer than the
/// 0.7 s for which the program rests before it compiles a tuned shader.
#[cfg(target_os = "linux")]
pub const IDLE_PERIOD: Duration = Duration::from_millis(900);

#[cfg(target_os = "linux")]
#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < TIMEOUT, "never came true: {what}");
        thread::sleep(POLL_INTERVAL);
    }
}

/// Waits until `read` has given the same value for a whole `period`, and gives that value.
#[cfg(target_os = "linux")]
#[track_caller]
pub fn wait_until_steady<T: PartialEq>(what: &str, period: Duration, read: impl Fn() -> T) -> T {
    let (mut last, mut since) = (read(), Instant::now());
    wait_until(what, || {
        let value = read();
        if value != last {
            (last, since) = (value, Instant::now());
        }
        since.elapsed() > period
    });
    last
}

/// Waits until the program that watches `script` has polled it three more times.
///
/// This is how a test shows that nothing happens. The program polls every 0.3 s, and only once it
/// has handled all notices of changes. So by the third poll, it has reacted to all earlier writes,
/// and its timers for a half-written file (0.25 s) and for a tuned shader (0.7 s) have run out.
#[track_caller]
pub fn wait_for_polls(script: &Path) {
    FileReads::of(script).wait_for(3);
}

/// The reads of one file by any process, from now on.
pub struct FileReads {
    reads: Receiver<()>,
    _watcher: RecommendedWatcher,
}

impl FileReads {
    pub fn of(file: &Path) -> Self {
        let (sender, reads) = mpsc::channel();
        let name = file.file_name().unwrap().to_owned();
        let on_event = move |event: notify::Result<notify::Event>| {
            let event = event.unwrap();
            if event.kind == EventKind::Access(AccessKind::Close(AccessMode::Read))
                && event.paths.iter().any(|path| path.ends_with(&name))
            {
                _ = sender.send(());
            }
        };
        // The kernel merges equal events in a row, so the opens are needed between the closes.
        let config = notify::Config::default().with_event_kinds(EventKindMask::ALL_ACCESS);
        let mut watcher = RecommendedWatcher::new(on_event, config).unwrap();
        // A watch on the file itself would be lost when a save renames another over it.
        (watcher.watch(file.parent().unwrap(), RecursiveMode::NonRecursive)).unwrap();
        Self {
            reads,
            _watcher: watcher,
        }
    }

    /// Only Linux reports reads. Elsewhere this returns at once, and the test proves less.
    #[track_caller]
    pub fn wait_for(&self, count: usize) {
        if cfg!(target_os = "linux") {
            for _ in 0..count {
                (self.reads.recv_timeout(TIMEOUT)).expect("the file is not read");
            }
        }
    }
}
