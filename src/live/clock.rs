//! The script's `time`.

use std::time::Instant;

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    seconds: f64,
    running_since: Option<Instant>,
}

impl Clock {
    pub fn paused_at(seconds: f64) -> Self {
        Self {
            seconds,
            running_since: None,
        }
    }

    pub fn now(&self) -> f64 {
        let running = self.running_since.map(|since| since.elapsed());
        self.seconds + running.unwrap_or_default().as_secs_f64()
    }

    pub fn is_playing(&self) -> bool {
        self.running_since.is_some()
    }

    /// The same reading, running on or standing still.
    #[must_use]
    pub fn playing(self, playing: bool) -> Self {
        Self {
            seconds: self.now(),
            running_since: playing.then(Instant::now),
        }
    }
}
