//! x

use std::sync::atomic::{AtomicU64, Ordering};

use super::{Fault, Result};
use crate::diagnostic::Cancel;
use crate::scene::Shape;

/// What a job may spend, and who hears how it goes.
pub struct Work<'a> {
    cancel: Cancel,
    limit: u64,
    spent: AtomicU64,
    pub(super) progress: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Work<'a> {
    pub fn new(cancel: Cancel) -> Self {
        Self {
            cancel,
            limit: u64::MAX,
            spent: AtomicU64::new(0),
            progress: &|_| {},
        }
    }

    /// Stops the job after so many operations, counting one on eight points as one.
    #[must_use]
    pub fn limited(self, limit: u64) -> Self {
        Self { limit, ..self }
    }

    /// `progress` hears the share that is done, from any thread.
    #[must_use]
    pub fn watched(self, progress: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { progress, ..self }
    }

    pub fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    pub(super) fn spend(&self, operations: u64) -> Result<()> {
        let before = self.spent.fetch_add(operations, Ordering::Relaxed);
        if self.cancel.is_cancelled() {
            Err(Fault::Cancelled)
        } else if before.saturating_add(operations) > self.limit {
            Err(Fault::OverBudget)
        } else {
            Ok(())
        }
    }

    /// Pays for taking a shape apart.
    pub(super) fn open(&self, shape: &Shape) -> Result<()> {
        const PER_PART: u64 = 100;
        self.spend(PER_PART * shape.size())
    }
}

impl Default for Work<'_> {
    fn default() -> Self {
        Self::new(Cancel::default())
    }
}
