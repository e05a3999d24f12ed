//! Dynamic resolution scaling: picks the size at which previews hold their frame rate.
//!
//! Previews have the full size while the GPU keeps up with the display. If it does not, they give
//! up as much as half of each side to hold the display's rate, and more only to hold 30 a second.

use std::time::Duration;

/// About 30 frames a second.
pub const SLOW_FRAME_TIME: Duration = Duration::from_millis(33);
/// The least scale that is worth a higher rate than that.
const SHARP_SCALE: f64 = 0.5;
/// Below this many pixels along the longer side, a shape cannot be made out.
const MIN_LONGER_SIDE: f64 = 160.0;

/// The load is a preview's time over the time that it has. Between these the size stays, or edges
/// would shimmer from frame to frame. A change aims at the middle.
const LIGHT_LOAD: f64 = 0.7;
const LATE_LOAD: f64 = 1.1;
const AIMED_LOAD: f64 = 0.9;
/// A late frame may be a hiccup, so the size waits for several in a row, unless one is this late.
const LATE_FRAMES: u32 = 3;
const HOPELESS_LOAD: f64 = 2.0;
/// The most that a side grows in one step, so that one quick frame does not cause a slow one.
const MAX_GROWTH: f64 = 1.25;
/// On a shared queue, a preview's time can include a wait for the display, which hides that there
/// is room. So after this many frames that were in time, a little more is tried.
const PROBE_FRAMES: u32 = 120;
const PROBE_GROWTH: f64 = 1.05;

pub struct PreviewSize {
    /// The fraction of the full width and height that a preview gets.
    scale: f64,
    /// How many previews in a row were late, and how many were not, since the size last changed.
    late: u32,
    in_time: u32,
}

impl PreviewSize {
    pub fn starting_at(scale: f64) -> Self {
        Self {
            scale,
            late: 0,
            in_time: 0,
        }
    }

    /// The size of the next preview of a picture whose finished size is `full`.
    pub fn size_for(&self, full: [u32; 2]) -> [u32; 2] {
        let scale = self.scale.max(min_scale(full));
        full.map(|full| ((f64::from(full) * scale).round().max(1.0) as u32).min(full))
    }

    pub fn can_shrink(&self, full: [u32; 2]) -> bool {
        self.scale > min_scale(full)
    }

    /// Learns from how long a preview of `size` took, or would have taken. With frames in flight,
    /// that need not be the present size. `frame_time` is the time that a frame should take.
    pub fn record(&mut self, full: [u32; 2], size: [u32; 2], took: Duration, frame_time: Duration) {
        let pixels = |size: [u32; 2]| f64::from(size[0]) * f64::from(size[1]);
        // The time goes with the count of pixels, which is the square of the scale.
        let full_seconds = took.as_secs_f64() * pixels(full) / pixels(size);
        let scale_for = |time: Duration| (time.as_secs_f64() / full_seconds).sqrt();
        let fitting = scale_for(frame_time).max(scale_for(SLOW_FRAME_TIME).min(SHARP_SCALE));
        let scale = self.scale.max(min_scale(full));
        let load = (scale / fitting).powi(2);
        (self.late, self.in_time) = match load > LATE_LOAD {
            true => (self.late + 1, 0),
            false => (0, self.in_time + 1),
        };
        let step = if !(LIGHT_LOAD..=HOPELESS_LOAD).contains(&load) || self.late >= LATE_FRAMES {
            (AIMED_LOAD / load).sqrt().min(MAX_GROWTH)
        } else if self.in_time >= PROBE_FRAMES {
            PROBE_GROWTH
        } else {
            return;
        };
        *self = Self::starting_at((scale * step).clamp(min_scale(full), 1.0));
    }
}

fn min_scale([width, height]: [u32; 2]) -> f64 {
    (MIN_LONGER_SIDE / f64::from(width.max(height))).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    const UHD: [u32; 2] = [3840, 2160];

    /// The widths of previews at `hertz`. `milliseconds` gives a preview's time from its number and
    /// its share of the full size's pixels.
    fn widths(full: [u32; 2], hertz: f64, milliseconds: impl Fn(u32, f64) -> f64) -> Vec<u32> {
        let mut sizer = PreviewSize::starting_at(1.0);
        let draw = |number| {
            let size = sizer.size_for(full);
            let share = f64::from(size[0] * size[1]) / f64::from(full[0] * full[1]);
            let took = Duration::from_secs_f64(milliseconds(number, share) / 1e3);
            sizer.record(full, size, took, Duration::from_secs_f64(hertz.recip()));
            size[0]
        };
        (0..3000).map(draw).collect()
    }

    /// The time of a preview once the size has settled, if the full size takes `milliseconds`.
    fn settled_time(hertz: f64, milliseconds: f64) -> f64 {
        let width = widths(UHD, hertz, |_, share| milliseconds * share)[50];
        milliseconds * (f64::from(width) / 3840.0).powi(2)
    }

    #[test]
    fn a_card_that_keeps_up_never_loses_a_pixel_even_to_a_hiccup() {
        for (hertz, usual) in [(60.0, 16.0), (144.0, 6.5), (240.0, 0.0)] {
            let time = |number, _| usual * if number % 10 < 2 { 1.9 } else { 1.0 };
            assert!(widths(UHD, hertz, time).iter().all(|&it| it == 3840));
        }
    }

    #[test]
    fn previews_hold_the_displays_rate_down_to_half_size_and_then_thirty_a_second() {
        assert!((11.6..16.7).contains(&settled_time(60.0, 25.0)));
        assert!((4.8..6.95).contains(&settled_time(144.0, 25.0)));
        assert!((0.2..0.26).contains(&(settled_time(144.0, 80.0) / 80.0)));
        assert!((23.0..33.1).contains(&settled_time(144.0, 1000.0)));
    }

    #[test]
    fn the_size_comes_back_though_waits_for_the_display_hide_the_room() {
        let time = |number, share: f64| if number < 9 { 50.0 * share } else { 16.0 };
        let widths = widths(UHD, 60.0, time);
        assert!(widths[9] < 2400 && widths.last() == Some(&3840));
    }

    #[test]
    fn a_preview_never_vanishes() {
        for (full, least) in [([1280, 720], 160), ([1, 1], 1), ([16000, 1], 160)] {
            assert_eq!(widths(full, 60.0, |_, _| 1e6)[9], least);
        }
    }
}
