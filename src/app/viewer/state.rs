//! What the window holds and how it answers input, apart from the window system.
//!
//! `act` carries out the user's actions, `panels` lays out what stands around the picture, and
//! `bars` holds the menus, the time bar and the status line.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::png_saver::Snapshots;
use super::statements::{Entry, Statements};
use crate::app::Launch;
use crate::app::documents::{Files, Unsaved};
use crate::app::message::{Message, Post};
use crate::app::panels::console::Console;
use crate::app::panels::dialog::Dialog;
use crate::app::panels::editor::Editor;
use crate::app::panels::listing::Listing;
use crate::app::panels::measures::MeasuresPanel;
use crate::app::panels::picture::Pane;
use crate::app::teach::{Pick, Tools};
use crate::app::ui::actions::Switch;
use crate::app::ui::background::{Background, SceneKey};
use crate::eval::Inputs;
use crate::live::{Engine, Event, Frame, Lens, Report};

const NOTICE_LASTS: Duration = Duration::from_secs(4);

pub struct Viewer {
    pub(super) pane: Pane,
    pub(super) files: Files,
    pub(super) unsaved: Unsaved,
    pub(super) editor: Editor,
    pub(super) dialog: Option<Dialog>,
    pub(super) tools: Tools,
    pub(super) measures: MeasuresPanel,
    pub(super) listing: Listing,
    pub(super) console: Console,
    pub(super) statements: Statements,
    pub(super) shader: Background<SceneKey, Vec<String>>,
    pub(super) snapshots: Snapshots,
    pub(super) post: Post,
    pub(super) on: BTreeSet<Switch>,
    /// While presenting: what was on before, and the size of the text.
    pub(super) before_presenting: Option<(BTreeSet<Switch>, f32)>,
    pub(super) adapter: String,
    pub(super) software: bool,
    /// The newest script's faults.
    pub(super) report: Option<Report>,
    pub(super) compiling_since: Option<Instant>,
    /// From the last change of the script to its first picture.
    pub(super) reload_took: Duration,
    pub(super) notice: Option<(String, Instant)>,
    /// The title that the window has.
    pub(super) titled: String,
    /// A text field had the keyboard at the end of the last frame.
    pub(super) typing: bool,
    pub(super) menus_shown: bool,
    /// The end of the time bar, in seconds.
    pub(super) time_span: f64,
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

    pub(super) fn is_on(&self, switch: Switch) -> bool {
        self.on.contains(&switch)
    }

    /// The picture, unless it is still that of another document.
    pub(super) fn own_frame(&self) -> Option<Frame> {
        let is_own = |frame: &&Frame| frame.stage.revision.subject == self.files.active().id;
        self.frame().filter(is_own).cloned()
    }

    pub(super) fn picked_line(&self) -> Option<usize> {
        self.tools.pick().and_then(Pick::line)
    }

    pub(super) fn feed_engine(&mut self) {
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

    pub(super) fn enter(&mut self, text: String) {
        let is_editing = self.is_on(Switch::Editor);
        let feed = self.editor.feed(self.files.active(), is_editing);
        let checked = self.report.as_ref().map(|report| &report.revision);
        let checked = checked.filter(|revision| revision.subject == feed.subject);
        let entry = Entry {
            text,
            feed,
            notation: checked.map(|revision| revision.script.notation()),
            inputs: Inputs {
                time: self.engine().clock().now(),
                params: self.engine().params(),
                ..Inputs::default()
            },
        };
        self.statements.push(entry);
    }

    pub(super) fn stop_statements(&mut self) {
        self.statements = Statements::default();
        self.console.note("Stopped");
    }
}
