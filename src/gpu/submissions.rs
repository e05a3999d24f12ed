//! Keeps the queue fed but short: sizes each submission by how long the earlier ones took, and
//! limits how much is in flight.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::driver::{Gpu, GpuError, Submission};
use crate::picture::Shot;

/// Drivers reset a device that is busy for a few seconds, and a cancel should take effect soon.
pub const LONG_SUBMISSION: Duration = Duration::from_millis(60);
/// For a queue that a window shares, since its frames wait behind what is in flight.
pub const SHORT_SUBMISSION: Duration = Duration::from_millis(8);
/// How many pixels of a pass go into the first submission of a new shader, and at least into any.
const FIRST_PIXELS: f64 = 16_384.0;
const FEWEST_PIXELS: f64 = 1_024.0;
/// An edit can make a scene far slower than the one that set the pace, with the same shader.
const MOST_PIXELS: f64 = 2e6;
/// The GPU works on one picture, or on one submission's time, while the next waits. More would only
/// add delay.
const MOST_IN_FLIGHT: usize = 2;

/// How long the GPU was busy with a picture.
#[derive(Clone, Copy)]
pub struct DrawTime {
    pub shot: Shot,
    pub took: Duration,
}

/// One renderer's work on one device.
pub struct Submissions {
    gpu: Gpu,
    /// How long each submission should take.
    pub duration: Duration,
    /// How many pixels of a pass the GPU draws in that time, as far as is known.
    fitting_pixels: f64,
    in_flight: VecDeque<InFlight>,
    /// When the newest submission that has left `in_flight` ended.
    last_ended: Instant,
    /// The time of the ended submissions of the picture that the GPU is working on.
    busy: Duration,
    /// That of the newest picture that has ended.
    pub draw_time: Option<DrawTime>,
}

struct InFlight {
    submission: Submission,
    /// Pixels of passes. Copies have none.
    pixels: f64,
    /// The picture that this is the last work for.
    completes: Option<Shot>,
}

impl Submissions {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            gpu,
            duration: LONG_SUBMISSION,
            fitting_pixels: FIRST_PIXELS,
            in_flight: VecDeque::new(),
            last_ended: Instant::now(),
            busy: Duration::ZERO,
            draw_time: None,
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Starts small again, for a shader whose speed is unknown.
    pub fn forget_pace(&mut self) {
        self.fitting_pixels = FIRST_PIXELS;
        (self.in_flight.iter_mut()).for_each(|earlier| earlier.pixels = 0.0);
    }

    /// Waits until there is room for another submission, and says how many pixels it may draw.
    pub fn make_room(&mut self) -> Result<f64, GpuError> {
        self.retire();
        while self.is_full() {
            self.gpu.wait(&self.in_flight[0].submission, &|| false)?;
            self.retire();
        }
        Ok(self.fitting_pixels.min(MOST_PIXELS))
    }

    pub fn submit(&mut self, encoder: wgpu::CommandEncoder, pixels: f64) {
        self.in_flight.push_back(InFlight {
            submission: self.gpu.submit(encoder),
            pixels,
            completes: None,
        });
    }

    /// Notes that the newest submission was the last for this picture.
    pub fn complete(&mut self, shot: &Shot) {
        match self.in_flight.back_mut() {
            Some(last) => last.completes = Some(*shot),
            // It was read back, so its caller has seen how long it took.
            None => self.busy = Duration::ZERO,
        }
    }

    /// Waits for all that is in flight, or until `give_up` holds.
    pub fn wait(&mut self, give_up: &dyn Fn() -> bool) -> Result<(), GpuError> {
        if let Some(last) = self.in_flight.back() {
            self.gpu.wait(&last.submission, give_up)?;
        }
        self.retire();
        Ok(())
    }

    /// Waits out a picture that will not be completed, so that its time is not laid to the next.
    pub fn abandon(&mut self) -> Result<(), GpuError> {
        self.wait(&|| false)?;
        self.busy = Duration::ZERO;
        Ok(())
    }

    fn is_full(&self) -> bool {
        // These drivers gain nothing from more, since they work within the call or on our cores.
        if self.gpu.quirks.compile_blocks_device {
            return !self.in_flight.is_empty();
        }
        let pixels: f64 = self.in_flight.iter().map(|it| it.pixels).sum();
        let pictures = self.in_flight.iter().filter_map(|it| it.completes).count();
        let room = (MOST_IN_FLIGHT - 1) as f64 * self.fitting_pixels;
        pictures >= MOST_IN_FLIGHT || (self.in_flight.len() >= MOST_IN_FLIGHT && pixels > room)
    }

    /// Learns from the submissions that have ended.
    fn retire(&mut self) {
        while let Some(ended) = (self.in_flight.front()).and_then(|it| it.submission.ended())
            && let Some(done) = self.in_flight.pop_front()
        {
            // The queue works in order, so a submission begins when the one before has ended.
            let took = ended.duration_since(done.submission.started.max(self.last_ended));
            (self.last_ended, self.busy) = (ended, self.busy + took);
            if done.pixels > 0.0 {
                // Rows of sky are quick and say little about the next, so the pace rises slowly.
                let fitting = done.pixels * self.duration.div_duration_f64(took);
                let most = 1.5 * self.fitting_pixels.min(8.0 * MOST_PIXELS);
                self.fitting_pixels = fitting.min(most).max(FEWEST_PIXELS);
            }
            if let Some(shot) = done.completes {
                let took = std::mem::take(&mut self.busy);
                self.draw_time = Some(DrawTime { shot, took });
            }
        }
    }
}
