//! Work that is too slow for the window's thread.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::task::Poll;
use std::thread;

use egui::Context;

use crate::diagnostic::Cancel;
use crate::scene::Scene;

/// The result of a job for the key last asked about, or for an earlier one until that is ready.
/// Dropping it cancels the job.
pub struct BackgroundResult<K, T> {
    key: Option<K>,
    running: Option<BackgroundTask<T>>,
    result: Option<T>,
}

/// One job on a thread of its own, which asks for a frame when it ends. Dropping it cancels the job.
pub struct BackgroundTask<T> {
    result: Receiver<T>,
    cancel: Cancel,
}

/// A scene that equals only itself.
#[derive(Clone)]
pub struct SceneKey(pub Arc<Scene>);

impl<K: Clone + PartialEq + Send + 'static, T: Send + 'static> BackgroundResult<K, T> {
    /// A job under way is left to finish, or an animation would never get a result.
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

    /// A job that panicked ends with nothing.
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

impl PartialEq for SceneKey {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
