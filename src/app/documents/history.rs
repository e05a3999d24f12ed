//! The saves of one script that ran without errors, and which of them is on show.

use std::collections::VecDeque;

use crate::live::{FileSnapshot, Origin, Revision};

/// Beyond this total size the oldest saves are dropped, so that memory use levels off.
const MAX_BYTES: usize = 64 << 20;

#[derive(Default)]
pub struct History {
    /// Each save's files, oldest first, with the size of those that it does not share with the save
    /// before.
    saves: VecDeque<(FileSnapshot, usize)>,
    /// The index of the earlier save on show, or `None` while the current script is on show.
    recalled: Option<usize>,
    /// Whether the current script is the editor's unsaved text, and so not the last save.
    typed: bool,
}

impl History {
    /// Takes note of a revision that the engine has checked. It is `good` if it has no errors.
    pub fn record(&mut self, revision: &Revision, good: bool) {
        if revision.origin == Origin::Recalled {
            return;
        }
        (self.recalled, self.typed) = (None, revision.origin == Origin::Typed);
        if good && !self.typed {
            self.keep(revision.script.files());
        }
    }

    pub fn has_earlier(&self) -> bool {
        self.shown_index() > 0
    }

    /// The files of the earlier save that is on show, if one is.
    pub fn recalled(&self) -> Option<&FileSnapshot> {
        Some(&self.saves[self.recalled?].0)
    }

    /// Moves by `steps` saves, backwards if negative, and returns whether that changed anything.
    pub fn step(&mut self, steps: isize) -> bool {
        let (from, current) = (self.shown_index(), self.current_index());
        let to = from.saturating_add_signed(steps).min(current);
        self.recalled = (to < current).then_some(to);
        to != from
    }

    pub fn describe(&self) -> String {
        match (self.shown_index(), self.saves.len()) {
            (index, count) if index < count => format!("Save {} of {count}", index + 1),
            _ => "Not saved".to_owned(),
        }
    }

    /// Adds a save, unless it equals the last. Files that have not changed share their bytes.
    fn keep(&mut self, mut files: FileSnapshot) {
        let last = self.saves.back().map_or(&[][..], |(last, _)| last);
        if files == last {
            return;
        }
        let mut size = 0;
        for file in &mut files {
            match last.iter().find(|same| *same == file) {
                Some(same) => file.clone_from(same),
                None => size += file.1.as_ref().map_or(0, |bytes| bytes.len()),
            }
        }
        self.saves.push_back((files, size));
        while self.saves.iter().map(|(_, size)| size).sum::<usize>() > MAX_BYTES {
            self.saves.pop_front();
        }
    }

    fn shown_index(&self) -> usize {
        self.recalled.unwrap_or(self.current_index())
    }

    /// The index of the current script: the last save, or one past it for unsaved text.
    fn current_index(&self) -> usize {
        self.saves.len().saturating_sub(usize::from(!self.typed))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn the_oldest_saves_go_once_there_are_too_many_bytes() {
        let mut history = History::default();
        let import = ("big.png".into(), Some(Arc::from(vec![0; 1 << 20])));
        for save in 0..100 {
            let main = ("a.sdf".into(), Some(Arc::from(vec![save; 1 << 20])));
            history.keep(vec![main, import.clone()]);
        }
        assert_eq!(history.describe(), "Save 64 of 64");
        assert!(history.step(-100));
        assert_eq!(history.recalled().unwrap()[0].1.as_ref().unwrap()[0], 36);
    }
}
