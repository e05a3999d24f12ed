//! The painter's thread, which draws the newest prepared scene on the newest canvas.
//!
//! In a window it refines progressively: previews of few pixels and one sample while anything
//! moves, then the finished picture, then nothing until the next change. A scene whose shader is
//! not ready is drawn on the CPU instead, as drafts that sharpen in the same way.
//!
//! A preview that stays on the GPU is sent to the front while it is still in flight. Its time is
//! learnt later, and so sets the size of the next preview but one.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::canvas::Viewpoint;
use super::draft_size::DraftSize;
use super::event::{Event, Frame};
use super::paint_job::PaintJob;
use super::panics::catch_gpu_panic;
use super::preview_size::{PreviewSize, SLOW_FRAME_TIME};
use super::settings::Settings;
use super::shared_state::{BuilderMessage, SharedState};
use crate::compile::Tier;
use crate::draft::DraftRenderer;
use crate::gpu::{GpuError, Picture, Pipelines, Progress, Renderer, Shot, Storage, StoredPicture};
use crate::scene::{Camera, CameraRequest};
use crate::still::PictureRequest;

/// How long nothing must change before a preview is refined. The gaps within a drag are shorter.
const REFINE_DELAY: Duration = Duration::from_millis(90);
/// A preview that is not half done after this long is begun again, smaller.
const PREVIEW_TIMEOUT: Duration = Duration::from_millis(150);
/// An abandoned preview counts as at least this far done, so that the estimate of its whole time
/// stays finite.
const MIN_FRACTION_DONE: f64 = 0.05;
/// A front that is slow to show pictures lowers the rate that previews aim at, but not below this.
const MAX_FRAME_TIME: Duration = Duration::from_millis(100);
/// A front holds one picture on the GPU to show, and two more may be on their way to it. One that
/// has stalled must not fill the card's memory, so the painter then waits in pauses of this length.
const MAX_PICTURES_HELD: usize = 3;
const STALLED_FRONT_PAUSE: Duration = Duration::from_millis(2);

pub struct Painter {
    shared: Arc<SharedState>,
    settings: Settings,
    renderer: Renderer,
    /// The device that `renderer` holds buffers on.
    device_generation: u32,
    preview_size: PreviewSize,
    /// How long the last preview that was measured took.
    preview_time: Duration,
    /// It has threads of its own, so it is made only when it is needed.
    draft_renderer: Option<DraftRenderer>,
    draft_size: DraftSize,
    /// The shader of the scene that `draft_size` has measured.
    drafted_shader: Option<Arc<str>>,
    /// The camera that was last fitted to the scene, and what it was fitted for.
    framed: Option<(FramingKey, Camera)>,
}

impl Painter {
    pub fn new(shared: Arc<SharedState>, settings: Settings) -> Self {
        let draws_on_cpu = shared.lock().gpu.quirks.draws_on_cpu;
        Self {
            renderer: new_renderer(&settings),
            shared,
            settings,
            device_generation: 0,
            preview_size: PreviewSize::starting_at(if draws_on_cpu { 0.5 } else { 1.0 }),
            preview_time: Duration::ZERO,
            draft_renderer: None,
            draft_size: DraftSize::default(),
            drafted_shader: None,
            framed: None,
        }
    }

    /// Paints each new job, until the engine is stopped.
    pub fn run(mut self) {
        let mut done: Option<PaintJob> = None;
        loop {
            self.shared.wait(Duration::MAX, |state| match &done {
                Some(job) => job.is_outdated(state),
                None => state.stopped || PaintJob::newest(state).is_some(),
            });
            let mut job = None;
            self.shared.update(|state| {
                job = PaintJob::newest(state);
                state.prepared_is_taken = true;
            });
            let Some(job) = job else { return };
            let replaces_draft = done.is_some_and(|before: PaintJob| {
                before.prepared.is_draft()
                    && Arc::ptr_eq(&before.prepared.program, &job.prepared.program)
                    && (&before.canvas, before.prepared.view) == (&job.canvas, job.prepared.view)
                    && !job.is_animated(&self.shared.lock())
            });
            match catch_gpu_panic(|| self.paint(&job, replaces_draft)) {
                Ok(()) => done = Some(job),
                Err(GpuError::Cancelled) => done = None,
                Err(error) => {
                    (self.shared).send(BuilderMessage::PaintFailed(job.prepared.clone(), error));
                    done = Some(job);
                }
            }
        }
    }

    /// `replaces_draft` says that a sharpened draft of this very picture is on show.
    fn paint(&mut self, job: &PaintJob, replaces_draft: bool) -> Result<(), GpuError> {
        if self.device_generation != job.prepared.device_generation {
            self.device_generation = job.prepared.device_generation;
            self.renderer = new_renderer(&self.settings);
        }
        let shot = job.canvas.request.shot(self.camera(job), job.prepared.view);
        let Some(pipelines) = &job.prepared.pipelines else {
            return self.paint_drafts(job, shot);
        };
        if !self.settings.interactive {
            let (shared, started) = (&self.shared, Instant::now());
            let mut still_wanted = |_| !job.is_outdated(&shared.lock());
            let program = &job.prepared.program;
            let picture = (self.renderer).export(pipelines, program, &shot, &mut still_wanted)?;
            emit(
                shared,
                job.frame(shot, picture.into(), true, started.elapsed()),
            );
            return Ok(());
        }
        self.wait_for_front();
        // A preview would be coarser than the draft that it replaced.
        if replaces_draft {
            return self.paint_refined(job, pipelines, shot, None);
        }
        let preview = self.draw_preview(job, pipelines, &shot)?;
        let finished = preview.size() == shot.size && shot.samples == 1;
        let frame = job.frame(shot, preview, finished, self.preview_time);
        // The count of unfinished rays is read only at rest, so that movement reads nothing back.
        let uncounted = (finished && job.canvas.storage == Storage::Gpu).then(|| frame.clone());
        emit(&self.shared, frame);
        if job.canvas.storage == Storage::Gpu {
            // Someone must watch the picture end, or its time would seem to run until the next.
            (self.renderer).wait(&|| job.is_outdated(&self.shared.lock()))?;
            self.learn_draw_time(&shot);
        }
        if (finished && uncounted.is_none()) || !self.wait_until_still(job) {
            return Ok(());
        }
        let Some(mut frame) = uncounted else {
            return self.paint_refined(job, pipelines, shot, Some(self.preview_time));
        };
        frame.unfinished_rays = self.renderer.unfinished_rays()?;
        if frame.unfinished_rays > 0 {
            emit(&self.shared, frame);
        }
        Ok(())
    }

    /// Draws the finished picture, and shows it on the way. `first_took` is its preview's time.
    fn paint_refined(
        &mut self,
        job: &PaintJob,
        pipelines: &Arc<Pipelines>,
        shot: Shot,
        mut first_took: Option<Duration>,
    ) -> Result<(), GpuError> {
        let (shared, started) = (&self.shared, Instant::now());
        let mut took = || *first_took.get_or_insert_with(|| started.elapsed());
        let picture = self.renderer.refine(
            pipelines,
            job.prepared.fastest_program(),
            &shot,
            job.canvas.storage,
            &mut |_| !job.is_outdated(&shared.lock()),
            &mut |partial| emit(shared, job.frame(shot, partial, false, took())),
        )?;
        let mut frame = job.frame(shot, picture, true, took());
        if job.canvas.storage == Storage::Gpu {
            frame.unfinished_rays = self.renderer.unfinished_rays()?;
        }
        emit(shared, frame);
        Ok(())
    }

    /// Draws a quick draft, and sharper ones for as long as nothing changes.
    fn paint_drafts(&mut self, job: &PaintJob, shot: Shot) -> Result<(), GpuError> {
        let (shared, started) = (self.shared.clone(), Instant::now());
        // A new shader's scene may cost any amount more than the last, so it is measured anew.
        let shader = job.prepared.program.wgsl(Tier::General);
        if self.drafted_shader.replace(shader.clone()).as_ref() != Some(shader) {
            self.draft_size = DraftSize::default();
        }
        // Like a preview, the first is not cancelled by movement. It is by a newer revision.
        let revision = job.prepared.revision.number;
        let is_newest = || {
            let state = shared.lock();
            !state.stopped
                && state
                    .prepared
                    .as_ref()
                    .is_some_and(|it| it.revision.number == revision)
        };
        let mut draft =
            self.draw_draft(job, &shot, self.draft_size.first(shot.size), &is_newest)?;
        if self.draft_size.is_too_coarse(draft.size, shot.size) {
            draft = self.draw_draft(job, &shot, self.draft_size.first(shot.size), &is_newest)?;
        }
        let (mut size, took) = (draft.size, started.elapsed());
        emit(&shared, job.frame(shot, draft.into(), false, took));
        if !self.wait_until_still(job) {
            return Ok(());
        }
        while let Some(sharper) = self.draft_size.sharper(size, shot.size) {
            let still_wanted = || !job.is_outdated(&shared.lock());
            let Ok(draft) = self.draw_draft(job, &shot, sharper, &still_wanted) else {
                break;
            };
            emit(&shared, job.frame(shot, draft.into(), false, took));
            size = sharper;
        }
        Ok(())
    }

    fn draw_draft(
        &mut self,
        job: &PaintJob,
        full: &Shot,
        size: [u32; 2],
        proceed: &(dyn Fn() -> bool + Sync),
    ) -> Result<Picture, GpuError> {
        let (shot, started) = (Shot { size, ..*full }, Instant::now());
        let renderer = self.draft_renderer.get_or_insert_default();
        let draft = renderer.render(&job.prepared.program, &shot, proceed);
        let draft = draft.ok_or(GpuError::Cancelled)?;
        self.draft_size.record(size, started.elapsed());
        Ok(draft)
    }

    /// A newer job does not cancel a preview, or steady movement would show nothing at all. One
    /// that is too slow cancels itself, and `run` begins the job again at a smaller size.
    fn draw_preview(
        &mut self,
        job: &PaintJob,
        pipelines: &Arc<Pipelines>,
        full: &Shot,
    ) -> Result<StoredPicture, GpuError> {
        let shot = Shot {
            size: self.preview_size.size_for(full.size),
            samples: 1,
            ..*full
        };
        let (started, can_shrink) = (Instant::now(), self.preview_size.can_shrink(full.size));
        let mut fraction_done = 1.0;
        let mut proceed = |Progress { fraction }| {
            let too_slow = can_shrink && fraction < 0.5 && started.elapsed() > PREVIEW_TIMEOUT;
            if too_slow {
                fraction_done = fraction.max(MIN_FRACTION_DONE);
            }
            !too_slow
        };
        let (program, storage) = (job.prepared.fastest_program(), job.canvas.storage);
        let preview = (self.renderer).preview(pipelines, program, &shot, storage, &mut proceed);
        if !matches!(preview, Ok(StoredPicture::Gpu(_))) {
            let took = started.elapsed().div_f64(fraction_done);
            self.record_preview(full, shot.size, took, storage);
            return preview;
        }
        // The builder goes back to the last revision that was painted, so that must be certain.
        if self.shared.lock().painted_revision != job.prepared.revision.number {
            self.renderer.wait(&|| false)?;
        }
        self.learn_draw_time(full);
        preview
    }

    fn learn_draw_time(&mut self, full: &Shot) {
        if let Some(time) = (self.renderer.take_draw_time()).filter(|it| it.shot.samples == 1) {
            self.record_preview(full, time.shot.size, time.took, Storage::Gpu);
        }
    }

    fn record_preview(&mut self, full: &Shot, size: [u32; 2], took: Duration, storage: Storage) {
        let state = self.shared.lock();
        let mut frame_time = state.refresh_interval;
        if state.gpu.quirks.draws_on_cpu {
            frame_time = frame_time.max(SLOW_FRAME_TIME);
        }
        // Previews that come faster than they are shown are only coarser. A front that shares the
        // queue is slow when the previews are, so its time must not count.
        if storage == Storage::Cpu {
            frame_time = frame_time.max(state.present_time.min(MAX_FRAME_TIME));
        }
        self.preview_size.record(full.size, size, took, frame_time);
        self.preview_time = took;
    }

    fn wait_for_front(&self) {
        while self.renderer.pictures_held() >= MAX_PICTURES_HELD
            && !(self.shared).wait(STALLED_FRONT_PAUSE, |state| state.stopped)
        {}
    }

    /// Waits until `job` has held still for long enough, or is outdated. True means the former.
    fn wait_until_still(&self, job: &PaintJob) -> bool {
        (self.shared).wait(Duration::MAX, |state| {
            job.is_outdated(state) || !job.is_animated(state)
        });
        !self
            .shared
            .wait(REFINE_DELAY, |state| job.is_outdated(state))
    }

    /// The camera that the user has moved, or else the script's, fitted to the scene.
    fn camera(&mut self, PaintJob { prepared, canvas }: &PaintJob) -> Camera {
        if let Some(camera) = canvas.viewpoint.moved_camera(prepared) {
            return camera;
        }
        let framing = FramingKey {
            revision: prepared.revision.number,
            empty: prepared.scene.is_empty(),
            scripted: prepared.scene.camera,
            viewpoint: canvas.viewpoint.clone(),
            request: canvas.request,
        };
        if let Some((framed, camera)) = &self.framed
            && *framed == framing
        {
            return *camera;
        }
        let camera = canvas.camera_for(&prepared.scene);
        self.framed = Some((framing, camera));
        camera
    }
}

fn new_renderer(settings: &Settings) -> Renderer {
    match settings.interactive {
        true => Renderer::beside_window(),
        false => Renderer::default(),
    }
}

fn emit(shared: &SharedState, frame: Frame) {
    if !frame.prepared.is_draft() {
        shared.lock().painted_revision = frame.prepared.revision.number;
    }
    shared.emit(Event::Painted(frame));
}

/// The camera is fitted anew when one of these changes. The scene's bounds are left out, or the
/// camera would shake with each frame of an animation.
#[derive(PartialEq)]
struct FramingKey {
    revision: u64,
    empty: bool,
    scripted: CameraRequest,
    viewpoint: Viewpoint,
    request: PictureRequest,
}
