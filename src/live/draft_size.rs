//! Picks the sizes of drafts: a first one that is quick, and then ever sharper ones.

use std::time::Duration;

/// How long the first draft of a picture should take. It is less than a preview's, since the wait
/// of an edit counts for more than its first picture's sharpness.
const FIRST_DRAFT_TIME: Duration = Duration::from_millis(24);

/// Sharpening ends before a draft that would take longer than this. It takes cores from the
/// compile, which gives the better picture.
const LAST_DRAFT_TIME: Duration = Duration::from_millis(1500);

/// The least longer side. A scene of unknown cost is tried at this size.
const MIN_LONGER_SIDE: f64 = 48.0;

/// Learns a scene's cost from its drafts.
#[derive(Clone, Copy, Default)]
pub struct DraftSize {
    seconds_a_pixel: Option<f64>,
}

impl DraftSize {
    /// The size of the first draft of a picture whose finished size is `full`.
    pub fn first(self, full: [u32; 2]) -> [u32; 2] {
        let affordable =
            (self.seconds_a_pixel).map_or(0.0, |it| FIRST_DRAFT_TIME.as_secs_f64() / it);
        scaled(full, (affordable / pixels(full)).sqrt())
    }

    /// Whether a draft of this size is so far below what can be afforded that it should not be
    /// shown.
    pub fn is_too_coarse(self, size: [u32; 2], full: [u32; 2]) -> bool {
        pixels(self.first(full)) > 3.0 * pixels(size)
    }

    /// The size after `size`, unless that was the last.
    pub fn sharper(self, size: [u32; 2], full: [u32; 2]) -> Option<[u32; 2]> {
        let scale = 2.0 * (pixels(size) / pixels(full)).sqrt();
        // A step that would come near the full size goes all the way.
        let next = scaled(full, if scale > 0.75 { 1.0 } else { scale });
        let seconds = pixels(next) * self.seconds_a_pixel?;
        (next != size && seconds < LAST_DRAFT_TIME.as_secs_f64()).then_some(next)
    }

    pub fn record(&mut self, size: [u32; 2], took: Duration) {
        self.seconds_a_pixel = Some(took.as_secs_f64() / pixels(size));
    }
}

fn pixels([width, height]: [u32; 2]) -> f64 {
    (f64::from(width) * f64::from(height)).max(1.0)
}

fn scaled(full: [u32; 2], scale: f64) -> [u32; 2] {
    let scale = scale.max(MIN_LONGER_SIDE / f64::from(full[0].max(full[1])));
    full.map(|side| ((f64::from(side) * scale).round().max(1.0) as u32).min(side))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(full: [u32; 2], seconds_a_pixel: f64) -> Vec<[u32; 2]> {
        let seconds_a_pixel = Some(seconds_a_pixel);
        let sizer = DraftSize { seconds_a_pixel };
        std::iter::successors(Some(sizer.first(full)), |size| sizer.sharper(*size, full)).collect()
    }

    #[test]
    fn drafts_double_from_what_is_quick_to_what_is_bearable() {
        assert_eq!(
            sizes([640, 480], 1.25e-6),
            [[160, 120], [320, 240], [640, 480]]
        );
        assert_eq!(sizes([640, 480], 1e-4), [[48, 36], [96, 72]]);
        assert_eq!(sizes([640, 480], 0.0), [[640, 480]]);
        assert_eq!(sizes([1, 1], 1.0), [[1, 1]]);
        assert_eq!(DraftSize::default().first([4800, 100]), [48, 1]);
    }
}
