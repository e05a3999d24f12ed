//! Tests with no display, for what Xvfb cannot do: windows with no area, dropped files, and exactly
//! timed input.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use egui::{Context, Key, Modifiers, RawInput, Rect, pos2};

use super::Viewer;
use crate::app::LaunchOptions;
use crate::app::documents::UnsavedTexts;
use crate::app::message::WindowMessage;
use crate::app::platform::input::InputSplitter;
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

/// A viewer with a real engine, on a script in a temporary folder.
struct ViewerFixture {
    viewer: Viewer,
    context: Context,
    messages: mpsc::Receiver<WindowMessage>,
    folder: tempfile::TempDir,
}

impl ViewerFixture {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.sdf");
        std::fs::write(&path, "param r = 1 in 1..1\nparam c = \"red\"\nsphere(r)").unwrap();
        let (sender, messages) = mpsc::channel();
        let (context, for_repaints) = (style::new_context(), sender.clone());
        context
            .set_request_repaint_callback(move |_| _ = for_repaints.send(WindowMessage::Repaint));
        let viewer = Viewer::new(
            LaunchOptions::for_tests(path),
            Arc::new(move |message| _ = sender.send(message)),
            UnsavedTexts::default(),
        );
        let mut fixture = Self {
            viewer,
            context,
            messages,
            folder,
        };
        fixture.draw([50.0, 50.0], RawInput::default());
        fixture.wait_for("a.sdf");
        fixture
    }

    fn draw(&mut self, size: [f32; 2], input: RawInput) {
        let screen_rect = Some(Rect::from_min_size(pos2(0.0, 0.0), size.into()));
        let mut output = InputSplitter::default().run(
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
        let shows = |frame: &Frame| frame.prepared.revision.script.files()[0].0.ends_with(name);
        self.wait_until(shows);
    }

    fn wait_until(&mut self, shows: impl Fn(&Frame) -> bool) {
        while !self.viewer.frame().is_some_and(&shows) {
            self.take_message();
        }
    }

    /// Blocks until the next message. The timeout only keeps a broken test from hanging.
    fn take_message(&mut self) {
        let message = self.messages.recv_timeout(Duration::from_secs(120));
        if let WindowMessage::Engine(event) = message.unwrap() {
            self.viewer.handle_event(event);
        }
    }

    fn wait_for_radius(&mut self, radius: f64) {
        // A frame starts the next statement, and a statement asks for a frame when it ends.
        self.draw([800.0, 600.0], RawInput::default());
        while self.viewer.statements.is_running() {
            self.take_message();
            self.draw([800.0, 600.0], RawInput::default());
        }
        self.wait_until(|frame| {
            frame.prepared.scene.whole().distance(Default::default()) == -radius
        });
    }

    fn type_in_console(&mut self, line: &str) {
        self.viewer.switches.insert(Switch::Console);
        self.draw([800.0, 600.0], RawInput::default());
        let input = egui::Id::unique(crate::app::panels::console::INPUT_ID);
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
    let mut fixture = ViewerFixture::new();
    std::fs::write(fixture.folder.path().join("b.sdf"), "sphere(2)").unwrap();
    let events = vec![
        press(Key::O, Modifiers::COMMAND),
        egui::Event::Text("b.sdf".into()),
        press(Key::Enter, Modifiers::NONE),
        press(Key::H, Modifiers::NONE),
    ];
    fixture.draw(
        [800.0, 600.0],
        RawInput {
            events,
            ..RawInput::default()
        },
    );
    assert_eq!(fixture.viewer.documents.active().name(), "b.sdf");
    assert!(fixture.viewer.is_on(Switch::Keys));
}

#[test]
fn every_panel_fits_every_size() {
    let mut fixture = ViewerFixture::new();
    for binding in
        actions::all().filter(|binding| matches!(binding.action, Action::Toggle(_) | Action::Open))
    {
        fixture.viewer.perform(&fixture.context, binding.action);
        for size in [
            [0.0, 0.0],
            [1.0, 1.0],
            [300.0, 0.0],
            [1e5, 3.0],
            [50.0, 50.0],
        ] {
            fixture.draw(size, RawInput::default());
        }
    }
    std::fs::write(fixture.folder.path().join("b.sdf"), "sphere(2)").unwrap();
    fixture.drop_file("b.sdf");
    fixture.wait_for("b.sdf");
}

#[test]
fn a_dropped_file_opens_beside_unsaved_text_which_outlives_a_sudden_end() {
    let mut fixture = ViewerFixture::new();
    fixture.viewer.documents.active_mut().text = "# mine".into();
    fixture.drop_file("missing.sdf");
    assert_eq!(fixture.viewer.documents.active().name(), "a.sdf");
    std::fs::write(fixture.folder.path().join("b.sdf"), "sphere(2)").unwrap();
    fixture.drop_file("b.sdf");
    fixture.wait_for("b.sdf");
    fixture.viewer.quit();
    assert!(!fixture.viewer.has_quit());
    fixture.viewer.unsaved.rescue();
    assert_eq!(
        std::fs::read(fixture.folder.path().join("a-1.txt")).unwrap(),
        b"# mine"
    );
}

#[test]
fn a_statement_in_the_console_changes_the_picture_and_not_the_file() {
    let mut fixture = ViewerFixture::new();
    for (line, radius) in [
        ("b is sphere(k); k = 2; b", 2.0),
        ("k = 3", 3.0),
        (":undo", 2.0),
    ] {
        fixture.type_in_console(line);
        fixture.wait_for_radius(radius);
    }
    assert!(!fixture.viewer.documents.active().is_unsaved());
}

#[test]
fn the_window_answers_during_a_runaway_statement_and_can_stop_it() {
    let mut fixture = ViewerFixture::new();
    fixture.type_in_console("while true { }");
    assert!(fixture.viewer.statements.is_running());
    fixture.viewer.stop_statements();
    assert!(!fixture.viewer.statements.is_running());
    // The second is entered while the first still runs, and needs it.
    fixture.viewer.enter("k = 3".into());
    fixture.viewer.enter("sphere(k)".into());
    fixture.wait_for_radius(3.0);
}
