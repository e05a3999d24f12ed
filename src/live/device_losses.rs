//! Decides whether a lost device is replaced.

use std::thread;
use std::time::{Duration, Instant};

/// The moments of the recent losses. Old ones are forgotten, since a laptop may lose its device
/// each time that it sleeps.
#[derive(Default)]
pub struct DeviceLosses(Vec<Instant>);

impl DeviceLosses {
    /// After more recent losses than this, another device would most likely be lost too.
    pub const MAX_RECENT: usize = 5;
    /// A driver that is being reset offers no device for a moment, so opening one is tried again
    /// after each of these pauses.
    pub const RETRY_PAUSES: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(3)];
    /// How long a loss counts as recent.
    const REMEMBERED: Duration = Duration::from_secs(300);

    /// Counts a loss and calls `open` for a new device. Gives `None` if there have been too many.
    /// It may sleep for seconds, so it is not for a window's thread.
    pub(super) fn replace<T, E>(
        &mut self,
        open: impl FnMut() -> Result<T, E>,
    ) -> Option<Result<T, E>> {
        self.replace_with_pauses(Self::RETRY_PAUSES, open)
    }

    fn replace_with_pauses<T, E>(
        &mut self,
        pauses: [Duration; 2],
        mut open: impl FnMut() -> Result<T, E>,
    ) -> Option<Result<T, E>> {
        if !self.count(Instant::now()) {
            return None;
        }
        for pause in pauses {
            if let Ok(opened) = open() {
                return Some(Ok(opened));
            }
            thread::sleep(pause);
        }
        Some(open())
    }

    /// Whether the last loss came soon after another.
    pub fn is_repeated(&self) -> bool {
        self.0.len() > 1
    }

    /// Records a loss, and says whether the device is still worth replacing.
    pub fn count(&mut self, now: Instant) -> bool {
        self.0.retain(|lost| now - *lost < Self::REMEMBERED);
        self.0.push(now);
        self.0.len() <= Self::MAX_RECENT
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn losses_far_apart_never_add_up() {
        let (mut losses, start) = (DeviceLosses::default(), Instant::now());
        let hour = Duration::from_secs(3600);
        assert!((0..100).all(|hours| losses.count(start + hour * hours)));
        assert!(!losses.is_repeated());
    }

    #[test]
    fn a_driver_that_is_not_back_yet_is_asked_again() {
        let mut answers = [Err("resetting"), Ok(7)].into_iter();
        let replaced = DeviceLosses::default()
            .replace_with_pauses([Duration::ZERO; 2], || answers.next().unwrap());
        assert_eq!(replaced, Some(Ok(7)));
    }
}
