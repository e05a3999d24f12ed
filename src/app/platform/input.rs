//! Feeds input to egui so that no gesture depends on how slow a frame was.
//!
//! Within one pass, egui knows only the pointer's last position and one layout. If a whole drag, or
//! a shortcut and the text for the dialog that it opens, arrive during one slow frame, it misreads
//! them. This is a work-around for slow frames, which are common on a software driver such as
//! llvmpipe.

use std::collections::HashMap;

use egui::{Context, Event, FullOutput, Key, RawInput, Ui};

/// Splits one frame's events over several egui passes.
#[derive(Default)]
pub struct InputSplitter {
    /// For each physical key that is down, the logical key that it gave when it was pressed.
    held_keys: HashMap<Key, Key>,
}

impl InputSplitter {
    /// Runs one frame, and returns the joined output of its passes. An event that changes the
    /// meaning of later ones gets a pass of its own.
    pub fn run(
        &mut self,
        context: &Context,
        mut input: RawInput,
        mut show: impl FnMut(&mut Ui),
    ) -> FullOutput {
        let mut events = std::mem::take(&mut input.events);
        events.iter_mut().for_each(|event| self.track_key(event));
        let mut batches = events.chunk_by(|a, b| !needs_own_pass(a) && !needs_own_pass(b));
        let mut pass = |batch: &[Event]| {
            let (events, dropped_files) =
                (batch.to_vec(), std::mem::take(&mut input.dropped_files));
            let input = RawInput {
                events,
                dropped_files,
                ..input.clone()
            };
            context.run_ui(input, &mut show)
        };
        let mut run = |batch: &[Event]| {
            let mut output = pass(batch);
            // egui needs two more passes to open or close a dialog, and to move the focus.
            if matches!(batch, [key @ Event::Key { .. }] if needs_own_pass(key)) {
                (0..2).for_each(|_| output.append(pass(&[])));
            }
            output
        };
        let mut output = run(batches.next().unwrap_or_default());
        batches.for_each(|batch| output.append(run(batch)));
        output
    }

    /// Marks repeated presses, and gives a release the logical key of its press.
    ///
    /// On a French keyboard, a full stop is Shift and `;`. If Shift is released first, the other
    /// release arrives as `;`, and egui would take the full stop to be held from then on.
    fn track_key(&mut self, event: &mut Event) {
        if let Event::Key {
            key,
            physical_key: Some(physical),
            pressed,
            repeat,
            ..
        } = event
        {
            if *pressed {
                *repeat = self.held_keys.contains_key(physical);
                self.held_keys.entry(*physical).or_insert(*key);
            } else if let Some(meant) = self.held_keys.remove(physical) {
                *key = meant;
            }
        }
    }
}

/// Whether `event` can change what later events mean: a mouse button, a chord, Escape or Enter.
fn needs_own_pass(event: &Event) -> bool {
    match event {
        Event::PointerButton { .. } => true,
        Event::Key {
            key,
            pressed: true,
            repeat: false,
            modifiers,
            ..
        } => modifiers.command || matches!(key, Key::Escape | Key::Enter),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use egui::{PointerButton, Pos2, Sense, Slider, Vec2, pos2, vec2};

    use super::*;
    use crate::app::ui::style;

    /// Runs an empty frame, and then one with all the `events`.
    fn run(events: Vec<Event>, mut show: impl FnMut(&mut Ui)) {
        let (context, mut splitter) = (style::new_context(), InputSplitter::default());
        for events in [Vec::new(), events] {
            let input = RawInput {
                events,
                ..RawInput::default()
            };
            let mut output = splitter.run(&context, input, &mut show);
            output.textures_delta.clear();
        }
    }

    fn drag_and_move_on([from, to, after]: [Pos2; 3]) -> Vec<Event> {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Default::default(),
        };
        let moved = Event::PointerMoved;
        vec![
            moved(from),
            button(from, true),
            moved(to),
            button(to, false),
            moved(after),
        ]
    }

    #[test]
    fn a_drag_within_one_frame_ends_where_the_button_rose() {
        let events = drag_and_move_on([pos2(20.0, 9.0), pos2(300.0, 9.0), pos2(0.0, 90.0)]);
        let mut value = 0.5;
        run(events.clone(), |ui| {
            _ = ui.add(Slider::new(&mut value, 0.0..=1.0))
        });
        assert_eq!(value, 1.0);

        let mut dragged = Vec2::ZERO;
        run(events, |ui| {
            let area = ui.allocate_response(vec2(400.0, 400.0), Sense::CLICK | Sense::DRAG);
            dragged += area.drag_delta();
        });
        assert_eq!(dragged, vec2(280.0, 0.0));
    }

    #[test]
    fn a_key_rises_whatever_has_become_of_shift() {
        let event = |key, pressed| Event::Key {
            key,
            physical_key: Some(Key::Comma),
            pressed,
            repeat: false,
            modifiers: Default::default(),
        };
        let events = vec![event(Key::Period, true), event(Key::Semicolon, false)];
        run(events, |ui| {
            assert!(!ui.input(|input| input.key_down(Key::Period)))
        });
    }
}
