//! Draws the stage: quick drafts while anything moves, then the finished picture, then nothing.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::board::{Board, Order, Shared};
use super::pace::Pace;
use super::{Canvas, Event, Frame, Settings, Stage, Viewpoint, contain_panic};
use crate::gpu::{GpuError, Picture, Progress, Renderer, Shot};
use crate::scene::{Camera, CameraRequest};

/// How long nothing must change before a draft is refined.
const REST: Duration = Duration::from_millis(90);
/// A draft that is not half done by now is begun again, smaller.
const DRAFT_PATIENCE: Duration = Duration::from_millis(150);

pub struct Painter {
    shared: Arc<Shared>,
    settings: Settings,
    renderer: Renderer,
    /// The device that `renderer` holds buffers on.
    device: u32,
    pace: Pace,
    framed: Option<(Framing, Camera)>,
}

impl Painter {
    pub fn new(shared: Arc<Shared>, settings: Settings) -> Self {
        Self {
            shared,
            settings,
            renderer: Renderer::default(),
            device: 0,
            pace: Pace::default(),
            framed: None,
        }
    }

    pub fn run(mut self) {
        let mut done: Option<Job> = None;
        loop {
            self.shared.wait(Duration::MAX, |board| match &done {
                Some(job) => job.is_outdated(board),
                None => board.stopped || Job::on(board).is_some(),
            });
            let mut job = None;
            self.shared.change(|board| {
                job = Job::on(board);
                board.stage_taken = true;
            });
            let Some(job) = job else { return };
            match contain_panic(|| self.paint(&job)) {
                Ok(()) => done = Some(job),
                Err(GpuError::Cancelled) => done = None,
                Err(error) => {
                    (self.shared).order(Order::PaintFailed(job.stage.clone(), error));
                    done = Some(job);
                }
            }
        }
    }

    fn paint(&mut self, job: &Job) -> Result<(), GpuError> {
        if self.device != job.stage.device {
            (self.device, self.renderer) = (job.stage.device, Renderer::default());
        }
        let shot = job.canvas.shot(self.camera(job), job.stage.view);
        let shared = self.shared.clone();
        let hand_over = |picture: Picture, finished, took| {
            shared.board().painted = job.stage.revision.number;
            shared.emit(Event::Painted(Frame {
                picture: Arc::new(picture),
                stage: job.stage.clone(),
                shot,
                finished,
                took,
            }));
        };
        let mut still_wanted = |_: Progress| !job.is_outdated(&shared.board());
        let (pipelines, program) = (&job.stage.pipelines, &job.stage.program);
        let started = Instant::now();
        if !self.settings.interactive {
            let picture = (self.renderer).render(pipelines, program, &shot, &mut still_wanted)?;
            hand_over(picture, true, started.elapsed());
            return Ok(());
        }

        let draft = self.draft(&job.stage, &shot)?;
        let finished = draft.size == shot.size && shot.samples == 1;
        let took = started.elapsed();
        hand_over(draft, finished, took);
        if finished || !self.comes_to_rest(job) {
            return Ok(());
        }
        let mut preview = |picture| hand_over(picture, false, took);
        let picture =
            (self.renderer).refine(pipelines, program, &shot, &mut still_wanted, &mut preview)?;
        hand_over(picture, true, took);
        Ok(())
    }

    /// A newer job does not cancel a draft, or steady movement would show nothing at all.
    fn draft(&mut self, stage: &Stage, full: &Shot) -> Result<Picture, GpuError> {
        let shot = Shot {
            size: self.pace.draft_size(full.size),
            samples: 1,
            ..*full
        };
        let (started, can_shrink) = (Instant::now(), self.pace.can_shrink(full.size));
        let mut share_done = 1.0;
        let mut keep_on = |Progress { fraction }| {
            let hopeless = can_shrink && fraction < 0.5 && started.elapsed() > DRAFT_PATIENCE;
            if hopeless {
                share_done = fraction.max(0.05);
            }
            !hopeless
        };
        let draft = (self.renderer).render(&stage.pipelines, &stage.program, &shot, &mut keep_on);
        let took = started.elapsed().div_f64(share_done);
        let showing_takes = self.shared.board().showing_takes;
        self.pace.record(full.size, took, showing_takes);
        draft
    }

    /// Waits until `job` is outdated, or has held still for long enough.
    fn comes_to_rest(&self, job: &Job) -> bool {
        let is_animated = |board: &Board| job.stage.uses_time && board.clock.is_playing();
        (self.shared).wait(Duration::MAX, |board| {
            job.is_outdated(board) || !is_animated(board)
        });
        !self.shared.wait(REST, |board| job.is_outdated(board))
    }

    fn camera(&mut self, Job { stage, canvas }: &Job) -> Camera {
        if let Some(camera) = canvas.viewpoint.moved_camera(stage) {
            return camera;
        }
        let framing = Framing {
            revision: stage.revision.number,
            empty: stage.scene.is_empty(),
            scripted: stage.scene.camera,
            viewpoint: canvas.viewpoint.clone(),
            size: canvas.size,
        };
        if let Some((framed, camera)) = &self.framed
            && *framed == framing
        {
            return *camera;
        }
        let camera = canvas.frame(&stage.scene);
        self.framed = Some((framing, camera));
        camera
    }
}

struct Job {
    stage: Arc<Stage>,
    canvas: Canvas,
}

impl Job {
    fn on(board: &Board) -> Option<Self> {
        Some(Self {
            stage: board.stage.clone().filter(|_| !board.stopped)?,
            canvas: board.canvas.clone()?,
        })
    }

    /// Faster pipelines alone give the same picture, so they wait for the next job.
    fn is_outdated(&self, board: &Board) -> bool {
        let same_picture = |stage: &Arc<Stage>| {
            Arc::ptr_eq(&stage.program, &self.stage.program)
                && (stage.device, stage.view) == (self.stage.device, self.stage.view)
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
        board.stopped
            || !board.canvas.as_ref().is_some_and(same_canvas)
            || !board.stage.as_ref().is_some_and(same_picture)
    }
}

/// What makes the scene be framed anew. Its bounds are not among these, for the camera would
/// then shake with each frame of an animation.
#[derive(PartialEq)]
struct Framing {
    revision: u64,
    empty: bool,
    scripted: CameraRequest,
    viewpoint: Viewpoint,
    size: [u32; 2],
}
