//! The reload engine as a window uses it: clock, parameters, camera and refinement.

use std::sync::mpsc::{self, Receiver};
use std::time::Instant;

use glam::DVec3;
use marcha::compile::Method;
use marcha::eval::ParamValue;
use marcha::gpu::{Gpu, Storage, View};
use marcha::live::{Canvas, Clock, Engine, Event, Frame, Settings};
use marcha::scene::Side;
use marcha::still::PictureRequest;

use crate::common::Folder;
use crate::waiting::{TIMEOUT, wait_for_polls};

/// An engine that follows `a.sdf`, with its events.
struct TestEngine {
    engine: Engine,
    events: Receiver<Event>,
    canvas: Canvas,
    folder: Folder,
}

impl TestEngine {
    fn start(script: &str) -> Self {
        let gpu = Gpu::open().unwrap();
        let folder = Folder::with(script);
        let settings = Settings {
            notation: None,
            path: folder.path("a.sdf"),
            method: Method::Auto,
            view: View::Mask,
            clock: Clock::paused_at(100.0).playing(true),
            params: Default::default(),
            interactive: true,
        };
        let canvas = Canvas::from(PictureRequest {
            size: [400, 40],
            samples: 4,
            transparent: false,
            camera: Default::default(),
        });
        let (sender, events) = mpsc::channel();
        let engine = Engine::start(gpu, settings, move |event| _ = sender.send(event));
        engine.set_canvas(canvas.clone());
        Self {
            engine,
            events,
            canvas,
            folder,
        }
    }

    /// Skips events until `pick` gives a value for one.
    #[track_caller]
    fn until<T>(&self, mut pick: impl FnMut(Event) -> Option<T>) -> T {
        let started = Instant::now();
        loop {
            let left = TIMEOUT.saturating_sub(started.elapsed());
            if let Some(found) = pick(self.events.recv_timeout(left).unwrap()) {
                return found;
            }
        }
    }

    #[track_caller]
    fn frame(&self, wanted: impl Fn(&Frame) -> bool) -> Frame {
        self.until(|event| match event {
            Event::Painted(frame) => Some(frame).filter(&wanted),
            _ => None,
        })
    }

    /// Waits for a frame of this revision.
    #[track_caller]
    fn revision(&self, number: u64) -> Frame {
        self.frame(|frame| frame.prepared.revision.number == number)
    }

    /// Waits for a report that has errors, or for one that has none.
    #[track_caller]
    fn wait_for_report(&self, broken: bool) {
        self.until(|event| {
            matches!(event, Event::Checked(report) if report.has_errors() == broken).then_some(())
        });
    }

    #[track_caller]
    fn printed(&self) -> String {
        self.until(|event| match event {
            Event::Printed(lines) => Some(lines.concat()),
            _ => None,
        })
    }

    /// Checks that the engine is idle: its next event is the report on a later save.
    #[track_caller]
    fn assert_idle(&self) {
        wait_for_polls(&self.folder.path("a.sdf"));
        assert!(self.events.try_recv().is_err(), "an event while idle");
        self.folder.save("a.sdf", "sphere(");
        assert!(self.until(|event| Some(matches!(event, Event::Checked(_)))));
    }

    fn move_eye(&mut self, frame: &Frame, eye: DVec3) {
        let mut camera = frame.shot.camera;
        camera.eye = eye;
        self.set_canvas(|canvas| canvas.viewpoint.move_camera(&frame.prepared, camera));
    }

    fn set_canvas(&mut self, change: impl FnOnce(&mut Canvas)) {
        change(&mut self.canvas);
        self.engine.set_canvas(self.canvas.clone());
    }
}

const PULSE: &str = "sphere(2 + sin(time * 5))";

#[test]
fn a_still_scene_is_refined_and_then_left_alone() {
    let mut live = TestEngine::start("sphere(1)");
    assert!(!live.revision(1).finished);
    let picture = live.frame(|frame| frame.finished).picture;
    assert_eq!(picture.size(), [400, 40]);
    live.set_canvas(|canvas| canvas.hidden = true);
    // These polls leave time for the tuned shader to arrive, which must cause no new frame.
    wait_for_polls(&live.folder.path("a.sdf"));
    live.assert_idle();
}

#[test]
fn slow_frames_drop_resolution() {
    let mut live = TestEngine::start(PULSE);
    // No machine draws and reads back half of this each way in a thirtieth of a second.
    live.set_canvas(|canvas| canvas.request.size = [16_000; 2]);
    live.frame(|frame| frame.shot.size == [16_000; 2] && frame.picture.size()[0] < 7_000);
}

#[test]
fn a_picture_of_several_tiles_is_refined_in_stages_like_any_other() {
    for width in [400, 2100] {
        let mut live = TestEngine::start("sphere(1)");
        live.frame(|frame| frame.finished);
        live.set_canvas(|canvas| (canvas.request.size, canvas.request.samples) = ([width, 8], 64));
        let frames = std::iter::repeat_with(|| live.frame(|frame| frame.shot.samples == 64));
        let before_finished = frames.take_while(|frame| !frame.finished).count();
        assert_eq!(before_finished, 4, "a preview, and 1, 4 and 16 samples");
    }
}

#[test]
fn a_front_that_takes_no_pictures_off_the_gpu_stops_the_painter_until_it_does() {
    let mut live = TestEngine::start(PULSE);
    live.set_canvas(|canvas| canvas.storage = Storage::Gpu);
    let next = || live.frame(|frame| frame.picture.pixels().is_none());
    let held = [next(), next(), next()];
    wait_for_polls(&live.folder.path("a.sdf"));
    assert!(!(live.events.try_iter()).any(|event| matches!(event, Event::Painted(_))));
    drop(held);
    next();
}

#[test]
fn rays_that_run_out_of_steps_are_counted_for_a_picture_on_the_gpu() {
    // Intervals cannot tell that the two waves cancel, so rays creep.
    let script = "solid(sin(1e4 * z) - sin(1e4 * z + 1e-6) < -1e-3, within: box(3))";
    for samples in [1, 4] {
        let mut live = TestEngine::start(script);
        live.set_canvas(|canvas| {
            (canvas.request.size, canvas.request.samples) = ([4, 4], samples);
            canvas.request.camera.side = Some(Side::Top);
            canvas.request.camera.ortho = Some(1e-4);
            canvas.storage = Storage::Gpu;
        });
        let is_on_gpu = |frame: &Frame| frame.picture.pixels().is_none();
        live.frame(|frame| frame.finished && is_on_gpu(frame) && frame.unfinished_rays > 0);
    }
}

#[test]
fn a_save_cancels_a_picture_that_would_never_be_finished() {
    let mut live = TestEngine::start("sphere(1)");
    live.set_canvas(|canvas| canvas.request.samples = 1 << 22);
    // A draft, and then two previews of the refined picture.
    for _ in 0..3 {
        live.frame(|frame| frame.shot.samples == 1 << 22);
    }
    live.folder.save("a.sdf", "sphere(2)");
    live.revision(2);
}

#[test]
fn the_last_good_script_keeps_moving_under_a_steady_camera() {
    let live = TestEngine::start(&format!("print(time)\n{PULSE}"));
    let first = live.revision(1);
    for broken in ["sphere(", ""] {
        live.folder.save("a.sdf", broken);
        live.wait_for_report(true);
        let before = live.revision(1);
        let after = live.frame(|frame| {
            frame.picture.size() == before.picture.size()
                && frame.picture.pixels() != before.picture.pixels()
        });
        assert_eq!(after.prepared.revision.number, 1);
        assert!(after.shot.camera == first.shot.camera);
    }
    let time = live.engine.clock().now();
    live.folder.save("a.sdf", "print(time)\nsphere(1)");
    assert!(live.printed().parse::<f64>().unwrap() > time);
}

#[test]
fn pausing_brings_an_animation_to_rest() {
    let live = TestEngine::start(PULSE);
    live.revision(1);
    live.engine.set_clock(live.engine.clock().playing(false));
    live.frame(|frame| frame.finished);
    live.assert_idle();
}

#[test]
fn an_error_that_depends_on_time_goes_when_time_moves_on() {
    let live = TestEngine::start("assert(time > 1000, \"too early\")\nsphere(1)");
    live.wait_for_report(true);
    for (time, broken) in [(2000.0, false), (0.0, true), (3000.0, false)] {
        live.engine.set_clock(Clock::paused_at(time));
        live.wait_for_report(broken);
    }
    live.revision(1);
}

#[test]
fn parameters_survive_saves_until_their_default_is_edited() {
    let script =
        |a: u32| format!("param a = {a} in 0..9\nparam b = 1 in 0..9\nprint(a, b)\nbox(a)");
    let live = TestEngine::start(&script(1));
    assert_eq!(live.printed(), "1 1");
    for (name, expected) in [("a", "5 1"), ("b", "5 5")] {
        (live.engine).set_param(name, ParamValue::parse("5").unwrap());
        assert_eq!(live.printed(), expected);
    }
    for broken in ["box(", ""] {
        live.folder.save("a.sdf", broken);
        live.wait_for_report(true);
    }
    live.folder.save("a.sdf", script(1));
    assert_eq!(live.printed(), "5 5");
    live.folder.save("a.sdf", script(2));
    assert_eq!(live.printed(), "2 5");
}

#[test]
fn a_moved_camera_stays_until_the_scripts_camera_is_edited() {
    let script = |height: u32, radius: u32| {
        format!("camera(eye: (9, sin(time), {height}), target: (0, 0, 0))\nsphere({radius})")
    };
    let mut live = TestEngine::start(&script(3, 1));
    let eye = DVec3::new(0.0, -7.0, 1.0);
    live.move_eye(&live.revision(1), eye);
    live.frame(|frame| frame.shot.camera.eye == eye);
    for broken in ["sphere(", ""] {
        live.folder.save("a.sdf", broken);
        live.wait_for_report(true);
    }
    live.folder.save("a.sdf", script(3, 2));
    assert_eq!(live.revision(4).shot.camera.eye, eye);
    live.folder.save("a.sdf", script(4, 2));
    assert_eq!(live.revision(5).shot.camera.eye.z, 4.0);
}
