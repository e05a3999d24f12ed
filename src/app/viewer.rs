//! What the window holds and how it answers input, apart from the window system.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::emath::GuiRounding;
use egui::{Color32, ColorImage, Key, Rect, Sense, TextureHandle, TextureOptions, Ui, pos2};
use winit::event_loop::EventLoopProxy;

use super::navigate::Gesture;
use super::overlay;
use super::shell::Message;
use super::snapshot::Snapshots;
use crate::live::{Canvas, Engine, Event, Frame, Report};

const NOTICE_LASTS: Duration = Duration::from_secs(4);
/// A compile shorter than this goes unmentioned, so that a quick save does not flicker.
const LONG_COMPILE: Duration = Duration::from_millis(400);

pub struct Viewer {
    engine: Engine,
    path: PathBuf,
    software: bool,
    canvas: Canvas,
    /// The canvas has the window's size, and so is worth drawing.
    sized: bool,
    frame: Option<Frame>,
    texture: Option<TextureHandle>,
    texture_is_current: bool,
    errors: Option<Report>,
    compiling_since: Option<Instant>,
    notice: Option<(String, Instant)>,
    help_open: bool,
    snapshots: Snapshots,
}

impl Viewer {
    pub fn new(
        engine: Engine,
        path: PathBuf,
        canvas: Canvas,
        software: bool,
        proxy: EventLoopProxy<Message>,
    ) -> Self {
        Self {
            engine,
            path,
            software,
            canvas,
            sized: false,
            frame: None,
            texture: None,
            texture_is_current: false,
            errors: None,
            compiling_since: None,
            notice: None,
            help_open: false,
            snapshots: Snapshots::new(proxy),
        }
    }

    pub fn title(&self) -> String {
        let name = self.path.file_name().unwrap_or_default().display();
        let flag = if self.software {
            ", drawn in software"
        } else {
            ""
        };
        format!("{name} - Marcha{flag} (H for keys)")
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn frame(&self) -> Option<&Frame> {
        self.frame.as_ref()
    }

    pub fn hear(&mut self, event: Event) {
        match event {
            Event::Checked(report) => self.errors = Some(report).filter(Report::has_errors),
            Event::Compiling(compiling) => self.compiling_since = compiling.then(Instant::now),
            Event::Painted(frame) => {
                self.frame = Some(frame);
                self.texture_is_current = false;
            }
            Event::Printed(_) | Event::Stopped(_) => {}
        }
    }

    pub fn notify(&mut self, notice: String) {
        self.notice = Some((notice, Instant::now() + NOTICE_LASTS));
    }

    pub fn set_hidden(&mut self, hidden: bool) {
        self.canvas.hidden = hidden;
        if self.sized || hidden {
            self.engine.set_canvas(self.canvas.clone());
        }
    }

    /// For when egui starts afresh.
    pub fn forget_textures(&mut self) {
        (self.texture, self.texture_is_current) = (None, false);
    }

    /// Waits for pictures that are still being saved.
    pub fn finish(self) {
        drop(self.engine);
        self.snapshots.finish();
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if !ui.ctx().egui_wants_keyboard_input() {
            self.answer_keys(ui);
        }
        // Off by a fraction of a pixel, the picture would blur.
        let area = ui
            .available_rect_before_wrap()
            .round_to_pixels(ui.pixels_per_point());
        self.navigate(ui, area);
        self.fit_canvas(ui, area);
        self.show_picture(ui, area);

        if let Some(report) = &self.errors {
            overlay::errors(ui.ctx(), area, report);
        }
        if self.help_open {
            overlay::keys(ui.ctx(), area);
        }
        if let Some(status) = self.status(ui.ctx()) {
            overlay::status(ui.ctx(), area, status);
        }
    }

    fn answer_keys(&mut self, ui: &Ui) {
        let pressed = |event: &egui::Event| match event {
            egui::Event::Key {
                key,
                pressed: true,
                repeat: false,
                modifiers,
                ..
            } if !modifiers.command && !modifiers.alt => Some(*key),
            _ => None,
        };
        let keys: Vec<_> = ui.input(|input| input.events.iter().filter_map(pressed).collect());
        for key in keys {
            match key {
                Key::F => self.canvas.viewpoint.frame_scene(),
                Key::H => self.help_open = !self.help_open,
                Key::Escape => self.help_open = false,
                Key::Space => {
                    let clock = self.engine.clock();
                    self.engine.set_clock(clock.playing(!clock.is_playing()));
                }
                Key::S => {
                    let notice = self.snapshots.save(&self.path, self.frame.clone());
                    self.notify(notice.to_owned());
                }
                _ => {}
            }
        }
    }

    fn navigate(&mut self, ui: &mut Ui, area: Rect) {
        let response = ui.allocate_rect(area, Sense::DRAG);
        let (Some(gesture), Some(frame)) = (Gesture::read(&response), &self.frame) else {
            return;
        };
        let viewpoint = &mut self.canvas.viewpoint;
        let camera = (viewpoint.moved_camera(&frame.stage)).unwrap_or(frame.shot.camera);
        viewpoint.move_camera(&frame.stage, gesture.apply(camera));
    }

    fn fit_canvas(&mut self, ui: &Ui, area: Rect) {
        let pixels = area.size() * ui.pixels_per_point();
        let largest = ui.input(|input| input.max_texture_side) as f32;
        let pixels = pixels * (largest / pixels.max_elem()).min(1.0);
        self.canvas.size = [pixels.x, pixels.y].map(|side| (side.round() as u32).max(1));
        self.sized = true;
        self.engine.set_canvas(self.canvas.clone());
    }

    fn show_picture(&mut self, ui: &Ui, area: Rect) {
        let Some(Frame { picture, .. }) = &self.frame else {
            return;
        };
        if !std::mem::replace(&mut self.texture_is_current, true) {
            let size = picture.size.map(|side| side as usize);
            let image = ColorImage::from_rgba_unmultiplied(size, &picture.rgba);
            let options = TextureOptions::LINEAR;
            match &mut self.texture {
                Some(texture) => texture.set(image, options),
                None => self.texture = Some(ui.ctx().load_texture("picture", image, options)),
            }
        }
        if let Some(texture) = &self.texture {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            (ui.painter()).image(texture.id(), area, whole, Color32::WHITE);
        }
    }

    /// The one line worth showing now, if any. It also books the redraw that will change it.
    fn status(&self, context: &egui::Context) -> Option<&str> {
        let still_ahead = |moment: Instant| {
            let wait = moment.checked_duration_since(Instant::now());
            (wait.inspect(|wait| context.request_repaint_after(*wait))).is_some()
        };
        if let Some((notice, until)) = &self.notice
            && still_ahead(*until)
        {
            return Some(notice);
        }
        if (self.compiling_since).is_some_and(|since| !still_ahead(since + LONG_COMPILE)) {
            return Some("Compiling…");
        }
        (!self.engine.clock().is_playing()).then_some("Paused")
    }
}
