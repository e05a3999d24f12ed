//! The good saves of one script, and which of them is on show.

use std::collections::VecDeque;

use crate::live::{FileSnapshot, Origin, Revision};

/// The oldest saves are dropped once all come to this, so that memory levels off.
const MAX_BYTES: usize = 64 << 20;

#[derive(Default)]
pub struct History {
    /// The bytes of each save's files, and how many of them it does not share with the one before.
    saves: VecDeque<(FileSnapshot, usize)>,
    /// An index into `saves`, or nothing while the present script is on show.
    recalled: Option<usize>,
    /// The present script is not the last save: it is being typed.
    typed: bool,
}

impl History {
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

    pub fn recalled(&self) -> Option<&FileSnapshot> {
        Some(&self.saves[self.recalled?].0)
    }

    /// Moves by `steps`, and says whether that changed anything.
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
