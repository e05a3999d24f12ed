//! Slow and failing GPUs. The test stands between the builder and its compiles, and decides when
//! their results arrive.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use super::Builder;
use super::build::BuildResult;
use super::reporter::RunReporter;
use crate::compile::{self, Method};
use crate::eval::{Inputs, ParamValue};
use crate::gpu::{Gpu, GpuError, Shot};
use crate::live::painter::Painter;
use crate::live::shared_state::{BuilderMessage, CompileResult, SharedState};
use crate::live::{
    Canvas, Clock, DeviceLosses, Event, Frame, PreparedScene, Revision, Settings, Watcher,
};
use crate::scene::Side;
use crate::still::PictureRequest;

struct Fixture {
    builder: Builder,
    inbox: Receiver<BuilderMessage>,
    events: Receiver<Event>,
    _folder: tempfile::TempDir,
}

impl Fixture {
    /// With an animated sphere published as revision 1.
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let settings = Settings::for_tests(folder.path().join("a.sdf"));
        let ((to_builder, inbox), (heard, events)) = (mpsc::channel(), mpsc::channel());
        let gpu = Gpu::open().unwrap();
        let shared = SharedState::new(
            gpu,
            &settings,
            to_builder,
            Box::new(move |e| _ = heard.send(e)),
        );
        let mut fixture = Self {
            builder: Builder::new(Arc::new(shared), settings),
            inbox,
            events,
            _folder: folder,
        };
        // The test does the loading, and no late notice of a save must cancel that.
        fixture.builder.watcher = Watcher::start(|| {});
        let compiled = fixture.save_new_kind("sphere(1 + time)");
        fixture.builder.on_compiled(compiled);
        fixture
    }

    fn save(&mut self, script: &str) {
        std::fs::write(&self.builder.settings.path, script).unwrap();
        self.builder.load(Instant::now());
    }

    /// Saves a script that needs a new shader, and holds back the result of its compile.
    fn save_new_kind(&mut self, script: &str) -> CompileResult {
        self.save(script);
        self.next_compile()
    }

    fn next_compile(&mut self) -> CompileResult {
        self.builder.compiler.start_queued();
        loop {
            let message = self.inbox.recv_timeout(Duration::from_secs(120));
            if let BuilderMessage::Compiled(compiled) = message.unwrap() {
                return compiled;
            }
        }
    }

    /// Accepts a second revision, which has this in place of its shader.
    fn save_shader(&mut self, wgsl: &str) {
        let script = "box(1)";
        let revision = Revision {
            number: 2,
            script: Arc::new(crate::eval::Script::from_text("a.sdf".as_ref(), script)),
            ..self.prepared().revision.clone()
        };
        let made = BuildResult::of(
            &revision,
            &Inputs::default(),
            Default::default(),
            Method::Auto,
        );
        let BuildResult::Built(mut build) = made else {
            panic!("{script}");
        };
        let mut program = compile::prepare(&build.scene, Method::Auto);
        program.set_wgsl(wgsl);
        build.program = Arc::new(program);
        self.builder.accept(build);
    }

    /// Does the painter's job once.
    fn paint(&mut self) -> Result<(), GpuError> {
        let prepared = self.prepared();
        let shot = Shot {
            size: [9, 9],
            camera: prepared.scene.frame(&Default::default(), 1.0),
            view: prepared.view,
            samples: 1,
            transparent: false,
        };
        assert!(!prepared.is_draft());
        let drawn = prepared.draw_finished(&shot);
        let picture = drawn.inspect_err(|error| self.builder.on_paint_failed(&prepared, error))?;
        assert_eq!(picture.rgba[4 * 40..][..4], [255; 4], "the middle pixel");
        self.builder.shared.lock().painted_revision = prepared.revision.number;
        Ok(())
    }

    fn lose_device(&mut self) {
        self.prepared().pipelines.as_ref().unwrap().destroy_device();
        assert_eq!(self.paint(), Err(GpuError::Lost));
    }

    fn finish_compile(&mut self) {
        let compiled = self.next_compile();
        self.builder.on_compiled(compiled);
    }

    fn next_frame(&self, is_wanted: impl Fn(&Frame) -> bool) -> Frame {
        loop {
            match self.events.recv_timeout(Duration::from_secs(120)).unwrap() {
                Event::Painted(frame) if is_wanted(&frame) => return frame,
                _ => {}
            }
        }
    }

    fn prepared(&self) -> Arc<PreparedScene> {
        self.builder.shared.lock().prepared.clone().unwrap()
    }

    #[track_caller]
    fn assert_first_revision_moves(&mut self) {
        let before = self.prepared();
        self.builder.advance();
        let after = self.prepared();
        assert_eq!(after.revision.number, 1);
        let at_origin =
            |prepared: &PreparedScene| prepared.scene.whole().distance(glam::DVec3::ZERO);
        assert!(at_origin(&after) < at_origin(&before));
        self.paint().unwrap();
    }

    fn has_reported(&self, words: &str) -> bool {
        self.events.try_iter().any(|event| match event {
            Event::Checked(report) => report.diagnostics.iter().any(|d| d.message.contains(words)),
            _ => false,
        })
    }
}

#[test]
fn with_no_window_the_old_scene_moves_during_a_slow_compile_and_the_newest_save_wins() {
    let mut fixture = Fixture::new();
    fixture.builder.settings.interactive = false;
    let slow = fixture.save_new_kind("torus(2, 1).twist(1)");
    fixture.assert_first_revision_moves();
    let quick = fixture.save_new_kind("box(1).twist(1)");
    fixture.builder.on_compiled(quick);
    fixture.builder.on_compiled(slow);
    assert_eq!(fixture.prepared().revision.number, 3);
}

#[test]
fn while_the_compiler_is_held_back_edits_sliders_time_and_the_camera_go_on_in_drafts() {
    let mut fixture = Fixture::new();
    let shared = fixture.builder.shared.clone();
    let mut canvas = Canvas::from(PictureRequest {
        size: [64, 48],
        samples: 1,
        transparent: false,
        camera: Default::default(),
    });
    shared.update(|state| state.canvas = Some(canvas.clone()));
    let painter = Painter::new(shared.clone(), fixture.builder.settings.clone());
    let painter = thread::spawn(|| painter.run());
    let covered = |frame: &Frame| {
        let rgba = &frame.picture.pixels().unwrap().rgba;
        let white = rgba.chunks(4).filter(|pixel| pixel[0] == 255);
        white.count() as f64 / (rgba.len() / 4) as f64
    };

    let script = "param r = 1 in 0..9\ntorus(2, 0.3 * r).translate(0, 0, min(time, 0.01))";
    // No compile starts until the test says so.
    fixture.save(script);
    let due = fixture.builder.compiler.queued_due();
    let first = fixture.next_frame(|frame| frame.prepared.revision.number == 2);
    assert!(first.prepared.is_draft() && !first.finished && covered(&first) > 0.05);

    shared.update(|state| {
        _ = state
            .params
            .insert("r".into(), ParamValue::parse("3").unwrap())
    });
    fixture.builder.advance();
    let slid = fixture.next_frame(|frame| frame.prepared.time > first.prepared.time);
    assert!(slid.prepared.is_draft() && covered(&slid) > 1.5 * covered(&first));

    canvas.request.camera.side = Some(Side::Top);
    shared.update(|state| state.canvas = Some(canvas));
    let turned = fixture.next_frame(|frame| frame.shot.camera != slid.shot.camera);
    assert!(turned.prepared.is_draft() && turned.picture.pixels() != slid.picture.pixels());

    // Neither a new frame nor a new number puts the compile off.
    fixture.save(&script.replace("0.3", "0.2"));
    assert_eq!(fixture.builder.compiler.queued_due(), due);
    assert!(
        fixture
            .next_frame(|frame| frame.prepared.revision.number == 3)
            .prepared
            .is_draft()
    );
    shared.update(|state| state.clock = Clock::paused_at(1.0));
    fixture.finish_compile();
    let finished = fixture.next_frame(|frame| frame.finished);
    assert!(finished.prepared.revision.number == 3 && !finished.prepared.is_draft());
    shared.stop();
    painter.join().unwrap();
}

#[test]
fn an_animation_runs_once_for_each_refresh_of_the_display() {
    let mut fixture = Fixture::new();
    for hertz in [30, 144] {
        let interval = Duration::from_secs(1) / hertz;
        fixture.builder.shared.lock().refresh_interval = interval;
        // Far enough ahead that the test cannot be late for it.
        let due = Instant::now() + Duration::from_secs(3600);
        fixture.builder.next_frame_at = due;
        fixture.assert_first_revision_moves();
        assert_eq!(fixture.builder.next_frame_at, due + interval);
    }
}

#[test]
fn fast_typing_compiles_only_the_last_shader() {
    let mut fixture = Fixture::new();
    for script in ["box(1)", "torus(2, 1)", "cone(1, 2)"] {
        fixture.save(script);
        assert!(fixture.prepared().is_draft());
    }
    fixture.finish_compile();
    assert!(fixture.prepared().revision.number == 4 && !fixture.prepared().is_draft());
    assert!(fixture.builder.compiler.is_idle());
}

#[test]
fn a_good_save_is_published_at_once_and_a_broken_one_is_held_back() {
    let mut fixture = Fixture::new();
    fixture.save("sphere(");
    assert!(fixture.builder.unconfirmed_failure.is_some() && !fixture.has_reported(""));
    fixture.save("sphere(5)");
    assert_eq!(fixture.prepared().revision.number, 2);
    assert!(fixture.builder.unconfirmed_failure.is_none());
}

#[test]
fn a_new_save_cancels_the_run_of_the_one_before() {
    let mut fixture = Fixture::new();
    let shared = fixture.builder.shared.clone();
    thread::scope(|scope| {
        let run = scope.spawn(|| fixture.save("while true { }"));
        while !run.is_finished() {
            shared.interrupt(BuilderMessage::SourceChanged(Instant::now()));
            thread::sleep(Duration::from_millis(1));
        }
    });
    assert!(
        fixture.builder.unconfirmed_failure.is_none(),
        "it ran to the step limit"
    );
}

#[test]
fn a_shader_that_naga_or_the_device_refuses_leaves_the_last_good_scene_running() {
    let mut fixture = Fixture::new();
    for (wgsl, words) in [("fn (", "parsing error"), ("fn unused() {}", "entry point")] {
        fixture.builder.reporter = RunReporter::default();
        fixture.save_shader(wgsl);
        fixture.finish_compile();
        assert!(fixture.has_reported(words), "{words}");
        fixture.assert_first_revision_moves();
    }
}

#[test]
fn a_scene_that_cannot_be_painted_gives_way_to_the_last_one_that_could() {
    let mut fixture = Fixture::new();
    fixture.paint().unwrap();
    fixture.save("sphere(5)");
    let prepared = fixture.prepared();
    assert_eq!(prepared.revision.number, 2);
    (fixture.builder).on_paint_failed(&prepared, &GpuError::Failed("out of memory".into()));
    assert!(fixture.has_reported("out of memory"));
    fixture.assert_first_revision_moves();
}

#[test]
fn a_lost_device_is_reopened_a_bounded_number_of_times() {
    let mut fixture = Fixture::new();
    for _ in 0..DeviceLosses::MAX_RECENT {
        fixture.lose_device();
        fixture.finish_compile();
        fixture.assert_first_revision_moves();
    }
    fixture.lose_device();
    let stopped = |event| matches!(event, Event::Stopped(GpuError::Lost));
    assert!(fixture.events.try_iter().any(stopped));
}

#[test]
fn a_script_that_keeps_losing_the_device_gives_way_to_the_one_before() {
    let mut fixture = Fixture::new();
    fixture.paint().unwrap();
    fixture.save("sphere(5)");
    for _ in 0..2 {
        assert_eq!(fixture.prepared().revision.number, 2);
        fixture.lose_device();
        fixture.finish_compile();
    }
    assert!(fixture.has_reported("lost twice"));
    fixture.assert_first_revision_moves();
}

#[test]
fn the_scene_that_stays_moves_to_the_new_device_when_the_newest_fails_there() {
    let mut fixture = Fixture::new();
    fixture.builder.settings.interactive = false;
    fixture.save_shader("fn (");
    let _on_the_old_device = fixture.next_compile();
    fixture.lose_device();
    fixture.finish_compile();
    fixture.finish_compile();
    fixture.paint().unwrap();
}

#[test]
fn a_scene_that_stays_gets_finer_cells_and_an_edit_drops_them() {
    let script = |size| format!("solid(x^4 + y^4 + z^4 < {size}, within: box(3))");
    let mut fixture = Fixture::new();
    fixture.builder.settings.interactive = true;
    let compiled = fixture.save_new_kind(&script(1));
    fixture.builder.on_compiled(compiled);
    assert!(fixture.builder.refine_at.is_some());
    let coarse = fixture.prepared().program.clone();
    fixture.builder.refine();
    let fine = loop {
        let message = fixture.inbox.recv_timeout(Duration::from_secs(120));
        if let BuilderMessage::Refined(_, fine) = message.unwrap() {
            break fine;
        }
    };
    fixture.builder.on_refined(&coarse, fine.clone());
    assert!(Arc::ptr_eq(fixture.prepared().fastest_program(), &fine));
    // The picture on show is not drawn again for it, and nothing more is refined.
    assert!(Arc::ptr_eq(&fixture.prepared().program, &coarse));
    assert!(fixture.builder.refine_at.is_none());
    fixture.paint().unwrap();

    fixture.save(&script(2));
    fixture.builder.on_refined(&coarse, fine);
    assert!(fixture.prepared().refined.is_none() && fixture.builder.refine_at.is_some());
}
