//! Why a job gives no result, and the checks that refuse one before it starts.

use std::fmt;

use crate::diagnostic::limits::{Limit, count_in_words};

pub(super) const GIB: f64 = (1 << 30) as f64;

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Cancelled,
    /// The job went beyond the limit of its `Work`.
    OverBudget,
    Endless,
    Empty,
    /// The job cannot be done as asked, for this reason.
    Refused(String),
}

pub type Result<T> = std::result::Result<T, Fault>;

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

/// Refuses a job beyond a limit. `estimate` says what it would take.
pub(super) fn check_job(
    limit: Limit,
    amount: f64,
    estimate: impl FnOnce() -> String,
) -> Result<()> {
    limit.check_job(amount, estimate).map_err(Fault::Refused)
}

/// Such as "3.2 GiB".
pub(super) fn bytes_in_words(bytes: f64) -> String {
    match bytes / GIB {
        gibibytes @ ..1024.0 => format!("{gibibytes:.1} GiB"),
        gibibytes @ ..1e6 => format!("{:.1} TiB", gibibytes / 1024.0),
        gibibytes => format!("{} TiB", count_in_words(gibibytes / 1024.0)),
    }
}
