//! The viewer's state, and how messages from the engine and the window system change it.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::png_saver::PngSaver;
use super::statements::{QueuedStatement, StatementQueue};
use crate::app::LaunchOptions;
use crate::app::documents::{OpenDocuments, UnsavedTexts};
use crate::app::message::{MessageSender, WindowMessage};
use crate::app::panels::console::Console;
use crate::app::panels::dialog::Dialog;
use crate::app::panels::editor::Editor;
use crate::app::panels::listing::Listing;
use crate::app::panels::measures::MeasuresPanel;
use crate::app::panels::picture::PicturePane;
use crate::app::teach::{Pick, TeachingTools};
use crate::app::ui::actions::Switch;
use crate::app::ui::background::{BackgroundResult, SharedKey};
use crate::eval::{Inputs, Script};
use crate::gpu::Storage;
use crate::live::{Engine, Event, Frame, Inspection, Report};
use crate::scene::Scene;

/// How long a notice stays over the picture.
const NOTICE_DURATION: Duration = Duration::from_secs(4);
/// The length of the time bar in seconds, until the clock passes its end.
const FIRST_TIME_SPAN: f64 = 10.0;

/// All that the window shows. It outlives the egui context, which is replaced with a lost device.
pub struct Viewer {
    pub(super) pane: PicturePane,
    pub(super) documents: OpenDocuments,
    pub(super) unsaved: UnsavedTexts,
    pub(super) editor: Editor,
    pub(super) dialog: Option<Dialog>,
    pub(super) tools: TeachingTools,
    pub(super) measures: MeasuresPanel,
    pub(super) listing: Listing,
    pub(super) console: Console,
    pub(super) statements: StatementQueue,
    /// The lines of the WGSL panel.
    pub(super) shader: BackgroundResult<(SharedKey<Scene>, SharedKey<Script>), Vec<String>>,
    pub(super) png_saver: PngSaver,
    pub(super) send: MessageSender,
    /// The switches that are on.
    pub(super) switches: BTreeSet<Switch>,
    /// While presenting: the switches and egui's zoom factor to go back to.
    pub(super) before_presenting: Option<(BTreeSet<Switch>, f32)>,
    /// The name of the engine's graphics adapter.
    pub(super) adapter: String,
    /// Whether that adapter is a software driver. It is only told to the user.
    pub(super) software: bool,
    /// The diagnostics of the newest revision.
    pub(super) report: Option<Report>,
    pub(super) compiling_since: Option<Instant>,
    /// The time from the last change of the script to its first picture.
    pub(super) reload_took: Duration,
    /// A message over the picture, and when it expires.
    pub(super) notice: Option<(String, Instant)>,
    /// The title that the window was last given.
    pub(super) shown_title: String,
    /// Whether a text field had the focus at the end of the last frame.
    pub(super) typing: bool,
    pub(super) menus_shown: bool,
    /// The end of the time bar, in seconds.
    pub(super) time_span: f64,
}

impl Viewer {
    /// Starts the engine and the file watcher, which both report through `send`.
    pub fn new(options: LaunchOptions, send: MessageSender, unsaved: UnsavedTexts) -> Self {
        let (adapter, software) = (options.gpu.adapter_name(), options.gpu.is_software());
        let is_tour = options
            .slides
            .as_ref()
            .is_some_and(|slides| slides.built_in);
        let (for_engine, for_files) = (send.clone(), send.clone());
        let documents = OpenDocuments::new(&options.settings.path, options.slides, move || {
            for_files(WindowMessage::FilesChanged);
        });
        let engine = Engine::start(options.gpu, options.settings, move |event| {
            for_engine(WindowMessage::Engine(event));
        });
        // The built-in examples open with these panels, so that a new user finds them.
        let tour = [Switch::Menus, Switch::Params, Switch::Editor];
        let mut viewer = Self {
            pane: PicturePane::new(engine, options.canvas, options.samples),
            documents,
            unsaved,
            editor: Editor::default(),
            dialog: None,
            tools: TeachingTools::default(),
            measures: MeasuresPanel::default(),
            listing: Listing::default(),
            console: Console::default(),
            statements: StatementQueue::default(),
            shader: BackgroundResult::default(),
            png_saver: PngSaver::new(send.clone()),
            send,
            switches: tour.into_iter().filter(|_| is_tour).collect(),
            before_presenting: None,
            adapter,
            software,
            report: None,
            compiling_since: None,
            reload_took: Duration::ZERO,
            notice: None,
            shown_title: String::new(),
            typing: false,
            menus_shown: false,
            time_span: FIRST_TIME_SPAN,
        };
        viewer.shown_title = viewer.title();
        viewer
    }

    pub fn title(&self) -> String {
        let document = self.documents.active();
        let unsaved = if document.is_unsaved() { "*" } else { "" };
        let slide = self
            .documents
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

    pub fn handle_event(&mut self, event: Event) {
        match event {
            Event::Checked(report) => {
                if let Some(document) = self.documents.by_id(report.revision.document_id) {
                    document
                        .history
                        .record(&report.revision, !report.has_errors());
                }
                self.console.report(&report);
                self.report = Some(report);
            }
            Event::Printed(prints) => self.console.print(&prints),
            Event::Compiling(compiling) => self.compiling_since = compiling.then(Instant::now),
            Event::Painted(frame) => {
                let revision = &frame.prepared.revision;
                let before = self.frame().map(|frame| &frame.prepared.revision);
                let is_new = before.is_none_or(|before| before.number != revision.number);
                if before.is_some_and(|before| before.document_id != revision.document_id) {
                    self.tools = TeachingTools::default();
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

    /// Shows a notice over the picture for a while, and keeps it in the console.
    pub fn notify(&mut self, notice: String) {
        self.console.note(&notice);
        self.notice = Some((notice, Instant::now() + NOTICE_DURATION));
    }

    pub fn reread_files(&mut self) {
        self.documents.reread();
        // The editor is where a conflict is explained and settled.
        if self.documents.active().in_conflict {
            self.switches.insert(Switch::Editor);
        }
        self.update_engine();
    }

    pub fn set_hidden(&mut self, hidden: bool) {
        self.pane.set_hidden(hidden);
    }

    /// Says where the surface wants pictures, and its name for the newest if that is on the GPU.
    pub fn set_surface(&mut self, storage: Storage, texture: Option<egui::TextureId>) {
        self.pane.set_surface(storage, texture);
    }

    /// Call this when the egui context has been replaced, since its textures went with it.
    pub fn forget_textures(&mut self) {
        self.pane.forget_texture();
        if let Some(pane) = &mut self.tools.geodesics {
            pane.forget_texture();
        }
    }

    /// Quits, once the user has said what becomes of any unsaved text.
    pub fn quit(&mut self) {
        self.dialog = Some(Dialog::quit(&self.documents));
    }

    pub fn has_quit(&self) -> bool {
        (self.dialog.as_ref()).is_some_and(|dialog| dialog.quits && dialog.is_answered())
    }

    /// Takes note that the window system has turned full screen on or off.
    pub fn set_full_screen(&mut self, full: bool) {
        self.switches.remove(&Switch::FullScreen);
        self.switches.extend(full.then_some(Switch::FullScreen));
    }

    /// Stops drawing animations, and waits for pictures that are still being saved.
    pub fn finish(&mut self) {
        self.set_hidden(true);
        self.png_saver.finish();
    }

    pub(super) fn is_on(&self, switch: Switch) -> bool {
        self.switches.contains(&switch)
    }

    /// The newest frame, unless it still shows a document that is no longer active.
    pub(super) fn active_frame(&self) -> Option<Frame> {
        let is_own =
            |frame: &&Frame| frame.prepared.revision.document_id == self.documents.active().id;
        self.frame().filter(is_own).cloned()
    }

    pub(super) fn picked_line(&self) -> Option<usize> {
        self.tools.pick().and_then(Pick::line)
    }

    /// Gives the engine the active document's text and params, and the cut and cells to show. A
    /// document that has just become active starts at time 0.
    pub(super) fn update_engine(&mut self) {
        let (is_open, engine) = (self.is_on(Switch::Editor), &self.pane.engine);
        if self.documents.swap_params(engine) {
            engine.set_clock(engine.clock().at(0.0));
            self.measures = MeasuresPanel::default();
        }
        engine.set_source(self.editor.source(self.documents.active(), is_open));
        let frame = self
            .pane
            .frame()
            .filter(|_| self.switches.contains(&Switch::Cut));
        engine.set_inspection(Inspection {
            cut: frame.map(|frame| self.tools.cut(frame)),
            cells: self.measures.cells.clone(),
        });
    }

    /// Queues a statement from the console, to run after the script as it is now.
    pub(super) fn enter(&mut self, text: String) {
        let is_editing = self.is_on(Switch::Editor);
        let source = self.editor.source(self.documents.active(), is_editing);
        let checked = self.report.as_ref().map(|report| &report.revision);
        let checked = checked.filter(|revision| revision.document_id == source.document_id);
        let statement = QueuedStatement {
            text,
            source,
            notation: checked.map(|revision| revision.script.notation()),
            inputs: Inputs {
                time: self.engine().clock().now(),
                params: self.engine().params(),
                ..Inputs::default()
            },
        };
        self.statements.push(statement);
    }

    pub(super) fn stop_statements(&mut self) {
        self.statements = StatementQueue::default();
        self.console.note("Stopped");
    }
}
