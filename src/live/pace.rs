//! Picks the resolution at which a moving picture holds its frame rate.

use std::time::Duration;

pub struct Pace {
    /// The share of the full width and height that a draft gets.
    scale: f64,
}

impl Default for Pace {
    fn default() -> Self {
        Self { scale: 0.5 }
    }
}

impl Pace {
    pub fn draft_size(&self, full: [u32; 2]) -> [u32; 2] {
        let scale = self.scale.max(least_scale(full));
        full.map(|full| {
            let side = (f64::from(full) * scale).round().max(1.0) as u32;
            // llvmpipe compiles a shader anew for a texture with a side that is a power of two.
            (side + u32::from(side > 2 && side.is_power_of_two())).min(full)
        })
    }

    pub fn can_shrink(&self, full: [u32; 2]) -> bool {
        self.scale > least_scale(full)
    }

    /// Learns from how long a draft took, or would have taken. Drafts that came faster than the
    /// front can show them would only be coarser.
    pub fn record(&mut self, full: [u32; 2], took: Duration, showing_takes: Duration) {
        let load = took.div_duration_f64(showing_takes.clamp(FRAME, SLOWEST_FRAME));
        // Within this band nothing changes, or edges would shimmer from frame to frame.
        if !(0.7..=1.3).contains(&load) {
            let step = load.sqrt().recip().min(1.25);
            self.scale = (self.scale * step).clamp(least_scale(full), 1.0);
        }
    }
}

const FRAME: Duration = Duration::from_millis(33);
const SLOWEST_FRAME: Duration = Duration::from_millis(100);

/// Below this many pixels along the longer side, a shape cannot be made out.
const LEAST_SIDE: f64 = 160.0;

fn least_scale([width, height]: [u32; 2]) -> f64 {
    (LEAST_SIDE / f64::from(width.max(height))).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settled_size(full: [u32; 2], seconds_a_pixel: f64) -> [u32; 2] {
        let mut pace = Pace::default();
        for _ in 0..20 {
            let [width, height] = pace.draft_size(full);
            let took = f64::from(width * height) * seconds_a_pixel;
            pace.record(full, Duration::from_secs_f64(took), Duration::ZERO);
        }
        pace.draft_size(full)
    }

    #[test]
    fn a_lowered_side_is_no_power_of_two() {
        assert_eq!(Pace::default().draft_size([1024, 600]), [513, 300]);
        assert_eq!(settled_size([1024, 512], 0.0), [1024, 512]);
    }

    #[test]
    fn drafts_settle_on_what_the_machine_can_draw_in_a_frame() {
        assert_eq!(settled_size([1280, 720], 0.0), [1280, 720]);
        assert_eq!(settled_size([1280, 720], 1.0), [160, 90]);
        assert_eq!(settled_size([1, 1], 1.0), [1, 1]);
        assert_eq!(settled_size([16000, 1], 1.0), [160, 1]);
        let [width, height] = settled_size([1280, 720], 1e-6);
        assert!((23_000..44_000).contains(&(width * height)));
    }
}
