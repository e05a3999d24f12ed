//! When an animation's frames are due: one for each refresh of the display.

use std::sync::mpsc::Receiver;
use std::thread;
use std::time::{Duration, Instant};

/// For a display that does not tell its rate: 60 Hz.
pub const DEFAULT_REFRESH_INTERVAL: Duration = Duration::from_nanos(1_000_000_000 / 60);

/// How much too long a wait on a channel may be. On Windows it ends only at a tick of the system's
/// timer, which would cap any animation at 64 frames a second.
const WAIT_SLACK: Duration = Duration::from_millis(if cfg!(windows) { 16 } else { 0 });
/// `thread::sleep` is exact there, so the end of a wait is spent in naps of this length.
const NAP: Duration = Duration::from_millis(1);

/// When the frame is due after one that was due at `due` and is begun `now`. A late start does not
/// delay the next, or the rate would fall short of the display's. Missed frames are not made up.
pub fn next_frame_due(due: Instant, now: Instant, interval: Duration) -> Instant {
    match now < due + interval {
        true => due + interval,
        false => now + interval,
    }
}

/// The next message, unless `deadline` comes first.
pub fn receive_until<T>(inbox: &Receiver<T>, deadline: Option<Instant>) -> Option<T> {
    let Some(deadline) = deadline else {
        return inbox.recv().ok();
    };
    let left = || deadline.saturating_duration_since(Instant::now());
    let mut message = inbox.recv_timeout(left().saturating_sub(WAIT_SLACK)).ok();
    while message.is_none() && !left().is_zero() {
        thread::sleep(left().min(NAP));
        message = inbox.try_recv().ok();
    }
    message
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_come_at_the_displays_rate_though_each_starts_late() {
        for hertz in [30, 60, 144, 240] {
            let (start, interval) = (Instant::now(), Duration::from_secs(1) / hertz);
            let next = |&due: &Instant| Some(next_frame_due(due, due + interval / 2, interval));
            let last = std::iter::successors(Some(start), next).nth(hertz as usize);
            assert_eq!(last, Some(start + interval * hertz));

            let after_a_stall = start + Duration::from_secs(5);
            let due = next_frame_due(start, after_a_stall, interval);
            assert_eq!(due, after_a_stall + interval);
        }
    }
}
