//! Slow and failing GPUs. The test stands between the builder and its compiles, and holds back or
//! spoils their results.

use std::sync::mpsc;

use super::*;
use crate::compile::Method;
use crate::gpu::View;
use crate::live::Clock;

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
        let settings = Settings {
            notation: None,
            path: folder.path().join("a.sdf"),
            method: Method::Auto,
            view: View::Mask,
            clock: Clock::paused_at(0.0).playing(true),
            params: Default::default(),
            interactive: true,
        };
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
fn a_failed_compile_leaves_the_last_good_scene_running() {
    let mut rig = Rig::new();
    let mut compiled = rig.save_new_kind("box(1).twist(1)");
    compiled.result = Err(GpuError::Failed("too complex".into()));
    rig.builder.on_compiled(compiled);
    assert!(rig.has_reported("too complex"));
    rig.assert_first_revision_moves();
}

#[test]
fn a_scene_that_cannot_be_painted_gives_way_to_the_last_one_that_could() {
    let mut rig = Rig::new();
    rig.builder.shared.board().painted = 1;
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
    for device in 1..=MOST_LOST_DEVICES {
        rig.builder.on_paint_failed(&rig.stage(), &GpuError::Lost);
        rig.builder.on_compiled(rig.next_compile());
        assert_eq!(rig.stage().device, device);
        rig.assert_first_revision_moves();
    }
    rig.builder.on_paint_failed(&rig.stage(), &GpuError::Lost);
    let stopped = |event| matches!(event, Event::Stopped(GpuError::Lost));
    assert!(rig.events.try_iter().any(stopped));
}
