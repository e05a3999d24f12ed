//! Measures, meshes and lattices of shapes. It needs no GPU.
//!
//! All of them go down an `octree` that skips empty and full space, and `probe` the field only in
//! the cells that are left. Results never depend on the number of threads.

mod anchors;
mod extent;
mod lines;
mod measure;
pub mod mesh;
mod octree;
mod probe;
mod survey;
pub mod tracer;
pub mod voxels;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

pub use anchors::{Anchor, OwnBox, Sides};
pub use extent::tight_bounds;
pub use measure::{Measures, TOLERANCE, TOLERANCES, measure};
pub use survey::Survey;

use crate::diagnostic::Cancel;
use crate::diagnostic::limits::{Limit, count_in_words};
use crate::scene::{Bounds, Shape};

const GIB: f64 = (1 << 30) as f64;

/// What a job may spend, and who hears how it goes.
pub struct Work<'a> {
    cancel: Cancel,
    limit: u64,
    spent: AtomicU64,
    progress: &'a (dyn Fn(f64) + Sync),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Cancelled,
    OverBudget,
    Endless,
    Empty,
    /// The job cannot be done as asked, for this reason.
    Refused(String),
}

pub type Result<T> = std::result::Result<T, Fault>;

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

    fn spend(&self, operations: u64) -> Result<()> {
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
    fn open(&self, shape: &Shape) -> Result<()> {
        const PER_PART: u64 = 100;
        self.spend(PER_PART * shape.size())
    }
}

impl Default for Work<'_> {
    fn default() -> Self {
        Self::new(Cancel::default())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Cancelled => "the work was cancelled",
            Self::OverBudget => "the shape takes too long to measure",
            Self::Endless => "the shape is endless",
            Self::Empty => "the shape is empty",
            Self::Refused(reason) => reason,
        })
    }
}

impl std::error::Error for Fault {}

/// A finite box that holds all of the shape, and may be loose.
fn room(shape: &Shape, work: &Work) -> Result<Bounds> {
    const SEARCH: u64 = 3_000_000;
    work.open(shape)?;
    let mut bounds = shape.bounds();
    if !bounds.is_empty() && !bounds.is_finite() {
        work.spend(SEARCH)?;
        bounds = shape.search_bounds();
    }
    if bounds.is_empty() || bounds.size().min_element() <= 0.0 {
        Err(Fault::Empty)
    } else if bounds.is_finite() {
        Ok(bounds)
    } else {
        Err(Fault::Endless)
    }
}

/// A solid about as high as a flat shape is wide, and its height.
fn prism(flat: &Shape) -> (Shape, f64) {
    let width = flat.bounds().size().truncate().min_element();
    let height = if width.is_normal() { width.abs() } else { 1.0 };
    (flat.plate(height), height)
}

/// Refuses a job beyond a limit. `estimate` says what it would take.
fn check_job(limit: Limit, amount: f64, estimate: impl FnOnce() -> String) -> Result<()> {
    limit.check_job(amount, estimate).map_err(Fault::Refused)
}

/// Such as "3.2 GiB".
fn bytes_in_words(bytes: f64) -> String {
    match bytes / GIB {
        gibibytes @ ..1024.0 => format!("{gibibytes:.1} GiB"),
        gibibytes @ ..1e6 => format!("{:.1} TiB", gibibytes / 1024.0),
        gibibytes => format!("{} TiB", count_in_words(gibibytes / 1024.0)),
    }
}
