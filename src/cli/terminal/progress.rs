//! Shows how far a long job is: as a bar on a terminal, or else as a line now and then.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};

use super::console;

/// The bar counts in whole numbers, so a fraction is scaled to this many.
const STEPS: u64 = 1000;
/// A job that is done sooner shows no bar.
const SECONDS_BEFORE_BAR: u64 = 1;
/// The pause between lines where stderr is no terminal, so that a log stays short.
const SECONDS_PER_LINE: u64 = 10;

/// Runs `job`, and gives it a function to call, from any thread, with the fraction that is done.
pub fn with_progress<T>(job: impl FnOnce(&(dyn Fn(f64) + Sync)) -> T) -> T {
    let style = ProgressStyle::with_template("{bar:40} {percent}%, {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS).with_style(style);
    let (started, lines) = (Instant::now(), AtomicU64::new(0));
    job(&|fraction| {
        let seconds = started.elapsed().as_secs();
        if seconds >= SECONDS_BEFORE_BAR {
            bar.set_position((fraction * STEPS as f64) as u64);
        }
        let due = seconds / SECONDS_PER_LINE;
        if lines.fetch_max(due, Ordering::Relaxed) < due && bar.is_hidden() {
            console::note(format_args!("{:.0}% done", 100.0 * fraction));
        }
    })
}
