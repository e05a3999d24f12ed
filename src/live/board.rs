//! What the engine's threads share.

use std::collections::BTreeMap;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::compiler::Compiled;
use super::{Canvas, Clock, Event, Feed, Lens, Settings, Snapshot, Stage};
use crate::diagnostic::Cancel;
use crate::eval::ParamValue;
use crate::gpu::{GpuError, View};

pub struct Shared {
    board: Mutex<Board>,
    changed: Condvar,
    orders: Sender<Order>,
    on_event: Box<dyn Fn(Event) + Send + Sync>,
}

/// Only the newest value of anything matters, so there are no queues to fall behind on.
pub struct Board {
    pub feed: Feed,
    pub view: View,
    pub lens: Lens,
    pub canvas: Option<Canvas>,
    pub clock: Clock,
    pub params: BTreeMap<String, ParamValue>,
    pub stage: Option<Arc<Stage>>,
    /// The painter has begun on `stage`, so the next moment is worth building.
    pub stage_taken: bool,
    /// The number of the revision last painted, or 0.
    pub painted: u64,
    /// How long the front takes to show a picture: a running mean.
    pub showing_takes: Duration,
    /// Ends the run of the script that is under way.
    pub cancel: Cancel,
    pub stopped: bool,
}

/// A message to the builder.
pub enum Order {
    /// The board has changed.
    Look,
    /// The feed, or a file that it reads, has changed.
    Saved(Instant),
    /// Show this earlier script until the next save.
    Recall(Snapshot),
    Compiled(Compiled),
    /// The painter could not draw this stage.
    PaintFailed(Arc<Stage>, GpuError),
}

impl Shared {
    pub fn new(
        settings: &Settings,
        orders: Sender<Order>,
        on_event: Box<dyn Fn(Event) + Send + Sync>,
    ) -> Self {
        let board = Board {
            feed: Feed {
                added: String::new(),
                subject: 0,
                path: settings.path.clone(),
                text: None,
            },
            view: settings.view,
            lens: Lens::default(),
            canvas: None,
            clock: settings.clock,
            params: settings.params.clone(),
            stage: None,
            stage_taken: false,
            painted: 0,
            showing_takes: Duration::ZERO,
            cancel: Cancel::default(),
            stopped: false,
        };
        Self {
            board: Mutex::new(board),
            changed: Condvar::new(),
            orders,
            on_event,
        }
    }

    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the board and wakes both the painter and the builder.
    pub fn change(&self, change: impl FnOnce(&mut Board)) {
        change(&mut self.board());
        self.changed.notify_all();
        self.order(Order::Look);
    }

    /// Waits for `ready` to hold, or for `patience` to run out, and says whether it holds.
    pub fn wait(&self, patience: Duration, ready: impl Fn(&Board) -> bool) -> bool {
        let waited =
            (self.changed).wait_timeout_while(self.board(), patience, |board| !ready(board));
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    pub fn order(&self, order: Order) {
        _ = self.orders.send(order);
    }

    /// Drops the run under way for a script that has taken its place.
    pub fn interrupt(&self, order: Order) {
        self.board().cancel.cancel();
        self.order(order);
    }

    pub fn emit(&self, event: Event) {
        (self.on_event)(event);
    }

    pub fn stop(&self) {
        self.change(|board| {
            board.stopped = true;
            board.cancel.cancel();
        });
    }
}
