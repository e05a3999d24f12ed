//! Slow and failing GPUs. The test stands between the builder and its compiles, and decides when
//! their results arrive.

use std::sync::mpsc;
use std::thread;

use super::*;
use crate::compile::{self, Method};
use crate::gpu::{GpuError, Renderer, Shot};
use crate::live::Stage;
use crate::live::build::Attempt;
use crate::live::compiler::Compiled;

struct Rig {
    builder: Builder,
    inbox: Receiver<Order>,
    events: Receiver<Event>,
    _folder: tempfile::TempDir,
}

impl Rig {
    /// With an animated sphere on stage, as revision 1.
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let settings = Settings::for_tests(folder.path().join("a.sdf"));
        let ((orders, inbox), (heard, events)) = (mpsc::channel(), mpsc::channel());
        let shared = Shared::new(&settings, orders, Box::new(move |e| _ = heard.send(e)));
        let mut rig = Self {
            builder: Builder::new(Arc::new(shared), Gpu::open().unwrap(), settings),
            inbox,
            events,
            _folder: folder,
        };
        // The test does the loading, and no late notice of a save must cancel that.
        rig.builder.watcher = Watcher::start(|| {});
        let compiled = rig.save_new_kind("sphere(1 + time)");
        rig.builder.on_compiled(compiled);
        rig
    }

    fn save(&mut self, script: &str) {
        std::fs::write(&self.builder.settings.path, script).unwrap();
        self.builder.load(Instant::now());
    }

    fn save_new_kind(&mut self, script: &str) -> Compiled {
        self.save(script);
        self.next_compile()
    }

    fn next_compile(&self) -> Compiled {
        loop {
            let order = self.inbox.recv_timeout(Duration::from_secs(120));
            if let Order::Compiled(compiled) = order.unwrap() {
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
            ..self.stage().revision.clone()
        };
        let made = Attempt::make(
            &revision,
            &Inputs::default(),
            Default::default(),
            Method::Auto,
        );
        let Attempt::Built(mut build) = made else {
            panic!("{script}");
        };
        let mut program = compile::prepare(&build.scene, Method::Auto);
        program.set_wgsl(wgsl);
        build.program = Arc::new(program);
        self.builder.accept(build);
    }

    /// Does the painter's job once.
    fn paint(&mut self) -> Result<(), GpuError> {
        let stage = self.stage();
        let shot = Shot {
            size: [9, 9],
            camera: stage.scene.frame(&Default::default(), 1.0),
            view: stage.view,
            samples: 1,
            transparent: false,
        };
        let drawn =
            Renderer::default().render(&stage.pipelines, &stage.program, &shot, &mut |_| true);
        let picture = drawn.inspect_err(|error| self.builder.on_paint_failed(&stage, error))?;
        assert_eq!(picture.rgba[4 * 40..][..4], [255; 4], "the middle pixel");
        self.builder.shared.board().painted = stage.revision.number;
        Ok(())
    }

    fn lose_device(&mut self) {
        self.stage().pipelines.destroy_device();
        assert_eq!(self.paint(), Err(GpuError::Lost));
    }

    fn finish_compile(&mut self) {
        self.builder.on_compiled(self.next_compile());
    }

    fn stage(&self) -> Arc<Stage> {
        self.builder.shared.board().stage.clone().unwrap()
    }

    #[track_caller]
    fn assert_first_revision_moves(&mut self) {
        let before = self.stage();
        self.builder.advance();
        let after = self.stage();
        assert_eq!(after.revision.number, 1);
        let at_origin = |stage: &Stage| stage.scene.whole().distance(glam::DVec3::ZERO);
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
fn during_a_slow_compile_the_old_scene_moves_and_the_newest_save_wins() {
    let mut rig = Rig::new();
    let slow = rig.save_new_kind("torus(2, 1).twist(1)");
    rig.assert_first_revision_moves();
    let quick = rig.save_new_kind("box(1).twist(1)");
    rig.builder.on_compiled(quick);
    rig.builder.on_compiled(slow);
    assert_eq!(rig.stage().revision.number, 3);
}

#[test]
fn a_good_save_is_staged_at_once_and_a_broken_one_is_held_back() {
    let mut rig = Rig::new();
    rig.save("sphere(");
    assert!(rig.builder.suspect.is_some() && !rig.has_reported(""));
    rig.save("sphere(5)");
    assert_eq!(rig.stage().revision.number, 2);
    assert!(rig.builder.suspect.is_none());
}

#[test]
fn a_new_save_cancels_the_run_of_the_one_before() {
    let mut rig = Rig::new();
    let shared = rig.builder.shared.clone();
    thread::scope(|scope| {
        let run = scope.spawn(|| rig.save("while true { }"));
        while !run.is_finished() {
            shared.interrupt(Order::Saved(Instant::now()));
            thread::sleep(Duration::from_millis(1));
        }
    });
    assert!(rig.builder.suspect.is_none(), "it ran to the step limit");
}

#[test]
fn a_shader_that_naga_or_the_device_refuses_leaves_the_last_good_scene_running() {
    let mut rig = Rig::new();
    for (wgsl, words) in [("fn (", "parsing error"), ("fn unused() {}", "entry point")] {
        rig.builder.herald = Herald::default();
        rig.save_shader(wgsl);
        rig.finish_compile();
        assert!(rig.has_reported(words), "{words}");
        rig.assert_first_revision_moves();
    }
}

#[test]
fn a_scene_that_cannot_be_painted_gives_way_to_the_last_one_that_could() {
    let mut rig = Rig::new();
    rig.paint().unwrap();
    rig.save("sphere(5)");
    let stage = rig.stage();
    assert_eq!(stage.revision.number, 2);
    (rig.builder).on_paint_failed(&stage, &GpuError::Failed("out of memory".into()));
    assert!(rig.has_reported("out of memory"));
    rig.assert_first_revision_moves();
}

#[test]
fn a_lost_device_is_reopened_a_bounded_number_of_times() {
    let mut rig = Rig::new();
    for _ in 0..Losses::MOST {
        rig.lose_device();
        rig.finish_compile();
        rig.assert_first_revision_moves();
    }
    rig.lose_device();
    let stopped = |event| matches!(event, Event::Stopped(GpuError::Lost));
    assert!(rig.events.try_iter().any(stopped));
}

#[test]
fn a_script_that_keeps_losing_the_device_gives_way_to_the_one_before() {
    let mut rig = Rig::new();
    rig.paint().unwrap();
    rig.save("sphere(5)");
    for _ in 0..2 {
        assert_eq!(rig.stage().revision.number, 2);
        rig.lose_device();
        rig.finish_compile();
    }
    assert!(rig.has_reported("lost twice"));
    rig.assert_first_revision_moves();
}

#[test]
fn the_scene_that_stays_moves_to_the_new_device_when_the_newest_fails_there() {
    let mut rig = Rig::new();
    rig.save_shader("fn (");
    let _on_the_old_device = rig.next_compile();
    rig.lose_device();
    rig.finish_compile();
    rig.finish_compile();
    rig.paint().unwrap();
}
