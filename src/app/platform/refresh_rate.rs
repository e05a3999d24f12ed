//! Follows the refresh rate of the monitor that the window is on.

use std::time::{Duration, Instant};

use winit::window::Window;

/// No event tells of a new rate, and on some systems it is slow to ask.
const ASKING_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct RefreshRate {
    asked: Option<Instant>,
    interval: Option<Duration>,
}

impl RefreshRate {
    /// The time between two refreshes, if the system tells it.
    pub fn interval(&mut self, window: &Window) -> Option<Duration> {
        if (self.asked).is_none_or(|asked| asked.elapsed() > ASKING_INTERVAL) {
            let monitor = window.current_monitor();
            self.interval = (monitor.and_then(|it| it.refresh_rate_millihertz())).and_then(period);
            self.asked = Some(Instant::now());
        }
        self.interval
    }
}

/// Virtual displays report rates that no screen has, such as 0 or 1 Hz.
fn period(millihertz: u32) -> Option<Duration> {
    ((20_000..=1_000_000).contains(&millihertz)).then(|| Duration::from_secs(1000) / millihertz)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_rate_that_a_screen_can_have_is_believed() {
        assert_eq!(period(125_000), Some(Duration::from_millis(8)));
        assert_eq!([0, 1_000, u32::MAX].map(period), [None; 3]);
    }
}
