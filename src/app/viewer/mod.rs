//! What the window holds and how it answers input, apart from the window system.
//!
//! `act` carries out the user's actions, `panels` lays out what stands around the picture, and
//! `bars` holds the menus, the time bar and the status line.

mod act;
mod bars;
mod panels;
mod statements;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use egui::emath::GuiRounding;
use egui::{Context, Rect, Ui, ViewportCommand};

use super::actions::{self, Switch};
use super::background::{Background, SceneKey};
use super::console::Console;
use super::files::{Dialog, Editor, Files};
use super::listing::{self, Listing};
use super::measures::MeasuresPanel;
use super::pane::Pane;
use super::rescue::Unsaved;
use super::shell::{Message, Post};
use super::snapshot::Snapshots;
use super::teach::{Pick, Tools, Wanted};
use super::{Launch, overlay};
use crate::live::{Engine, Event, Frame, Lens, Report};
use statements::Statements;

const NOTICE_LASTS: Duration = Duration::from_secs(4);
/// A compile shorter than this goes unmentioned, so that a quick save does not flicker.
const LONG_COMPILE: Duration = Duration::from_millis(400);

pub struct Viewer {
    pane: Pane,
    files: Files,
    unsaved: Unsaved,
    editor: Editor,
    dialog: Option<Dialog>,
    tools: Tools,
    measures: MeasuresPanel,
    listing: Listing,
    console: Console,
    statements: Statements,
    shader: Background<SceneKey, Vec<String>>,
    snapshots: Snapshots,
    post: Post,
    on: BTreeSet<Switch>,
    /// While presenting: what was on before, and the size of the text.
    before_presenting: Option<(BTreeSet<Switch>, f32)>,
    adapter: String,
    software: bool,
    /// The newest script's faults.
    report: Option<Report>,
    compiling_since: Option<Instant>,
    /// From the last change of the script to its first picture.
    reload_took: Duration,
    notice: Option<(String, Instant)>,
    /// The title that the window has.
    titled: String,
    /// A text field had the keyboard at the end of the last frame.
    typing: bool,
    menus_shown: bool,
    /// The end of the time bar, in seconds.
    time_span: f64,
}

impl Viewer {
    pub fn new(launch: Launch, post: Post, unsaved: Unsaved) -> Self {
        let (adapter, software) = (launch.gpu.adapter_name(), launch.gpu.is_software());
        let is_tour = launch.slides.as_ref().is_some_and(|slides| slides.built_in);
        let (for_engine, for_files) = (post.clone(), post.clone());
        let files = Files::new(&launch.settings.path, launch.slides, move || {
            for_files(Message::FilesChanged);
        });
        let engine = Engine::start(launch.gpu, launch.settings, move |event| {
            for_engine(Message::Engine(event));
        });
        let tour = [Switch::Menus, Switch::Params, Switch::Editor];
        let mut viewer = Self {
            pane: Pane::new(engine, launch.canvas, launch.samples),
            files,
            unsaved,
            editor: Editor::default(),
            dialog: None,
            tools: Tools::default(),
            measures: MeasuresPanel::default(),
            listing: Listing::default(),
            console: Console::default(),
            statements: Statements::default(),
            shader: Background::default(),
            snapshots: Snapshots::new(post.clone()),
            post,
            on: tour.into_iter().filter(|_| is_tour).collect(),
            before_presenting: None,
            adapter,
            software,
            report: None,
            compiling_since: None,
            reload_took: Duration::ZERO,
            notice: None,
            titled: String::new(),
            typing: false,
            menus_shown: false,
            time_span: 10.0,
        };
        viewer.titled = viewer.title();
        viewer
    }

    pub fn title(&self) -> String {
        let document = self.files.active();
        let unsaved = if document.is_unsaved() { "*" } else { "" };
        let slide = self
            .files
            .slide()
            .map(|(place, count)| format!(" ({place} of {count})"));
        let flag = if self.software {
            ", drawn in software"
        } else {
            ""
        };
        let (name, slide) = (document.name(), slide.unwrap_or_default());
        format!("{name}{unsaved}{slide} - Marcha{flag} (H for keys)")
    }

    pub fn engine(&self) -> &Engine {
        &self.pane.engine
    }

    pub fn frame(&self) -> Option<&Frame> {
        self.pane.frame()
    }

    pub fn hear(&mut self, event: Event) {
        match event {
            Event::Checked(report) => {
                if let Some(document) = self.files.by_id(report.revision.subject) {
                    document
                        .history
                        .note(&report.revision, !report.has_errors());
                }
                self.console.report(&report);
                self.report = Some(report);
            }
            Event::Printed(prints) => self.console.print(&prints),
            Event::Compiling(compiling) => self.compiling_since = compiling.then(Instant::now),
            Event::Painted(frame) => {
                let revision = &frame.stage.revision;
                let before = self.frame().map(|frame| &frame.stage.revision);
                let is_new = before.is_none_or(|before| before.number != revision.number);
                if before.is_some_and(|before| before.subject != revision.subject) {
                    self.tools = Tools::default();
                }
                if is_new {
                    self.reload_took = revision.noticed.elapsed();
                    self.listing.follow(revision);
                    self.tools.forget_pick();
                }
                self.pane.receive(frame);
            }
            Event::Stopped(_) => {}
        }
    }

    pub fn notify(&mut self, notice: String) {
        self.console.note(&notice);
        self.notice = Some((notice, Instant::now() + NOTICE_LASTS));
    }

    pub fn reread_files(&mut self) {
        self.files.reread();
        if self.files.active().in_conflict {
            self.on.insert(Switch::Editor);
        }
        self.feed_engine();
    }

    pub fn set_hidden(&mut self, hidden: bool) {
        self.pane.set_hidden(hidden);
    }

    /// For when egui starts afresh.
    pub fn forget_textures(&mut self) {
        self.pane.forget_texture();
        if let Some(pane) = &mut self.tools.geodesics {
            pane.forget_texture();
        }
    }

    /// Quits, once the user has said what becomes of any unsaved text.
    pub fn quit(&mut self) {
        self.dialog = Some(Dialog::quit(&self.files));
    }

    pub fn has_quit(&self) -> bool {
        (self.dialog.as_ref()).is_some_and(|dialog| dialog.quits && dialog.is_answered())
    }

    /// For when the window system has changed it.
    pub fn set_full_screen(&mut self, full: bool) {
        self.on.remove(&Switch::FullScreen);
        self.on.extend(full.then_some(Switch::FullScreen));
    }

    /// Waits for pictures that are still being saved.
    pub fn finish(&mut self) {
        self.set_hidden(true);
        self.snapshots.finish();
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        let mut asked = Vec::new();
        if self.dialog.is_none() {
            // Escape closes an open menu, and nothing else.
            let typing = self.typing || egui::Popup::is_any_open(&context);
            asked = ui.input_mut(|input| actions::take_pressed(input, typing));
        }
        self.open_dropped(&context);
        let whole = ui.available_rect_before_wrap();
        self.show_panels(ui, &mut asked);
        // Off by a fraction of a pixel, the picture would blur.
        let area = ui
            .available_rect_before_wrap()
            .round_to_pixels(ui.pixels_per_point());
        self.show_picture(ui, area);
        self.show_cards(ui, area, &mut asked);
        if self.is_on(Switch::Keys) {
            overlay::keys(&context, whole);
        }
        self.show_dialog(&context);
        // After the editor, so that a save holds the letters typed just before it.
        for action in asked {
            self.perform(&context, action);
            context.request_repaint();
        }
        self.follow_statements(&context);
        self.feed_engine();
        self.unsaved.track(self.files.unsaved());
        self.typing = context.text_edit_focused();
        if self.titled != self.title() {
            self.titled = self.title();
            context.send_viewport_cmd(ViewportCommand::Title(self.titled.clone()));
        }
    }

    fn is_on(&self, switch: Switch) -> bool {
        self.on.contains(&switch)
    }

    /// The picture, unless it is still that of another document.
    fn own_frame(&self) -> Option<Frame> {
        let is_own = |frame: &&Frame| frame.stage.revision.subject == self.files.active().id;
        self.frame().filter(is_own).cloned()
    }

    fn picked_line(&self) -> Option<usize> {
        self.tools.pick().and_then(Pick::line)
    }

    fn open_dropped(&mut self, context: &Context) {
        for file in context.input_mut(|input| std::mem::take(&mut input.raw.dropped_files)) {
            // Its question was about another script.
            self.dialog = None;
            if let Err(fault) = self.files.open(file.path()) {
                self.notify(fault);
            }
        }
    }

    fn feed_engine(&mut self) {
        let (is_open, engine) = (self.is_on(Switch::Editor), &self.pane.engine);
        if self.files.swap_params(engine) {
            engine.set_clock(engine.clock().at(0.0));
            self.measures = MeasuresPanel::default();
        }
        engine.set_feed(self.editor.feed(self.files.active(), is_open));
        let frame = self.pane.frame().filter(|_| self.on.contains(&Switch::Cut));
        engine.set_lens(Lens {
            cut: frame.map(|frame| self.tools.cut(frame)),
            cells: self.measures.cells.clone(),
        });
    }

    fn show_picture(&mut self, ui: &mut Ui, area: Rect) {
        let covered = if self.is_on(Switch::Listing) {
            listing::SHARE
        } else {
            0.0
        };
        let shown = self.pane.show(ui, area, covered);
        if let Some(frame) = self.own_frame() {
            (self.files.active().controls).animate(ui.ctx(), self.engine(), &frame.stage);
        }
        let wanted = Wanted {
            grid: self.is_on(Switch::Grid),
            ray: self.is_on(Switch::Ray),
        };
        if let Some(frame) = self.pane.frame()
            && let Some(pick) = self.tools.paint(ui, &shown, frame, wanted)
        {
            (self.post)(Message::Picked(pick));
        }
    }

    fn show_cards(&mut self, ui: &Ui, mut area: Rect, asked: &mut Vec<actions::Action>) {
        area.min.y += self.show_menus(ui.ctx(), area, asked);
        if self.is_on(Switch::Listing) {
            self.listing.paint(ui, area, self.picked_line());
        }
        // The editor shows them in place.
        if let Some(report) = self.report.as_ref().filter(|report| report.has_errors())
            && !self.is_on(Switch::Editor)
        {
            overlay::errors(ui.ctx(), area, report);
        }
        if let Some(status) = self.status(ui.ctx()) {
            overlay::status(ui.ctx(), area, &status);
        }
    }

    fn show_dialog(&mut self, context: &Context) {
        if let Some(dialog) = &mut self.dialog {
            dialog.show(context, &mut self.files);
            if dialog.is_answered() && !dialog.quits {
                self.dialog = None;
                context.request_repaint();
            }
        }
    }

    /// The one line worth showing now, if any. It also books the redraw that will change it.
    fn status(&self, context: &Context) -> Option<String> {
        let still_ahead = |moment: Instant| {
            let wait = moment.checked_duration_since(Instant::now());
            (wait.inspect(|wait| context.request_repaint_after(*wait))).is_some()
        };
        if let Some((notice, until)) = &self.notice
            && still_ahead(*until)
        {
            return Some(notice.clone());
        }
        if (self.compiling_since).is_some_and(|since| !still_ahead(since + LONG_COMPILE)) {
            return Some("Compiling…".into());
        }
        let history = &self.files.active().history;
        if history.recalled().is_some() {
            return Some(history.describe());
        }
        let is_paused = !self.engine().clock().is_playing() && !self.is_on(Switch::Time);
        is_paused.then(|| "Paused".into())
    }
}
