//! Decides whether a lost device is replaced.

use std::thread;
use std::time::{Duration, Instant};

/// The moments of the recent losses. Old ones are forgotten, since a laptop may lose its device
/// each time that it sleeps.
#[derive(Default)]
pub struct Losses(Vec<Instant>);

impl Losses {
    pub const MOST: usize = 5;
    const REMEMBERED: Duration = Duration::from_secs(300);

    /// Counts a loss and calls `open`, unless there have been too many.
    pub fn replace<T, E>(
        &mut self,
        mut open: impl FnMut() -> Result<T, E>,
    ) -> Option<Result<T, E>> {
        if !self.count(Instant::now()) {
            return None;
        }
        // A driver that is being reset offers no device for a moment.
        for seconds in [1, 3] {
            if let Ok(opened) = open() {
                return Some(Ok(opened));
            }
            thread::sleep(Duration::from_secs(seconds));
        }
        Some(open())
    }

    pub fn is_repeated(&self) -> bool {
        self.0.len() > 1
    }

    fn count(&mut self, now: Instant) -> bool {
        self.0.retain(|lost| now - *lost < Self::REMEMBERED);
        self.0.push(now);
        self.0.len() <= Self::MOST
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn losses_far_apart_never_add_up() {
        let (mut losses, start) = (Losses::default(), Instant::now());
        let hour = Duration::from_secs(3600);
        assert!((0..100).all(|hours| losses.count(start + hour * hours)));
        assert!(!losses.is_repeated());
    }

    #[test]
    fn a_driver_that_is_not_back_yet_is_asked_again() {
        let mut answers = [Err("resetting"), Ok(7)].into_iter();
        let replaced = Losses::default().replace(|| answers.next().unwrap());
        assert_eq!(replaced, Some(Ok(7)));
    }
}
