//! Draws pictures, and keeps what one leaves that the next can use.

use std::sync::{Arc, Weak};

use super::context::DeviceContext;
use super::driver::GpuError;
use super::job::Job;
use super::pipelines::Pipelines;
use super::receipts::Receipts;
use super::resources::{Bindings, ReadBack, Targets};
use super::stored_picture::{Storage, StoredPicture, TexturePool};
use super::submissions::{DrawTime, LONG_SUBMISSION, SHORT_SUBMISSION, Submissions};
use super::tiles::{MAX_TILE, tile_side};
use crate::compile::Program;
use crate::picture::{Picture, Progress, Shot, View};
use crate::scene::{Camera, Projection};

/// Keeps textures and uploaded data from one picture to the next.
///
/// Its methods draw pictures of any size. They call `proceed` between submissions, which cancels by
/// returning false.
#[derive(Default)]
pub struct Renderer {
    is_beside_window: bool,
    kept: Option<Kept>,
}

/// All that belongs to one device.
struct Kept {
    context: Arc<DeviceContext>,
    targets: Option<Targets>,
    bindings: Option<(Weak<Program>, Bindings)>,
    submissions: Submissions,
    /// The pipelines whose speed `submissions` has measured.
    measured: Weak<Pipelines>,
    textures: TexturePool,
    receipts: Option<Receipts>,
}

/// How a picture leaves the renderer.
#[derive(Clone, Copy)]
struct Delivery {
    storage: Storage,
    is_verified: bool,
}

impl Renderer {
    /// One that leaves a window room on a queue that they may share.
    pub fn beside_window() -> Self {
        Self {
            is_beside_window: true,
            kept: None,
        }
    }

    /// Draws a picture and reads it back.
    pub fn render(
        &mut self,
        pipelines: &Arc<Pipelines>,
        program: &Arc<Program>,
        shot: &Shot,
        proceed: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Picture, GpuError> {
        (self.preview(pipelines, program, shot, Storage::Cpu, proceed)).map(into_pixels)
    }

    /// Like [`Self::render`], for a picture that goes into a file. If the driver has silently cut
    /// any pass short, the device counts as lost.
    pub fn export(
        &mut self,
        pipelines: &Arc<Pipelines>,
        program: &Arc<Program>,
        shot: &Shot,
        proceed: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Picture, GpuError> {
        let delivery = Delivery::finished(Storage::Cpu);
        (self.draw(pipelines, program, shot, delivery, proceed, None)).map(into_pixels)
    }

    /// Draws a picture for a window. One on the GPU is returned as soon as it is submitted.
    pub fn preview(
        &mut self,
        pipelines: &Arc<Pipelines>,
        program: &Arc<Program>,
        shot: &Shot,
        storage: Storage,
        proceed: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<StoredPicture, GpuError> {
        let delivery = Delivery {
            storage,
            is_verified: false,
        };
        self.draw(pipelines, program, shot, delivery, proceed, None)
    }

    /// Draws a window's finished picture, and hands `partial` those of 1, 4, 16... samples on the
    /// way. One on the CPU is as good as an export.
    pub fn refine(
        &mut self,
        pipelines: &Arc<Pipelines>,
        program: &Arc<Program>,
        shot: &Shot,
        storage: Storage,
        proceed: &mut dyn FnMut(Progress) -> bool,
        partial: &mut dyn FnMut(StoredPicture),
    ) -> Result<StoredPicture, GpuError> {
        let delivery = Delivery::finished(storage);
        if shot.size.iter().all(|&side| side <= MAX_TILE) {
            return self.draw(pipelines, program, shot, delivery, proceed, Some(partial));
        }
        // Only one tile's sums are kept, so each stage starts anew. That adds about a third.
        let stages = std::iter::successors(Some(1u32), |samples| samples.checked_mul(4));
        for samples in stages.take_while(|&samples| samples <= shot.samples / 2) {
            partial(self.preview(
                pipelines,
                program,
                &Shot { samples, ..*shot },
                storage,
                proceed,
            )?);
        }
        self.draw(pipelines, program, shot, delivery, proceed, None)
    }

    /// Waits for the pictures that are in flight, or until `give_up` holds.
    pub fn wait(&mut self, give_up: &dyn Fn() -> bool) -> Result<(), GpuError> {
        let waited = self.kept.as_mut().map(|kept| {
            let gpu = kept.submissions.gpu().clone();
            gpu.guarded(|| kept.submissions.wait(give_up)).flatten()
        });
        waited.unwrap_or(Ok(())).inspect_err(|_| self.kept = None)
    }

    /// The time of the newest picture on the GPU that has been drawn since the last call.
    pub fn take_draw_time(&mut self) -> Option<DrawTime> {
        self.kept.as_mut()?.submissions.draw_time.take()
    }

    /// How many of its pictures on the GPU are still held by others.
    pub fn pictures_held(&self) -> usize {
        self.kept.as_ref().map_or(0, |kept| kept.textures.held())
    }

    /// Waits for the last picture, and reads how many of its rays ran out of steps.
    pub fn unfinished_rays(&self) -> Result<u64, GpuError> {
        let Some(Kept {
            context,
            bindings: Some((_, bindings)),
            ..
        }) = &self.kept
        else {
            return Ok(0);
        };
        let (gpu, counters) = (&context.gpu, [Some(&bindings.unfinished_rays), None]);
        let read = || ReadBack::new(gpu, [0, 0]).read(gpu, None, counters, |_, _| {});
        Ok(gpu.guarded(read)??[0].into())
    }

    /// Draws one pixel with every pass, since some drivers put off compiling until then.
    pub(super) fn warm_up(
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
            let mut job = Job {
                pipelines,
                program,
                shot,
                bindings: &Bindings::new(context, program),
                targets: &Targets::new(context, shot.size),
                submissions: &mut Submissions::new(context.gpu.clone()),
                textures: &mut TexturePool::default(),
                receipts: None,
            };
            job.first_sample()
        })?
    }

    fn draw(
        &mut self,
        pipelines: &Arc<Pipelines>,
        program: &Arc<Program>,
        shot: &Shot,
        delivery: Delivery,
        proceed: &mut dyn FnMut(Progress) -> bool,
        partial: Option<&mut dyn FnMut(StoredPicture)>,
    ) -> Result<StoredPicture, GpuError> {
        let shot = &Shot {
            samples: shot.samples.max(1),
            ..*shot
        };
        if shot.size.contains(&0) {
            return Ok(StoredPicture::from(Picture {
                size: shot.size,
                rgba: Vec::new(),
                unfinished: 0,
            }));
        }
        let context = &pipelines.context;
        (self.kept).take_if(|kept| !Arc::ptr_eq(&kept.context, context));
        let kept = self.kept.get_or_insert_with(|| Kept::new(context));
        kept.submissions.duration =
            match self.is_beside_window && !context.gpu.quirks.compile_blocks_device {
                true => SHORT_SUBMISSION,
                false => LONG_SUBMISSION,
            };
        let draw = || {
            let mut job = kept.job(pipelines, program, shot, delivery.is_verified);
            let drawn = job.picture(delivery.storage, proceed, partial);
            if matches!(drawn, Err(GpuError::Cancelled)) {
                job.submissions.abandon()?;
            }
            drawn
        };
        let drawn = context.gpu.guarded(draw).flatten();
        if (drawn.as_ref()).is_err_and(|error| *error != GpuError::Cancelled) {
            self.kept = None;
        }
        drawn
    }
}

impl Delivery {
    /// A finished picture on the CPU may be written to a file.
    fn finished(storage: Storage) -> Self {
        Self {
            storage,
            is_verified: storage == Storage::Cpu,
        }
    }
}

impl Kept {
    fn new(context: &Arc<DeviceContext>) -> Self {
        Self {
            context: context.clone(),
            targets: None,
            bindings: None,
            submissions: Submissions::new(context.gpu.clone()),
            measured: Weak::new(),
            textures: TexturePool::default(),
            receipts: None,
        }
    }

    /// Keeps what still suits from the last picture, and makes the rest anew.
    fn job<'a>(
        &'a mut self,
        pipelines: &'a Arc<Pipelines>,
        program: &'a Arc<Program>,
        shot: &'a Shot,
        is_verified: bool,
    ) -> Job<'a> {
        let (context, size) = (&pipelines.context, shot.size.map(tile_side));
        self.targets.take_if(|targets| targets.size != size);
        (self.bindings).take_if(|(uploaded, _)| uploaded.as_ptr() != Arc::as_ptr(program));
        if self.measured.as_ptr() != Arc::as_ptr(pipelines) {
            self.measured = Arc::downgrade(pipelines);
            self.submissions.forget_pace();
        }
        let upload = || (Arc::downgrade(program), Bindings::new(context, program));
        Job {
            pipelines,
            program,
            shot,
            bindings: &self.bindings.get_or_insert_with(upload).1,
            targets: (self.targets).get_or_insert_with(|| Targets::new(context, size)),
            submissions: &mut self.submissions,
            textures: &mut self.textures,
            receipts: match is_verified {
                true => Some((self.receipts).get_or_insert_with(|| Receipts::new(&context.gpu))),
                false => None,
            },
        }
    }
}

fn into_pixels(picture: StoredPicture) -> Picture {
    match picture {
        StoredPicture::Cpu(picture) => Arc::unwrap_or_clone(picture),
        StoredPicture::Gpu(_) => unreachable!("it was asked for on the CPU"),
    }
}
