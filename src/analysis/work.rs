//! The budget of a job, its cancellation and its progress.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{Fault, Result};
use crate::diagnostic::Cancel;
use crate::scene::Shape;

/// What a job may spend, and where it reports progress. All of the job's threads share one.
pub struct Work<'a> {
    cancel: Cancel,
    limit: u64,
    spent: AtomicU64,
    pub(super) progress: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Work<'a> {
    /// With no limit, and no report of progress.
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

    /// Has `progress` called with the share that is done, from any thread.
    #[must_use]
    pub fn watched(self, progress: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { progress, ..self }
    }

    pub fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    /// Counts operations. This is also where a job notices that it is cancelled.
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

    /// Charges for flattening a shape into its parts.
    pub(super) fn spend_on_flattening(&self, shape: &Shape) -> Result<()> {
        const PER_PART: u64 = 100;
        self.spend(PER_PART * shape.size())
    }
}

impl Default for Work<'_> {
    fn default() -> Self {
        Self::new(Cancel::default())
    }
}
