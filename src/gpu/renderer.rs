//! Runs the passes of a picture: tile by tile, sample by sample, in short submissions.

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use super::depth_bounds::DepthBounds;
use super::driver::GpuError;
use super::passes::{self, Pass};
use super::pipelines::Pipelines;
use super::resources::{Bindings, Target, Targets};
use super::tiles::{MAX_TILE, tile_side, tile_spans};
use crate::compile::Program;
use crate::picture::{self, Tile};
use crate::picture::{Picture, Progress, Shot, View};
use crate::scene::{Camera, Projection};

/// Drivers reset a device that is busy for a few seconds, and a cancel should take effect soon.
const SUBMISSION: Duration = Duration::from_millis(60);
/// How many pixels of a pass go into the first submission of a new shader, and at least into any.
const FIRST_PIXELS: f64 = 16_384.0;
const FEWEST_PIXELS: f64 = 1_024.0;
/// An edit can make a scene far slower than the one that set the pace, with the same shader.
const MOST_PIXELS: f64 = 2e6;

/// Keeps textures and uploaded data from one picture to the next.
#[derive(Default)]
pub struct Renderer {
    targets: Option<Targets>,
    bindings: Option<(Weak<Program>, Bindings)>,
    /// The pipelines last used, and how many of their pixels fit in one submission.
    pace: (Weak<Pipelines>, f64),
}

/// One picture in the making.
struct Job<'a> {
    pipelines: &'a Pipelines,
    program: &'a Program,
    shot: &'a Shot,
    bindings: &'a Bindings,
    targets: &'a Targets,
    /// How many pixels of a pass go into the next submission.
    pixels_at_once: &'a mut f64,
}

impl Renderer {
    /// Draws a picture of any size. `proceed` is called between submissions, and cancels by
    /// returning false.
    pub fn render(
        &mut self,
        pipelines: &Arc<Pipelines>,
        program: &Arc<Program>,
        shot: &Shot,
        proceed: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Picture, GpuError> {
        self.draw(pipelines, program, shot, proceed, None)
    }

    /// Like [`Self::render`], and hands `preview` the picture so far after 1, 4, 16... samples.
    pub fn refine(
        &mut self,
        pipelines: &Arc<Pipelines>,
        program: &Arc<Program>,
        shot: &Shot,
        proceed: &mut dyn FnMut(Progress) -> bool,
        preview: &mut dyn FnMut(Picture),
    ) -> Result<Picture, GpuError> {
        if shot.size.iter().all(|&side| side <= MAX_TILE) {
            return self.draw(pipelines, program, shot, proceed, Some(preview));
        }
        if shot.samples > 1 {
            preview(self.render(
                pipelines,
                program,
                &Shot {
                    samples: 1,
                    ..*shot
                },
                proceed,
            )?);
        }
        self.render(pipelines, program, shot, proceed)
    }

    /// Draws one pixel with every pass, since some drivers put off compiling until then.
    pub(super) fn warm_up(
        &mut self,
        pipelines: &Pipelines,
        program: &Program,
        view: View,
    ) -> Result<(), GpuError> {
        let (context, target) = (&pipelines.context, program.setting.focus.centre());
        let camera = Camera {
            eye: target + program.setting.focus.size(),
            target,
            up: glam::DVec3::Z,
            projection: Projection::Perspective { fov: 0.5 },
        };
        let shot = &Shot {
            size: [1, 1],
            camera,
            view,
            samples: if view == View::Shaded { 2 } else { 1 },
            transparent: false,
        };
        context.gpu.guarded(|| {
            let (bindings, targets) = (
                &Bindings::new(context, program),
                &Targets::new(context, shot.size),
            );
            let mut job = Job {
                pipelines,
                program,
                shot,
                bindings,
                targets,
                pixels_at_once: &mut { FIRST_PIXELS },
            };
            job.sample(&job.start_tile([0, 0]), 0, &mut |_| true)?;
            context.gpu.finish()
        })?
    }

    fn draw(
        &mut self,
        pipelines: &Arc<Pipelines>,
        program: &Arc<Program>,
        shot: &Shot,
        proceed: &mut dyn FnMut(Progress) -> bool,
        preview: Option<&mut dyn FnMut(Picture)>,
    ) -> Result<Picture, GpuError> {
        let shot = &Shot {
            samples: shot.samples.max(1),
            ..*shot
        };
        if shot.size.contains(&0) {
            return Ok(Picture {
                size: shot.size,
                rgba: Vec::new(),
                unfinished: 0,
            });
        }
        let drawn = pipelines
            .context
            .gpu
            .guarded(|| self.job(pipelines, program, shot).picture(proceed, preview))
            .flatten();
        if drawn
            .as_ref()
            .is_err_and(|error| *error != GpuError::Cancelled)
        {
            *self = Self::default();
        }
        drawn
    }

    /// Keeps what still suits from the last picture, and makes the rest anew.
    fn job<'a>(
        &'a mut self,
        pipelines: &'a Arc<Pipelines>,
        program: &'a Arc<Program>,
        shot: &'a Shot,
    ) -> Job<'a> {
        let (context, size) = (&pipelines.context, shot.size.map(tile_side));
        if self
            .targets
            .take_if(|targets| !Arc::ptr_eq(&targets.context, context))
            .is_some()
        {
            self.bindings = None;
        }
        self.targets.take_if(|targets| targets.size != size);
        self.bindings
            .take_if(|(uploaded, _)| uploaded.as_ptr() != Arc::as_ptr(program));
        if self.pace.0.as_ptr() != Arc::as_ptr(pipelines) {
            self.pace = (Arc::downgrade(pipelines), FIRST_PIXELS);
        }
        Job {
            pipelines,
            program,
            shot,
            bindings: &self
                .bindings
                .get_or_insert_with(|| (Arc::downgrade(program), Bindings::new(context, program)))
                .1,
            targets: self
                .targets
                .get_or_insert_with(|| Targets::new(context, size)),
            pixels_at_once: &mut self.pace.1,
        }
    }
}

impl Job<'_> {
    fn picture(
        &mut self,
        proceed: &mut dyn FnMut(Progress) -> bool,
        mut preview: Option<&mut dyn FnMut(Picture)>,
    ) -> Result<Picture, GpuError> {
        let Shot { size, samples, .. } = *self.shot;
        let mut picture = Picture {
            size,
            rgba: vec![0; 4 * size[0] as usize * size[1] as usize],
            unfinished: 0,
        };
        let [columns, rows] = size.map(tile_spans);
        let total = (columns.len() * rows.len()) as f64 * f64::from(samples);
        let mut done = 0.0;
        self.pipelines
            .context
            .gpu
            .queue
            .write_buffer(&self.bindings.unfinished_rays, 0, &[0; 4]);
        for ((top, rows), (left, columns)) in rows
            .iter()
            .flat_map(|row| columns.iter().map(move |column| (row, column)))
        {
            let tile = self.start_tile([*left, *top]);
            for sample in 0..samples {
                let result = self.sample(&tile, sample, &mut |part| {
                    proceed(Progress {
                        fraction: (done + part) / total,
                    })
                })?;
                done += 1.0;
                let (count, last) = (sample + 1, sample + 1 == samples);
                if last || (preview.is_some() && count.is_power_of_two() && count.ilog2() % 2 == 0)
                {
                    let copy = |y: usize, bytes: &[u8]| {
                        let y = y + *top as usize;
                        if rows.contains(&(y as u32)) {
                            let (from, to) = (
                                4 * (columns.start - left) as usize,
                                4 * (y * size[0] as usize + columns.start as usize),
                            );
                            picture.rgba[to..][..4 * columns.len()]
                                .copy_from_slice(&bytes[from..][..4 * columns.len()]);
                        }
                    };
                    let counter = &self.bindings.unfinished_rays;
                    picture.unfinished = self.targets.read(result, counter, copy)?.into();
                    if let (false, Some(preview)) = (last, &mut preview) {
                        preview(picture.clone());
                    }
                }
            }
        }
        Ok(picture)
    }

    fn start_tile(&self, origin: [u32; 2]) -> (Tile, DepthBounds) {
        let size = self.targets.size;
        let tile = Tile { origin, size };
        let bounds = DepthBounds::new(self.program, self.shot, tile);
        self.targets.set_depth_bounds(&bounds.depths);
        (tile, bounds)
    }

    /// Draws one sample of a tile, and says which target holds the picture so far.
    fn sample(
        &mut self,
        (tile, bounds): &(Tile, DepthBounds),
        sample: u32,
        proceed: &mut dyn FnMut(f64) -> bool,
    ) -> Result<Target, GpuError> {
        let (context, [width, height]) = (&self.pipelines.context, self.targets.size);
        let frame = picture::frame(self.program, self.shot, *tile, sample);
        self.bindings.set_frame(&context.gpu, frame);
        passes::rasterise(self.bindings, self.targets, self.shot, sample);
        let passes = passes::of_sample(self.pipelines, self.program, self.shot, sample);
        // The passes' rows are counted in one run, so that a submission can span several passes.
        let (mut row, rows) = (0, passes.len() as u32 * height);
        while row < rows {
            if !proceed(f64::from(row) / f64::from(rows)) {
                return Err(GpuError::Cancelled);
            }
            // Whole blocks of four rows, since that is what a rasteriser shades at once.
            let count = ((*self.pixels_at_once / f64::from(width)) as u32)
                .max(1)
                .next_multiple_of(4);
            let (start, end) = (row, (row + count).min(rows));
            let mut encoder = context
                .gpu
                .device
                .create_command_encoder(&Default::default());
            while row < end {
                let band = row % height..(row % height + end - row).min(height);
                let pass: &Pass = &passes[(row / height) as usize];
                pass.encode(&mut encoder, self.bindings, self.targets, bounds, &band);
                row += band.len() as u32;
            }
            let started = Instant::now();
            context.gpu.queue.submit([encoder.finish()]);
            context.gpu.finish()?;
            // Rows of sky are quick and say little about the next ones, so the pace rises slowly.
            let fitting =
                f64::from((end - start) * width) * SUBMISSION.div_duration_f64(started.elapsed());
            *self.pixels_at_once = fitting
                .min(1.5 * *self.pixels_at_once)
                .clamp(FEWEST_PIXELS, MOST_PIXELS);
        }
        Ok(if self.shot.samples > 1 {
            Target::Mean
        } else {
            Target::Sample
        })
    }
}
