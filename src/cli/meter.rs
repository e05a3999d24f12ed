//! Shows how far a job is, once it proves long: as a bar on a terminal, else as a line now and then.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};

use super::console;

const STEPS: u64 = 1000;
const SECONDS_PER_LINE: u64 = 10;

/// Runs `job`, which tells the share that it has done to the function that it is given.
pub fn during<T>(job: impl FnOnce(&(dyn Fn(f64) + Sync)) -> T) -> T {
    let style = ProgressStyle::with_template("{bar:40} {percent}%, {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS).with_style(style);
    let (started, lines) = (Instant::now(), AtomicU64::new(0));
    job(&|fraction| {
        let seconds = started.elapsed().as_secs();
        if seconds >= 1 {
            bar.set_position((fraction * STEPS as f64) as u64);
        }
        let due = seconds / SECONDS_PER_LINE;
        if lines.fetch_max(due, Ordering::Relaxed) < due && bar.is_hidden() {
            console::note(format_args!("{:.0}% done", 100.0 * fraction));
        }
    })
}
