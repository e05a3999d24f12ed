//! The modal dialog: which file to open or save, and what to do with unsaved text.

use std::path::{self, Component, MAIN_SEPARATOR, Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::{Context, Id, Key, Modal, ScrollArea, TextEdit, Ui};

use crate::app::documents::{OpenDocuments, Storage, list_folder};
use crate::app::ui::style::{ERROR, FAINT};
use crate::host::files::folder_of;

/// A series of questions. It is over when [`Self::is_answered`].
pub struct Dialog {
    /// The tabs to close, each once the user has said what becomes of its text.
    closing: Vec<u64>,
    /// Whether the window closes once all is answered. Cancelling clears this.
    pub quits: bool,
    /// While there is one, it is shown in place of the question about unsaved text.
    browser: Option<FileBrowser>,
    /// Why the last attempt to open or save failed.
    error: Option<String>,
}

struct FileBrowser {
    saving: bool,
    folder: PathBuf,
    /// The names in `folder`, each with whether it is a folder.
    entries: Vec<(String, bool)>,
    name: String,
    /// Whether `name` has yet to be selected, so that typing replaces it.
    select_name: bool,
}

impl Dialog {
    pub fn open(documents: &OpenDocuments) -> Self {
        Self::new(Vec::new(), Some(FileBrowser::new(documents, false)))
    }

    pub fn save_as(documents: &OpenDocuments) -> Self {
        Self::new(Vec::new(), Some(FileBrowser::new(documents, true)))
    }

    pub fn close(id: u64) -> Self {
        Self::new(vec![id], None)
    }

    pub fn quit(documents: &OpenDocuments) -> Self {
        let unsaved = documents.unsaved().map(|document| document.id).collect();
        Self {
            quits: true,
            ..Self::new(unsaved, None)
        }
    }

    pub fn is_answered(&self) -> bool {
        self.closing.is_empty() && self.browser.is_none()
    }

    pub fn show(&mut self, context: &Context, documents: &mut OpenDocuments) {
        // Tabs with nothing unsaved close without a question.
        while let Some(&id) = self.closing.last()
            && documents
                .by_id(id)
                .is_none_or(|document| !document.is_unsaved())
        {
            documents.close(id);
            self.closing.pop();
        }
        if self.is_answered() {
            return;
        }
        let modal = Modal::new(Id::unique("dialog")).show(context, |ui| {
            ui.set_width((context.content_rect().width() - 40.0).clamp(100.0, 440.0));
            let cancelled = match self.browser.is_some() {
                true => self.browse(ui, documents),
                false => self.ask(ui, documents),
            };
            if let Some(error) = &self.error {
                ui.colored_label(ERROR, error);
            }
            cancelled
        });
        if modal.inner || modal.should_close() {
            *self = Self::new(Vec::new(), None);
        }
    }

    fn new(closing: Vec<u64>, browser: Option<FileBrowser>) -> Self {
        Self {
            closing,
            quits: false,
            browser,
            error: None,
        }
    }

    /// Asks about the unsaved text of the next tab to close. Returns whether the user cancelled.
    fn ask(&mut self, ui: &mut Ui, documents: &mut OpenDocuments) -> bool {
        let Some(&id) = self.closing.last() else {
            return false;
        };
        documents.activate(id);
        ui.heading(format!("{} has unsaved text", documents.active().name()));
        ui.add_space(8.0);
        let buttons = ui.horizontal(|ui| {
            if ui.button("Save").clicked() || ui.input(|input| input.key_pressed(Key::Enter)) {
                let has_file = documents.active().storage == Storage::File;
                self.error = has_file.then(|| documents.save(None).err()).flatten();
                if !has_file || self.error.is_some() {
                    self.browser = Some(FileBrowser::new(documents, true));
                }
            }
            if ui.button("Drop the text").clicked() {
                documents.close(id);
                self.closing.pop();
            }
            ui.button("Cancel").clicked()
        });
        buttons.inner
    }

    /// Shows the file browser, and opens or saves its choice. Returns whether the user cancelled.
    fn browse(&mut self, ui: &mut Ui, documents: &mut OpenDocuments) -> bool {
        let Some(browser) = &mut self.browser else {
            return false;
        };
        let verb = if browser.saving { "Save" } else { "Open" };
        ui.heading(format!("{verb} a script"));
        let mut chosen = browser.show(ui);
        let (mut slides, mut cancelled) = (false, false);
        ui.horizontal(|ui| {
            chosen |= ui.button(verb).clicked();
            slides = !browser.saving && ui.button("Open this folder as slides").clicked();
            cancelled = ui.button("Cancel").clicked();
        });
        let path = resolve_typed_path(&browser.folder, browser.name.trim());
        let done = if slides {
            documents.open(&browser.folder)
        } else if !chosen {
            return cancelled;
        } else if path.is_dir() {
            browser.name.clear();
            browser.enter(&path);
            return false;
        } else if browser.saving {
            documents.save(Some(&path))
        } else {
            documents.open(&path)
        };
        self.error = done.err();
        if self.error.is_none() {
            self.browser = None;
        }
        false
    }
}

impl FileBrowser {
    fn new(documents: &OpenDocuments, saving: bool) -> Self {
        let mut browser = Self {
            saving,
            folder: PathBuf::new(),
            entries: Vec::new(),
            name: if saving {
                documents.active().name()
            } else {
                String::new()
            },
            select_name: true,
        };
        browser.enter(folder_of(&documents.active().persistent_path()));
        browser
    }

    /// Goes to `folder`, and lists it with its subfolders first.
    fn enter(&mut self, folder: &Path) {
        self.folder = normalized(folder);
        let describe =
            |path: PathBuf| Some((path.file_name()?.to_str()?.to_owned(), path.is_dir()));
        let found = list_folder(&self.folder).into_iter().filter_map(describe);
        let parent = self.folder.parent().map(|_| ("..".to_owned(), true));
        self.entries = parent.into_iter().chain(found).collect();
        self.entries.sort_by_key(|(_, is_folder)| !is_folder);
    }

    /// Returns whether the user has confirmed the name, with Enter or a double click.
    fn show(&mut self, ui: &mut Ui) -> bool {
        ui.colored_label(FAINT, self.folder.display().to_string());
        let (mut chosen, mut entered) = (false, None);
        let height = (ui.ctx().content_rect().height() - 190.0).clamp(20.0, 260.0);
        ScrollArea::vertical()
            .max_height(height)
            .auto_shrink(false)
            .show(ui, |ui| {
                for (name, is_folder) in &self.entries {
                    let label = if *is_folder {
                        format!("{name}{MAIN_SEPARATOR}")
                    } else {
                        name.clone()
                    };
                    let row = ui.selectable_label(*name == self.name, label);
                    if row.clicked() && *is_folder {
                        entered = Some(self.folder.join(name));
                    } else if row.clicked() {
                        self.name.clone_from(name);
                        chosen = row.double_clicked();
                    }
                }
            });
        if let Some(folder) = entered {
            self.enter(&folder);
        }
        let id = Id::unique("file name");
        if !ui.is_sizing_pass() && std::mem::take(&mut self.select_name) {
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            let all = CCursorRange::two(CCursor::new(0), CCursor::new(self.name.chars().count()));
            state.cursor.set_char_range(Some(all));
            state.store(ui.ctx(), id);
        }
        ui.memory_mut(|memory| {
            if memory.focused().is_none() {
                memory.request_focus(id);
            }
        });
        let field = TextEdit::singleline(&mut self.name)
            .id(id)
            .hint_text("A name or a path");
        let field = ui.add(field.desired_width(f32::INFINITY));
        chosen || (field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)))
    }
}

/// The path that a typed name stands for. A leading `~` is the home folder, as in a shell.
fn resolve_typed_path(folder: &Path, name: &str) -> PathBuf {
    match (Path::new(name).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => folder.join(name),
    }
}

/// An absolute path with no `..` in it. `canonicalize` is avoided, since on Windows it puts `\\?\`
/// in front.
fn normalized(folder: &Path) -> PathBuf {
    let whole = path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
    let mut normalized = PathBuf::new();
    for part in whole.components() {
        match part {
            Component::ParentDir => _ = normalized.pop(),
            part => normalized.push(part),
        }
    }
    normalized
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_paths_lead_where_a_shell_would() {
        let (here, home) = (
            std::env::current_dir().unwrap(),
            std::env::home_dir().unwrap(),
        );
        assert_eq!(resolve_typed_path(&here, "~/a.sdf"), home.join("a.sdf"));
        assert_eq!(resolve_typed_path(&here, "~a.sdf"), here.join("~a.sdf"));
        assert_eq!(normalized(Path::new("./src/../docs")), here.join("docs"));
    }
}
