//! The tabs: which scripts are open, which is active, and which slide is on show.

use std::path::{Path, PathBuf};

use super::document::{Document, Storage};
use super::paths::script_path;
use super::slides::Slides;
use crate::eval::read_file;
use crate::host::files::folder_of;
use crate::live::{Engine, Watcher};

/// What a new script holds.
pub const STARTER: &str = include_str!("starter.sdf");

/// The open scripts, with a watcher on their files.
pub struct OpenDocuments {
    tabs: Vec<Document>,
    /// An index into `tabs`.
    active: usize,
    next_id: u64,
    /// The document whose param values the engine now holds.
    engine_params_id: u64,
    slides: Option<Slides>,
    /// The path of the slide last shown, its number from 1, and the count of slides.
    slide: Option<(PathBuf, usize, usize)>,
    /// Slides that no longer have a tab. They keep their history and param values for a return.
    closed_slides: Vec<Document>,
    watcher: Watcher,
}

impl OpenDocuments {
    /// `on_change` is called on another thread, when it is time to [`Self::reread`].
    pub fn new(
        path: &Path,
        slides: Option<Slides>,
        on_change: impl FnMut() + Send + 'static,
    ) -> Self {
        let mut documents = Self {
            tabs: Vec::new(),
            active: 0,
            next_id: 0,
            engine_params_id: 0,
            slide: (slides.as_ref()).map(|slides| (path.to_owned(), 1, slides.list().len())),
            slides,
            closed_slides: Vec::new(),
            watcher: Watcher::start(on_change),
        };
        documents.open_tab(path);
        documents
    }

    pub fn tabs(&self) -> &[Document] {
        &self.tabs
    }

    pub fn active(&self) -> &Document {
        &self.tabs[self.active]
    }

    pub fn active_mut(&mut self) -> &mut Document {
        &mut self.tabs[self.active]
    }

    pub fn by_id(&mut self, id: u64) -> Option<&mut Document> {
        self.tabs.iter_mut().find(|document| document.id == id)
    }

    pub fn unsaved(&self) -> impl Iterator<Item = &Document> {
        self.tabs.iter().filter(|document| document.is_unsaved())
    }

    /// The number from 1 and the count of slides, if the active tab is the current slide.
    pub fn slide(&self) -> Option<(usize, usize)> {
        let (path, place, count) = self.slide.as_ref()?;
        (*path == self.active().path).then_some((*place, *count))
    }

    pub fn activate(&mut self, id: u64) {
        let found = self.tabs.iter().position(|document| document.id == id);
        self.active = found.unwrap_or(self.active);
    }

    /// Opens a script, or a folder of them as slides.
    pub fn open(&mut self, path: &Path) -> Result<(), String> {
        let name = path.display();
        if path.is_dir() {
            let slides = Slides::new(path);
            slides
                .first()
                .ok_or(format!("There is no script in {name}"))?;
            (self.slides, self.slide) = (Some(slides), None);
            return self.step_slide(0);
        }
        read_file(path).map_err(|_| format!("Cannot read {name}"))?;
        self.open_tab(path);
        Ok(())
    }

    /// Opens a tab with no file, which counts as unsaved unless it holds the starter.
    pub fn add_text(&mut self, text: String) {
        let is_free = |name: &String| self.tabs.iter().all(|open| open.name() != *name);
        let name = (1..)
            .map(|number| format!("untitled-{number}.sdf"))
            .find(is_free);
        let path = self
            .active()
            .persistent_path()
            .with_file_name(name.unwrap_or_default());
        let mut document = Document::unnamed(self.take_id(), path, STARTER);
        document.text = text;
        self.add(document);
    }

    /// Closes a tab, even if it has unsaved text. If it is the only tab, a new script replaces it.
    pub fn close(&mut self, id: u64) {
        if self.tabs.len() == 1 {
            self.add_text(STARTER.to_owned());
        }
        let active = self.active().id;
        self.tabs.retain(|document| document.id != id);
        self.active = self.active.min(self.tabs.len() - 1);
        self.activate(active);
        self.watch();
    }

    /// Moves by `steps` slides, and stops at the ends. The slide that was on show loses its tab,
    /// unless it has unsaved text.
    pub fn step_slide(&mut self, steps: isize) -> Result<(), String> {
        let slides = self
            .slides
            .as_ref()
            .ok_or("For slides, open a folder")?
            .list();
        let left = self
            .slide
            .as_ref()
            .map(|(path, place, _)| (path.clone(), place - 1));
        // The folder may have changed, so the slide is found by its path if it is still there.
        let from = left.as_ref().map_or(0, |(path, place)| {
            slides
                .iter()
                .position(|slide| slide == path)
                .unwrap_or(*place)
        });
        let to = from
            .saturating_add_signed(steps)
            .min(slides.len().saturating_sub(1));
        let path = slides.get(to).ok_or("The folder has no scripts left")?;
        self.slide = Some((path.clone(), to + 1, slides.len()));
        self.open_tab(path);
        let active = self.active().id;
        let is_left = |open: &mut Document| {
            let was_slide = left.as_ref().is_some_and(|(path, _)| *path == open.path);
            was_slide && open.id != active && !open.is_unsaved()
        };
        self.closed_slides.extend(self.tabs.extract_if(.., is_left));
        self.activate(active);
        self.watch();
        Ok(())
    }

    /// If another document has become active, stores the engine's param values in the old one and
    /// gives the engine those of the new one. Returns whether that happened.
    pub fn swap_params(&mut self, engine: &Engine) -> bool {
        let active = self.active().id;
        let left = std::mem::replace(&mut self.engine_params_id, active);
        if left != active {
            let mut all = self.tabs.iter_mut().chain(&mut self.closed_slides);
            if let Some(left) = all.find(|document| document.id == left) {
                left.params = engine.params();
            }
            engine.set_params(self.active().params.clone());
        }
        left != active
    }

    pub fn reread(&mut self) {
        self.tabs.iter_mut().for_each(Document::reread);
    }

    /// Saves the active document, under a new name if there is a `path`.
    pub fn save(&mut self, path: Option<&Path>) -> Result<(), String> {
        let document = self.active_mut();
        match path {
            Some(path) => document.save_as(&script_path(path)?)?,
            None => document.save()?,
        }
        self.watch();
        Ok(())
    }

    /// Activates the tab for `path`, and opens one if there is none.
    fn open_tab(&mut self, path: &Path) {
        if let Some(open) = self.tabs.iter().position(|open| open.is_at(path)) {
            self.active = open;
        } else if let Some(index) = self.closed_slides.iter().position(|open| open.is_at(path)) {
            let mut document = self.closed_slides.swap_remove(index);
            document.reread();
            self.add(document);
        } else {
            let holds_example =
                |slides: &Slides| slides.built_in && slides.folder == folder_of(path);
            let storage = match self.slides.as_ref().is_some_and(holds_example) {
                true => Storage::Example,
                false => Storage::File,
            };
            let document = Document::open(self.take_id(), path, storage);
            self.add(document);
        }
    }

    fn add(&mut self, document: Document) {
        self.active = self.tabs.len();
        self.tabs.push(document);
        self.watch();
    }

    fn take_id(&mut self) -> u64 {
        self.next_id += 1;
        self.next_id - 1
    }

    /// Tells the watcher the files of the open tabs.
    fn watch(&self) {
        self.watcher
            .watch(self.tabs.iter().filter_map(Document::watched).collect());
    }
}
