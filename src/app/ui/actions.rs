//! All that a key or a menu can ask for. The keys, the menus and the help come from one table.

use egui::{Event, InputState, Key, KeyboardShortcut, Modifiers};

use crate::gpu::View;
use crate::scene::Side;

/// A command from the user. `Viewer::perform` carries it out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    New,
    Open,
    Save,
    SaveAs,
    CloseTab,
    /// Runs the editor's text, for when it is not run at each key press.
    Run,
    SavePng,
    Quit,
    /// Goes back to the scene's own camera.
    Frame,
    Look(Side),
    Orthographic,
    CopyCamera,
    /// Shows this view, or the shaded one if it is showing already.
    View(View),
    Toggle(Switch),
    Pause,
    /// Shows the previous save in the history. `Later` shows the next.
    Earlier,
    Later,
    PreviousSlide,
    NextSlide,
    Present,
    /// Escape: closes the topmost thing that can be closed.
    Dismiss,
}

/// A panel, tool or mode that is either on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Switch {
    /// Keeps the menus in view, wherever the pointer is.
    Menus,
    /// The help card that lists the keys.
    Keys,
    Params,
    Editor,
    Time,
    Console,
    Status,
    Shader,
    Measures,
    Grid,
    Cut,
    Ray,
    Geodesics,
    Listing,
    FullScreen,
}

/// An action with its menu label and its keyboard shortcut.
pub struct KeyBinding {
    pub action: Action,
    pub label: &'static str,
    pub shortcut: KeyboardShortcut,
}

#[rustfmt::skip]
pub const MENUS: &[(&str, &[KeyBinding])] = &[
    ("File", &[
        chord(Key::N, "New script", Action::New),
        chord(Key::O, "Open…", Action::Open),
        chord(Key::S, "Save", Action::Save),
        binding(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::S, "Save as…", Action::SaveAs),
        chord(Key::W, "Close the tab", Action::CloseTab),
        chord(Key::Enter, "Run the editor's text", Action::Run),
        key(Key::Comma, "Earlier save", Action::Earlier),
        key(Key::Period, "Later save", Action::Later),
        key(Key::S, "Save a PNG", Action::SavePng),
        chord(Key::Q, "Quit", Action::Quit),
    ]),
    ("View", &[
        key(Key::F, "Frame the scene", Action::Frame),
        key(Key::Num1, "Top", Action::Look(Side::Top)),
        key(Key::Num2, "Front", Action::Look(Side::Front)),
        key(Key::Num3, "Right", Action::Look(Side::Right)),
        key(Key::Num4, "Corner", Action::Look(Side::Iso)),
        key(Key::O, "Orthographic", Action::Orthographic),
        key(Key::G, "Axes and grid", Action::Toggle(Switch::Grid)),
        key(Key::Y, "Copy as camera(…)", Action::CopyCamera),
        key(Key::Space, "Pause time", Action::Pause),
    ]),
    ("Teach", &[
        key(Key::N, "Normals", Action::View(View::Normals)),
        key(Key::K, "Step count", Action::View(View::Steps)),
        key(Key::X, "Cutting plane", Action::Toggle(Switch::Cut)),
        key(Key::R, "Follow one ray", Action::Toggle(Switch::Ray)),
        key(Key::J, "Geodesic view", Action::Toggle(Switch::Geodesics)),
        key(Key::L, "Script over the picture", Action::Toggle(Switch::Listing)),
        key(Key::F5, "Present", Action::Present),
        key(Key::F11, "Full screen", Action::Toggle(Switch::FullScreen)),
        key(Key::ArrowLeft, "Previous slide", Action::PreviousSlide),
        key(Key::ArrowRight, "Next slide", Action::NextSlide),
    ]),
    ("Panels", &[
        key(Key::P, "Params", Action::Toggle(Switch::Params)),
        key(Key::E, "Editor", Action::Toggle(Switch::Editor)),
        key(Key::T, "Time and history", Action::Toggle(Switch::Time)),
        key(Key::C, "Console", Action::Toggle(Switch::Console)),
        key(Key::I, "Status line", Action::Toggle(Switch::Status)),
        key(Key::V, "Measures and cells", Action::Toggle(Switch::Measures)),
        key(Key::W, "WGSL", Action::Toggle(Switch::Shader)),
        key(Key::M, "Keep the menus", Action::Toggle(Switch::Menus)),
        key(Key::H, "Keys", Action::Toggle(Switch::Keys)),
    ]),
];

/// Keys that no menu lists. A presenter's remote control sends the first two.
const UNLISTED: &[KeyBinding] = &[
    key(Key::PageUp, "", Action::PreviousSlide),
    key(Key::PageDown, "", Action::NextSlide),
    key(Key::Escape, "", Action::Dismiss),
];

/// The bindings of all the menus, in order.
pub fn all() -> impl Iterator<Item = &'static KeyBinding> {
    MENUS.iter().flat_map(|(_, bindings)| *bindings)
}

/// Removes from `input` the key presses that have a binding, and returns their actions. While the
/// user is `typing`, only chords with Ctrl or Cmd and function keys count. A key that repeats is
/// removed, but acts only once.
pub fn take_pressed(input: &mut InputState, typing: bool) -> Vec<Action> {
    let mut actions = Vec::new();
    input.events.retain(|event| {
        let Event::Key {
            key,
            pressed: true,
            repeat,
            modifiers,
            ..
        } = event
        else {
            return true;
        };
        let is_free = !typing || modifiers.command || matches!(key, Key::F5 | Key::F11);
        // Some keyboard layouts need Shift to type a digit, so Shift is compared only in chords.
        let fits = |binding: &&KeyBinding| {
            let wanted = binding.shortcut.modifiers;
            binding.shortcut.logical_key == *key
                && modifiers.command == wanted.command
                && (!wanted.command || modifiers.shift == wanted.shift)
        };
        let found = all().chain(UNLISTED).find(fits);
        // On Windows, Ctrl + Alt types a character. On macOS, Ctrl moves the cursor.
        let is_foreign = modifiers.alt || (modifiers.ctrl && !modifiers.command);
        let found = found.filter(|_| is_free && !is_foreign);
        actions.extend(found.filter(|_| !repeat).map(|binding| binding.action));
        found.is_none()
    });
    actions
}

const fn key(key: Key, label: &'static str, action: Action) -> KeyBinding {
    binding(Modifiers::NONE, key, label, action)
}

const fn chord(key: Key, label: &'static str, action: Action) -> KeyBinding {
    binding(Modifiers::COMMAND, key, label, action)
}

const fn binding(
    modifiers: Modifiers,
    key: Key,
    label: &'static str,
    action: Action,
) -> KeyBinding {
    KeyBinding {
        action,
        label,
        shortcut: KeyboardShortcut::new(modifiers, key),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_action_has_a_key_of_its_own_and_a_row_in_the_manual() {
        let manual = include_str!("../../../docs/window.md");
        for binding in all() {
            let rivals = all()
                .chain(UNLISTED)
                .filter(|other| other.shortcut == binding.shortcut);
            assert_eq!(rivals.count(), 1, "{}", binding.label);
            assert!(
                manual.contains(&format!("| {} |", binding.label)),
                "{}",
                binding.label
            );
        }
    }

    #[test]
    fn chords_follow_each_systems_modifiers() {
        let (ctrl, cmd) = (Modifiers::CTRL, Modifiers::MAC_CMD);
        for (modifiers, typing, expected) in [
            (Modifiers::NONE, false, Some(Action::SavePng)),
            (Modifiers::NONE, true, None),
            (ctrl | Modifiers::COMMAND, true, Some(Action::Save)),
            (cmd | Modifiers::COMMAND, true, Some(Action::Save)),
            (ctrl, false, None),
            (ctrl | Modifiers::COMMAND | Modifiers::ALT, true, None),
        ] {
            let mut input = InputState::default();
            input.events.push(Event::Key {
                key: Key::S,
                physical_key: None,
                pressed: true,
                repeat: false,
                modifiers,
            });
            assert_eq!(
                take_pressed(&mut input, typing).pop(),
                expected,
                "{modifiers:?}"
            );
        }
    }
}
