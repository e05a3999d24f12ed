//! The clock that gives a script its `time`. It can be paused, set and sped up.

use std::time::Instant;

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// The reading at `running_since`, or the present one if the clock is paused.
    seconds: f64,
    speed: f64,
    running_since: Option<Instant>,
}

impl Clock {
    pub fn paused_at(seconds: f64) -> Self {
        Self {
            seconds,
            speed: 1.0,
            running_since: None,
        }
    }

    /// The reading, in seconds.
    pub fn now(&self) -> f64 {
        let running = self.running_since.map(|since| since.elapsed());
        self.seconds + self.speed * running.unwrap_or_default().as_secs_f64()
    }

    pub fn speed(&self) -> f64 {
        self.speed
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
            ..self
        }
    }

    /// Another reading, at the same speed, and playing if this clock is.
    #[must_use]
    pub fn at(self, seconds: f64) -> Self {
        Self {
            seconds,
            ..self.playing(self.is_playing())
        }
    }

    /// The same reading, going on at `speed` times the pace of real time.
    #[must_use]
    pub fn at_speed(self, speed: f64) -> Self {
        Self {
            speed,
            ..self.playing(self.is_playing())
        }
    }
}
