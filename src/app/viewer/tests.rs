//! What Xvfb cannot do: windows with no area, dropped files, and exactly timed input.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use egui::{Context, Key, Modifiers, RawInput, Rect, pos2};

use super::Viewer;
use crate::app::Launch;
use crate::app::documents::Unsaved;
use crate::app::message::Message;
use crate::app::platform::input::Feeder;
use crate::app::ui::actions::{self, Action, Switch};
use crate::app::ui::style;
use crate::live::Frame;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

struct Rig {
    viewer: Viewer,
    context: Context,
    messages: mpsc::Receiver<Message>,
    folder: tempfile::TempDir,
}

impl Rig {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.sdf");
        std::fs::write(&path, "param r = 1 in 1..1\nparam c = \"red\"\nsphere(r)").unwrap();
        let (sender, messages) = mpsc::channel();
        let viewer = Viewer::new(
            Launch::for_tests(path),
            Arc::new(move |message| _ = sender.send(message)),
            Unsaved::default(),
        );
        let mut rig = Self {
            viewer,
            context: style::new_context(),
            messages,
            folder,
        };
        rig.draw([50.0, 50.0], RawInput::default());
        rig.wait_for("a.sdf");
        rig
    }

    fn draw(&mut self, size: [f32; 2], input: RawInput) {
        let screen_rect = Some(Rect::from_min_size(pos2(0.0, 0.0), size.into()));
        let mut output = Feeder::default().run(
            &self.context,
            RawInput {
                screen_rect,
                ..input
            },
            |ui| self.viewer.show(ui),
        );
        output.textures_delta.clear();
    }

    fn wait_for(&mut self, name: &str) {
        let shows = |frame: &Frame| frame.stage.revision.script.files()[0].0.ends_with(name);
        self.wait_until(shows);
    }

    fn wait_until(&mut self, shows: impl Fn(&Frame) -> bool) {
        while !self.viewer.frame().is_some_and(&shows) {
            if let Message::Engine(event) = self
                .messages
                .recv_timeout(Duration::from_secs(120))
                .unwrap()
            {
                self.viewer.hear(event);
            }
        }
    }

    fn wait_for_radius(&mut self, radius: f64) {
        while self.viewer.statements.is_running() {
            std::thread::sleep(Duration::from_millis(5));
            self.draw([800.0, 600.0], RawInput::default());
        }
        self.wait_until(|frame| frame.stage.scene.whole().distance(Default::default()) == -radius);
    }

    fn type_in_console(&mut self, line: &str) {
        self.viewer.on.insert(Switch::Console);
        self.draw([800.0, 600.0], RawInput::default());
        let input = egui::Id::unique(crate::app::panels::console::INPUT);
        self.context
            .memory_mut(|memory| memory.request_focus(input));
        let enter = press(Key::Enter, Modifiers::NONE);
        for events in [vec![], vec![egui::Event::Text(line.into())], vec![enter]] {
            self.draw(
                [800.0, 600.0],
                RawInput {
                    events,
                    ..RawInput::default()
                },
            );
        }
    }

    fn drop_file(&mut self, name: &str) {
        let file = Arc::new(Dropped(self.folder.path().join(name)));
        self.draw(
            [50.0, 50.0],
            RawInput {
                dropped_files: vec![file],
                ..RawInput::default()
            },
        );
    }
}

fn press(key: Key, modifiers: Modifiers) -> egui::Event {
    egui::Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    }
}

#[test]
fn keys_that_pile_up_behind_a_slow_frame_each_reach_what_the_one_before_opened() {
    let mut rig = Rig::new();
    std::fs::write(rig.folder.path().join("b.sdf"), "sphere(2)").unwrap();
    let events = vec![
        press(Key::O, Modifiers::COMMAND),
        egui::Event::Text("b.sdf".into()),
        press(Key::Enter, Modifiers::NONE),
        press(Key::H, Modifiers::NONE),
    ];
    rig.draw(
        [800.0, 600.0],
        RawInput {
            events,
            ..RawInput::default()
        },
    );
    assert_eq!(rig.viewer.files.active().name(), "b.sdf");
    assert!(rig.viewer.is_on(Switch::Keys));
}

#[test]
fn every_panel_fits_every_size() {
    let mut rig = Rig::new();
    for entry in
        actions::all().filter(|entry| matches!(entry.action, Action::Toggle(_) | Action::Open))
    {
        rig.viewer.perform(&rig.context, entry.action);
        for size in [
            [0.0, 0.0],
            [1.0, 1.0],
            [300.0, 0.0],
            [1e5, 3.0],
            [50.0, 50.0],
        ] {
            rig.draw(size, RawInput::default());
        }
    }
    std::fs::write(rig.folder.path().join("b.sdf"), "sphere(2)").unwrap();
    rig.drop_file("b.sdf");
    rig.wait_for("b.sdf");
}

#[test]
fn a_dropped_file_opens_beside_unsaved_text_which_outlives_a_sudden_end() {
    let mut rig = Rig::new();
    rig.viewer.files.active_mut().text = "# mine".into();
    rig.drop_file("missing.sdf");
    assert_eq!(rig.viewer.files.active().name(), "a.sdf");
    std::fs::write(rig.folder.path().join("b.sdf"), "sphere(2)").unwrap();
    rig.drop_file("b.sdf");
    rig.wait_for("b.sdf");
    rig.viewer.quit();
    assert!(!rig.viewer.has_quit());
    rig.viewer.unsaved.rescue();
    assert_eq!(
        std::fs::read(rig.folder.path().join("a-1.txt")).unwrap(),
        b"# mine"
    );
}

#[test]
fn a_statement_in_the_console_changes_the_picture_and_not_the_file() {
    let mut rig = Rig::new();
    for (line, reach) in [
        ("b is sphere(k); k = 2; b", 2.0),
        ("k = 3", 3.0),
        (":undo", 2.0),
    ] {
        rig.type_in_console(line);
        rig.wait_for_radius(reach);
    }
    assert!(!rig.viewer.files.active().is_unsaved());
}

#[test]
fn the_window_answers_during_a_runaway_statement_and_can_stop_it() {
    let mut rig = Rig::new();
    rig.type_in_console("while true { }");
    assert!(rig.viewer.statements.is_running());
    rig.viewer.stop_statements();
    assert!(!rig.viewer.statements.is_running());
    // The second is entered while the first still runs, and needs it.
    rig.viewer.enter("k = 3".into());
    rig.viewer.enter("sphere(k)".into());
    rig.wait_for_radius(3.0);
}
