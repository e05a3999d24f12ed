//! Work that is too slow for the window's thread.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::task::Poll;
use std::thread;

use egui::Context;

use crate::diagnostic::Cancel;

/// A cached value that is computed on another thread, and again whenever its key changes.
///
/// The old value stays available until the new one is ready. Dropping this cancels the job.
pub struct BackgroundResult<K, T> {
    /// The key of the job that was started last.
    key: Option<K>,
    running: Option<BackgroundTask<T>>,
    result: Option<T>,
}

/// One job on a thread of its own, which asks egui for a frame when it returns. Dropping this
/// cancels the job.
pub struct BackgroundTask<T> {
    result: Receiver<T>,
    cancel: Cancel,
}

/// A shared value as a cache key. It is compared by address, which is cheap for any scene.
pub struct SharedKey<T>(pub Arc<T>);

impl<K: Clone + PartialEq + Send + 'static, T: Send + 'static> BackgroundResult<K, T> {
    /// Returns the newest finished value, and starts `job` if `key` has changed. Call it in each
    /// frame.
    ///
    /// A job under way is left to finish first. An animation changes the key in each frame, so it
    /// would never get a result if that cancelled the job.
    pub fn latest(&mut self, context: &Context, key: K, job: fn(&K, &Cancel) -> T) -> Option<&T> {
        if let Some(Poll::Ready(ended)) = self.running.as_ref().map(BackgroundTask::poll) {
            (self.result, self.running) = (ended, None);
        }
        if self.running.is_none() && self.key.as_ref() != Some(&key) {
            self.key = Some(key.clone());
            self.running = Some(BackgroundTask::start(context, move |cancel| {
                job(&key, cancel)
            }));
        }
        self.result.as_ref()
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }
}

impl<T: Send + 'static> BackgroundTask<T> {
    pub fn start(context: &Context, job: impl FnOnce(&Cancel) -> T + Send + 'static) -> Self {
        let ((sender, result), cancel) = (mpsc::channel(), Cancel::default());
        let (context, for_job) = (context.clone(), cancel.clone());
        thread::spawn(move || {
            _ = sender.send(job(&for_job));
            context.request_repaint();
        });
        Self { result, cancel }
    }

    /// Does not block. It gives `Ready(None)` if the job panicked.
    pub fn poll(&self) -> Poll<Option<T>> {
        match self.result.try_recv() {
            Err(TryRecvError::Empty) => Poll::Pending,
            ended => Poll::Ready(ended.ok()),
        }
    }
}

impl<K, T> Default for BackgroundResult<K, T> {
    fn default() -> Self {
        Self {
            key: None,
            running: None,
            result: None,
        }
    }
}

impl<T> Drop for BackgroundTask<T> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

impl<T> Clone for SharedKey<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for SharedKey<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
