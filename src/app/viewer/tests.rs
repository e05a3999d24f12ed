//! What Xvfb cannot do: windows with no area, and dropped files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use egui::{RawInput, pos2};

use super::*;
use crate::app::actions::Action;
use crate::app::style;
use crate::compile::Method;
use crate::gpu::{Gpu, View};
use crate::live::{Canvas, Clock, Settings, Viewpoint};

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
        let launch = Launch {
            gpu: Gpu::open().unwrap(),
            settings: Settings {
                notation: None,
                path,
                method: Method::Auto,
                view: View::Mask,
                clock: Clock::paused_at(0.0),
                params: Default::default(),
                interactive: true,
            },
            canvas: Canvas {
                size: [8, 8],
                samples: 1,
                transparent: false,
                viewpoint: Viewpoint::default(),
                hidden: false,
            },
            exact_size: true,
            samples: None,
            slides: None,
        };
        let (sender, messages) = mpsc::channel();
        let viewer = Viewer::new(launch, Arc::new(move |message| _ = sender.send(message)));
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
        let mut output = (self.context).run_ui(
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
    assert!(rig.viewer.rescue()[0].contains("a-1.txt"));
    assert_eq!(
        std::fs::read(rig.folder.path().join("a-1.txt")).unwrap(),
        b"# mine"
    );
}

#[test]
fn a_statement_in_the_console_changes_the_picture_and_not_the_file() {
    let mut rig = Rig::new();
    rig.viewer.on.insert(Switch::Console);
    rig.draw([800.0, 600.0], RawInput::default());
    for (line, reach) in [
        ("b is sphere(k); k = 2; b", 2.0),
        ("k = 3", 3.0),
        (":undo", 2.0),
    ] {
        let input = egui::Id::unique(crate::app::console::INPUT);
        rig.context.memory_mut(|memory| memory.request_focus(input));
        let enter = egui::Event::Key {
            key: egui::Key::Enter,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Default::default(),
        };
        for events in [vec![], vec![egui::Event::Text(line.into())], vec![enter]] {
            rig.draw(
                [800.0, 600.0],
                RawInput {
                    events,
                    ..RawInput::default()
                },
            );
        }
        rig.wait_until(|frame| frame.stage.scene.whole().distance(Default::default()) == -reach);
    }
    assert!(!rig.viewer.files.active().is_unsaved());
}
