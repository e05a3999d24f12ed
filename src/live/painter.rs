//! The painter's thread, which draws the newest prepared scene on the newest canvas.
//!
//! In a window it refines progressively: previews of few pixels and one sample while anything
//! moves, then the finished picture, then nothing until the next change. A scene whose shader is
//! not ready is drawn on the CPU instead, as drafts that sharpen in the same way.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::canvas::{Canvas, Viewpoint};
use super::draft_size::DraftSize;
use super::event::{Event, Frame};
use super::panics::catch_gpu_panic;
use super::prepared_scene::PreparedScene;
use super::preview_size::PreviewSize;
use super::settings::Settings;
use super::shared_state::{BuilderMessage, EngineState, SharedState};
use crate::compile::{Program, Tier};
use crate::draft::DraftRenderer;
use crate::gpu::{GpuError, Picture, Pipelines, Progress, Renderer, Shot};
use crate::scene::{Camera, CameraRequest};

/// How long nothing must change before a preview is refined. The gaps within a drag are shorter.
const REFINE_DELAY: Duration = Duration::from_millis(90);
/// A preview that is not half done after this long is begun again, smaller.
const PREVIEW_TIMEOUT: Duration = Duration::from_millis(150);
/// An abandoned preview counts as at least this far done, so that the estimate of its whole time
/// stays finite.
const MIN_FRACTION_DONE: f64 = 0.05;

pub struct Painter {
    shared: Arc<SharedState>,
    settings: Settings,
    renderer: Renderer,
    /// The device that `renderer` holds buffers on.
    device_generation: u32,
    preview_size: PreviewSize,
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
        Self {
            shared,
            settings,
            renderer: Renderer::default(),
            device_generation: 0,
            preview_size: PreviewSize::default(),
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
            (self.device_generation, self.renderer) =
                (job.prepared.device_generation, Renderer::default());
        }
        let shot = job.canvas.shot(self.camera(job), job.prepared.view);
        let (shared, started) = (self.shared.clone(), Instant::now());
        let emit_frame =
            |picture, finished, took| emit_frame(&shared, job, shot, picture, finished, took);
        let mut still_wanted = |_: Progress| !job.is_outdated(&shared.lock());
        let program = &job.prepared.program;
        let Some(pipelines) = &job.prepared.pipelines else {
            return self.paint_drafts(job, shot);
        };
        if !self.settings.interactive {
            let picture = (self.renderer).render(pipelines, program, &shot, &mut still_wanted)?;
            emit_frame(picture, true, started.elapsed());
            return Ok(());
        }

        // A preview would be coarser than the draft that it replaced.
        let mut first_took = None;
        if !replaces_draft {
            let preview = self.draw_preview(pipelines, program, &shot)?;
            let finished = preview.size == shot.size && shot.samples == 1;
            emit_frame(preview, finished, *first_took.insert(started.elapsed()));
            if finished || !self.wait_until_still(job) {
                return Ok(());
            }
        }
        let mut took = || *first_took.get_or_insert_with(|| started.elapsed());
        let mut on_partial = |picture| emit_frame(picture, false, took());
        let picture = (self.renderer).refine(
            pipelines,
            program,
            &shot,
            &mut still_wanted,
            &mut on_partial,
        )?;
        emit_frame(picture, true, took());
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
        emit_frame(&shared, job, shot, draft, false, took);
        if !self.wait_until_still(job) {
            return Ok(());
        }
        while let Some(sharper) = self.draft_size.sharper(size, shot.size) {
            let still_wanted = || !job.is_outdated(&shared.lock());
            let Ok(draft) = self.draw_draft(job, &shot, sharper, &still_wanted) else {
                break;
            };
            emit_frame(&shared, job, shot, draft, false, took);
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
        pipelines: &Arc<Pipelines>,
        program: &Arc<Program>,
        full: &Shot,
    ) -> Result<Picture, GpuError> {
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
        let preview = (self.renderer).render(pipelines, program, &shot, &mut proceed);
        let took = started.elapsed().div_f64(fraction_done);
        let present_time = self.shared.lock().present_time;
        self.preview_size.record(full.size, took, present_time);
        preview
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
            size: canvas.size,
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

fn emit_frame(
    shared: &SharedState,
    job: &PaintJob,
    shot: Shot,
    picture: Picture,
    finished: bool,
    took: Duration,
) {
    if !job.prepared.is_draft() {
        shared.lock().painted_revision = job.prepared.revision.number;
    }
    shared.emit(Event::Painted(Frame {
        picture: Arc::new(picture),
        prepared: job.prepared.clone(),
        shot,
        finished,
        took,
    }));
}

/// One picture to paint.
struct PaintJob {
    prepared: Arc<PreparedScene>,
    canvas: Canvas,
}

impl PaintJob {
    /// `None` until there are both a scene and a canvas, and once the engine is stopped.
    fn newest(state: &EngineState) -> Option<Self> {
        Some(Self {
            prepared: state.prepared.clone().filter(|_| !state.stopped)?,
            canvas: state.canvas.clone()?,
        })
    }

    fn is_animated(&self, state: &EngineState) -> bool {
        self.prepared.uses_time && state.clock.is_playing()
    }

    /// Whether `state` asks for another picture, or for none. Faster pipelines alone would give the
    /// same one, so they wait for the next job.
    fn is_outdated(&self, state: &EngineState) -> bool {
        let same_picture = |prepared: &Arc<PreparedScene>| {
            Arc::ptr_eq(&prepared.program, &self.prepared.program)
                && prepared.is_draft() == self.prepared.is_draft()
                && (prepared.device_generation, prepared.view)
                    == (self.prepared.device_generation, self.prepared.view)
        };
        // A window that is covered and uncovered keeps its finished picture.
        let same_canvas = |canvas: &Canvas| {
            let hidden = self.canvas.hidden;
            self.canvas
                == Canvas {
                    hidden,
                    ..canvas.clone()
                }
        };
        state.stopped
            || !state.canvas.as_ref().is_some_and(same_canvas)
            || !state.prepared.as_ref().is_some_and(same_picture)
    }
}

/// The camera is fitted anew when one of these changes. The scene's bounds are left out, or the
/// camera would shake with each frame of an animation.
#[derive(PartialEq)]
struct FramingKey {
    revision: u64,
    empty: bool,
    scripted: CameraRequest,
    viewpoint: Viewpoint,
    size: [u32; 2],
}
