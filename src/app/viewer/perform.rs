//! Carries out the actions that the user asks for.

use std::collections::BTreeSet;

use egui::{Context, ViewportCommand};

use super::state::Viewer;
use crate::app::documents::{STARTER, Storage, param_text};
use crate::app::message::WindowMessage;
use crate::app::panels::dialog::Dialog;
use crate::app::ui::actions::{Action, Switch};
use crate::eval::Param;
use crate::gpu::View;

/// How much larger text is while presenting.
const PRESENTING_ZOOM: f32 = 1.4;

impl Viewer {
    pub(super) fn perform(&mut self, context: &Context, action: Action) {
        let was_full = self.is_on(Switch::FullScreen);
        match action {
            Action::New => {
                self.documents.add_text(STARTER.to_owned());
                self.switches.insert(Switch::Editor);
                self.editor.focus();
            }
            Action::Open => self.dialog = Some(Dialog::open(&self.documents)),
            Action::Save if self.documents.active().storage == Storage::File => self.save(),
            Action::Save | Action::SaveAs => self.dialog = Some(Dialog::save_as(&self.documents)),
            Action::CloseTab => self.dialog = Some(Dialog::close(self.documents.active().id)),
            Action::Run => self.editor.run(self.documents.active()),
            Action::SavePng => {
                let path = self.documents.active().persistent_path();
                let notice = self.png_saver.save(&path, self.pane.frame().cloned());
                self.notify(notice.to_owned());
            }
            Action::Quit => self.quit(),
            Action::Frame => self.pane.frame_scene(),
            Action::Look(side) => self.pane.look_from(side),
            Action::Orthographic => self.pane.toggle_projection(),
            Action::CopyCamera => {
                if let Some(line) = self.pane.camera_line() {
                    self.notify(format!("Copied {line}"));
                    context.copy_text(line);
                }
            }
            Action::View(view) if view == self.engine().view() => self.pane.set_view(View::Shaded),
            Action::View(view) => self.pane.set_view(view),
            Action::Toggle(switch) => {
                if !self.switches.remove(&switch) {
                    self.switches.insert(switch);
                }
            }
            Action::Pause => {
                let clock = self.engine().clock();
                self.engine().set_clock(clock.playing(!clock.is_playing()));
            }
            Action::Earlier => self.step_history(-1),
            Action::Later => self.step_history(1),
            Action::PreviousSlide => self.step_slide(-1),
            Action::NextSlide => self.step_slide(1),
            Action::Present => self.toggle_presenting(context),
            Action::Dismiss => self.dismiss(context),
        }
        if self.is_on(Switch::FullScreen) != was_full {
            context.send_viewport_cmd(ViewportCommand::Fullscreen(!was_full));
        }
    }

    /// For an action that turns something on and off, whether it is on. The menus show this.
    pub(super) fn state_of(&self, action: Action) -> Option<bool> {
        match action {
            Action::Toggle(switch) => Some(self.is_on(switch)),
            Action::View(view) => Some(view == self.engine().view()),
            Action::Orthographic => Some(self.pane.is_orthographic()),
            Action::Pause => Some(!self.engine().clock().is_playing()),
            Action::Present => Some(self.before_presenting.is_some()),
            _ => None,
        }
    }

    /// Makes the param's value its default in the text. The file is saved too, unless that would
    /// also save other changes that the user has not saved.
    pub(super) fn write_param(&mut self, param: &Param) {
        let document = self.documents.active_mut();
        document.reread();
        let saves = document.storage == Storage::File && !document.is_unsaved();
        let Some(text) = param_text::write_default(&document.text, param) else {
            return self.notify(format!("The script no longer declares `{}`", param.name));
        };
        document.text = text;
        if saves {
            self.save();
        } else {
            self.switches.insert(Switch::Editor);
        }
    }

    fn save(&mut self) {
        if let Err(error) = self.documents.save(None) {
            self.switches.insert(Switch::Editor);
            (self.send)(WindowMessage::Notice(format!("Not saved: {error}")));
        }
    }

    fn step_history(&mut self, steps: isize) {
        let history = &mut self.documents.active_mut().history;
        if history.step(steps) {
            match history.recalled() {
                Some(files) => self.pane.engine.recall(files.clone()),
                None => self.pane.engine.resume(),
            }
        }
    }

    fn step_slide(&mut self, steps: isize) {
        if let Err(error) = self.documents.step_slide(steps) {
            self.notify(error);
        }
    }

    /// Presenting is full screen with larger text and the listing. It closes the panels, but keeps
    /// the teaching tools.
    fn toggle_presenting(&mut self, context: &Context) {
        if let Some((on, zoom)) = self.before_presenting.take() {
            self.switches = on;
            context.set_zoom_factor(zoom);
            return;
        }
        let mut on = BTreeSet::from([Switch::FullScreen, Switch::Listing]);
        on.extend(
            [Switch::Grid, Switch::Cut, Switch::Ray, Switch::Geodesics]
                .iter()
                .filter(|&&tool| self.is_on(tool)),
        );
        let zoom = context.zoom_factor();
        self.before_presenting = Some((std::mem::replace(&mut self.switches, on), zoom));
        context.set_zoom_factor(zoom * PRESENTING_ZOOM);
    }

    /// Closes the first that is open of: the keys, the picked point, presenting and full screen.
    fn dismiss(&mut self, context: &Context) {
        if self.switches.remove(&Switch::Keys) || self.tools.forget_pick() {
            return;
        }
        if self.before_presenting.is_some() {
            self.toggle_presenting(context);
        } else {
            self.switches.remove(&Switch::FullScreen);
        }
    }
}
