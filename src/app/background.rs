//! Work that is too slow for the window's thread.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;

use egui::Context;

use crate::diagnostic::Cancel;
use crate::scene::Scene;

/// The result of a job for the key last asked about, or for an earlier one until that is ready.
/// Dropping it cancels the job.
pub struct Background<K, T> {
    key: Option<K>,
    running: Option<(Receiver<T>, Cancel)>,
    result: Option<T>,
}

/// A scene that equals only itself.
#[derive(Clone)]
pub struct SceneKey(pub Arc<Scene>);

impl<K: Clone + PartialEq + Send + 'static, T: Send + 'static> Background<K, T> {
    /// A job under way is left to finish, or an animation would never get a result.
    pub fn follow(&mut self, context: &Context, key: K, job: fn(&K, &Cancel) -> T) -> Option<&T> {
        self.poll();
        if self.running.is_none() && self.key.as_ref() != Some(&key) {
            self.key = Some(key.clone());
            let ((sender, receiver), cancel) = (mpsc::channel(), Cancel::default());
            self.running = Some((receiver, cancel.clone()));
            let context = context.clone();
            thread::spawn(move || {
                _ = sender.send(job(&key, &cancel));
                context.request_repaint();
            });
        }
        self.result.as_ref()
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    fn poll(&mut self) {
        match self
            .running
            .as_ref()
            .map(|(receiver, _)| receiver.try_recv())
        {
            None | Some(Err(TryRecvError::Empty)) => {}
            Some(ended) => (self.result, self.running) = (ended.ok(), None),
        }
    }
}

impl<K, T> Default for Background<K, T> {
    fn default() -> Self {
        Self {
            key: None,
            running: None,
            result: None,
        }
    }
}

impl<K, T> Drop for Background<K, T> {
    fn drop(&mut self) {
        if let Some((_, cancel)) = &self.running {
            cancel.cancel();
        }
    }
}

impl PartialEq for SceneKey {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
