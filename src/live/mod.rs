//! The reload engine: from a file on disk to finished pictures, with no window and no printing.
//!
//! Each job has a thread, so that none waits for another. The `watcher` notices saves. The
//! `builder` runs the script and decides which revision is on stage. The `compiler` makes
//! pipelines. The `painter` draws the stage. A front steers them through [`Engine`], and hears
//! from them through [`Event`].

mod board;
mod build;
mod builder;
mod clock;
mod compiler;
mod feed;
mod losses;
mod pace;
mod painter;
mod session;
mod watcher;

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use crate::compile::{Method, Program};
use crate::diagnostic::{Diagnostic, Sources};
use crate::eval::{Param, ParamValue, Script};
use crate::gpu::{Gpu, GpuError, Picture, Pipelines, Shot, View};
use crate::scene::{Camera, CameraRequest, Scene};
use crate::still::{PictureRequest, PngMetadata};
use crate::syntax::Notation;

use board::{Order, Shared};
use builder::Builder;
pub use clock::Clock;
pub use feed::{Cut, Feed, Lens, Origin};
pub use losses::Losses;
use painter::Painter;
pub use session::{Ground, Reply, Session};
pub use watcher::{Snapshot, Watcher};

/// Keeps the picture of one script up to date, until it is dropped.
pub struct Engine {
    shared: Arc<Shared>,
}

#[derive(Clone)]
pub struct Settings {
    pub path: PathBuf,
    /// That of the file at `path`, if the user has chosen it.
    pub notation: Option<Notation>,
    pub method: Method,
    pub view: View,
    pub clock: Clock,
    pub params: BTreeMap<String, ParamValue>,
    /// Someone is looking on: quick drafts come before each finished picture, and a parameter
    /// that was set follows its default again when that is edited.
    pub interactive: bool,
}

/// The picture that a front wants.
#[derive(Clone, PartialEq)]
pub struct Canvas {
    pub size: [u32; 2],
    pub samples: u32,
    pub transparent: bool,
    pub viewpoint: Viewpoint,
    /// Saves are still drawn, but animation is not.
    pub hidden: bool,
}

#[derive(Clone, Default, PartialEq)]
pub struct Viewpoint {
    /// Overrides parts of the script's camera.
    pub request: CameraRequest,
    /// The share of the picture's width that framing leaves empty.
    pub spare: f64,
    /// Where the user has put the camera, and the [`Stage::camera_edits`] for which that holds.
    moved: Option<(Camera, u64)>,
    /// Counts requests to frame the scene anew.
    framings: u64,
}

pub enum Event {
    /// The faults of the newest save. It replaces every earlier report.
    Checked(Report),
    Printed(Vec<String>),
    /// Whether the picture is waiting for a pipeline.
    Compiling(bool),
    Painted(Frame),
    /// The GPU is gone for good, and the engine has ended.
    Stopped(GpuError),
}

#[derive(Clone)]
pub struct Report {
    pub revision: Revision,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone)]
pub struct Frame {
    pub picture: Arc<Picture>,
    pub stage: Arc<Stage>,
    /// The finished picture's shot. A draft has fewer pixels or samples.
    pub shot: Shot,
    pub finished: bool,
    /// How long the first picture of this stage and shot took to draw.
    pub took: Duration,
}

/// One state of the script and its imports.
#[derive(Clone)]
pub struct Revision {
    /// Counts from 1, broken saves included.
    pub number: u64,
    pub script: Arc<Script>,
    pub origin: Origin,
    /// See [`Feed::subject`].
    pub subject: u64,
    pub noticed: Instant,
    /// It had to wait for a new pipeline.
    pub compiled: bool,
}

/// A revision at one moment, ready to draw.
pub struct Stage {
    pub revision: Revision,
    pub scene: Arc<Scene>,
    /// The scene as `lens` shows it.
    pub drawn: Arc<Scene>,
    pub lens: Lens,
    pub view: View,
    pub params: Arc<[Param]>,
    pub time: f64,
    pub uses_time: bool,
    pub program: Arc<Program>,
    pub pipelines: Arc<Pipelines>,
    /// Counts the saves that changed the script's `camera(...)`, and the changes of subject.
    pub camera_edits: u64,
    /// Counts the devices lost before the one that owns `pipelines`.
    device: u32,
}

impl Engine {
    /// Nothing is drawn until there is a canvas. `on_event` is called on the engine's threads.
    pub fn start(
        gpu: Gpu,
        settings: Settings,
        on_event: impl Fn(Event) + Send + Sync + 'static,
    ) -> Self {
        let (orders, inbox) = mpsc::channel();
        let shared = Arc::new(Shared::new(&settings, orders, Box::new(on_event)));
        let (for_painter, for_builder) = (shared.clone(), shared.clone());
        let painter_settings = settings.clone();
        thread::spawn(move || Painter::new(for_painter, painter_settings).run());
        thread::spawn(move || Builder::new(for_builder, gpu, settings).run(&inbox));
        Self { shared }
    }

    pub fn set_canvas(&self, canvas: Canvas) {
        if self.shared.board().canvas.as_ref() != Some(&canvas) {
            self.shared.change(|board| board.canvas = Some(canvas));
        }
    }

    /// Tells how long the front took to show a picture, which bounds the useful frame rate.
    pub fn showing_took(&self, took: Duration) {
        let mut board = self.shared.board();
        board.showing_takes = (board.showing_takes * 3 + took) / 4;
    }

    pub fn clock(&self) -> Clock {
        self.shared.board().clock
    }

    pub fn set_clock(&self, clock: Clock) {
        self.shared.change(|board| board.clock = clock);
    }

    pub fn set_param(&self, name: &str, value: ParamValue) {
        (self.shared).change(|board| _ = board.params.insert(name.to_owned(), value));
    }

    pub fn reset_param(&self, name: &str) {
        self.shared.change(|board| _ = board.params.remove(name));
    }

    /// The values that stand in for defaults.
    pub fn params(&self) -> BTreeMap<String, ParamValue> {
        self.shared.board().params.clone()
    }

    pub fn set_params(&self, params: BTreeMap<String, ParamValue>) {
        self.shared.change(|board| board.params = params);
    }

    pub fn view(&self) -> View {
        self.shared.board().view
    }

    pub fn set_view(&self, view: View) {
        self.shared.change(|board| board.view = view);
    }

    pub fn set_lens(&self, lens: Lens) {
        if self.shared.board().lens != lens {
            self.shared.change(|board| board.lens = lens);
        }
    }

    pub fn set_feed(&self, feed: Feed) {
        if self.shared.board().feed != feed {
            self.shared.board().feed = feed;
            self.resume();
        }
    }

    /// Shows an earlier script, until the feed changes or [`Self::resume`] is called.
    pub fn recall(&self, files: Snapshot) {
        self.shared.interrupt(Order::Recall(files));
    }

    pub fn resume(&self) {
        self.shared.interrupt(Order::Saved(Instant::now()));
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.shared.stop();
    }
}

#[cfg(test)]
impl Settings {
    pub fn for_tests(path: PathBuf) -> Self {
        Self {
            path,
            notation: None,
            method: Method::Auto,
            view: View::Mask,
            clock: Clock::paused_at(0.0).playing(true),
            params: BTreeMap::new(),
            interactive: true,
        }
    }
}

impl From<PictureRequest> for Canvas {
    fn from(request: PictureRequest) -> Self {
        Self {
            size: request.size,
            samples: request.samples,
            transparent: request.transparent,
            viewpoint: Viewpoint::new(request.camera),
            hidden: false,
        }
    }
}

impl Canvas {
    // COMPAT Canvas::usual_samples -> still::PictureRequest::default_samples
    pub fn usual_samples(view: View) -> u32 {
        PictureRequest::default_samples(view)
    }

    /// The scene's own camera, with the viewpoint's request laid over it.
    pub fn frame(&self, scene: &Scene) -> Camera {
        let [width, height] = self.size.map(f64::from);
        scene.frame(
            &self.viewpoint.request,
            (1.0 - self.viewpoint.spare) * width / height,
        )
    }

    pub fn shot(&self, camera: Camera, view: View) -> Shot {
        Shot {
            size: self.size,
            camera,
            view,
            samples: self.samples,
            transparent: self.transparent,
        }
    }
}

impl Viewpoint {
    /// Follows the scene's own camera.
    pub fn new(request: CameraRequest) -> Self {
        Self {
            request,
            ..Self::default()
        }
    }

    /// Where the user has put the camera, unless the script's camera has been edited since.
    pub fn moved_camera(&self, stage: &Stage) -> Option<Camera> {
        let (camera, camera_edits) = self.moved?;
        (camera_edits == stage.camera_edits).then_some(camera)
    }

    pub fn move_camera(&mut self, stage: &Stage, camera: Camera) {
        self.moved = Some((camera, stage.camera_edits));
    }

    /// Goes back to the scene's own camera.
    pub fn frame_scene(&mut self) {
        self.moved = None;
        self.framings += 1;
    }
}

impl Frame {
    pub fn record(&self) -> PngMetadata {
        PngMetadata::new(&self.shot.camera, self.stage.time, &self.stage.params)
    }
}

impl Report {
    pub fn sources(&self) -> &Sources {
        self.revision.script.sources()
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Turns a panic below wgpu into an error, so that the last good scene runs on.
fn contain_panic<T>(work: impl FnOnce() -> Result<T, GpuError>) -> Result<T, GpuError> {
    let failed = |_| Err(GpuError::Failed("the graphics library panicked".into()));
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(failed)
}
