//! Dynamic resolution scaling: picks the size at which previews hold their frame rate.

use std::ops::RangeInclusive;
use std::time::Duration;

/// The time that a preview should take: about 30 frames a second.
const TARGET_FRAME_TIME: Duration = Duration::from_millis(33);
/// A front that is slow to show pictures raises the target, but not beyond this.
const MAX_FRAME_TIME: Duration = Duration::from_millis(100);
/// While a preview's time over the target stays in this band, the size does not change. Otherwise
/// edges would shimmer from frame to frame.
const STEADY_LOAD: RangeInclusive<f64> = 0.7..=1.3;
/// The most that a side grows in one step, so that one quick frame does not cause a slow one.
const MAX_GROWTH: f64 = 1.25;
/// Below this many pixels along the longer side, a shape cannot be made out.
const MIN_LONGER_SIDE: f64 = 160.0;

pub struct PreviewSize {
    /// The fraction of the full width and height that a preview gets.
    scale: f64,
}

impl Default for PreviewSize {
    fn default() -> Self {
        Self { scale: 0.5 }
    }
}

impl PreviewSize {
    /// The size of the next preview of a picture whose finished size is `full`.
    pub fn size_for(&self, full: [u32; 2]) -> [u32; 2] {
        let scale = self.scale.max(min_scale(full));
        full.map(|full| ((f64::from(full) * scale).round().max(1.0) as u32).min(full))
    }

    pub fn can_shrink(&self, full: [u32; 2]) -> bool {
        self.scale > min_scale(full)
    }

    /// Learns from how long a preview took, or would have taken. The target is no shorter than
    /// `present_time`, since previews that come faster than they are shown are only coarser.
    pub fn record(&mut self, full: [u32; 2], took: Duration, present_time: Duration) {
        let load = took.div_duration_f64(present_time.clamp(TARGET_FRAME_TIME, MAX_FRAME_TIME));
        if !STEADY_LOAD.contains(&load) {
            // The time goes with the count of pixels, which is the square of the scale.
            let step = load.sqrt().recip().min(MAX_GROWTH);
            self.scale = (self.scale * step).clamp(min_scale(full), 1.0);
        }
    }
}

fn min_scale([width, height]: [u32; 2]) -> f64 {
    (MIN_LONGER_SIDE / f64::from(width.max(height))).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settled_size(full: [u32; 2], seconds_a_pixel: f64) -> [u32; 2] {
        let mut size = PreviewSize::default();
        for _ in 0..20 {
            let [width, height] = size.size_for(full);
            let took = f64::from(width * height) * seconds_a_pixel;
            size.record(full, Duration::from_secs_f64(took), Duration::ZERO);
        }
        size.size_for(full)
    }

    #[test]
    fn previews_settle_on_what_the_machine_can_draw_in_a_frame() {
        assert_eq!(settled_size([1280, 720], 0.0), [1280, 720]);
        assert_eq!(settled_size([1280, 720], 1.0), [160, 90]);
        assert_eq!(settled_size([1, 1], 1.0), [1, 1]);
        assert_eq!(settled_size([16000, 1], 1.0), [160, 1]);
        let [width, height] = settled_size([1280, 720], 1e-6);
        assert!((23_000..44_000).contains(&(width * height)));
    }
}
