//! The tables of names: one for the top level of a file, and one for each function.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::eval::bytecode::{CompiledFunction, JumpTarget, NamePlace, NameReference, Slot};
use crate::host::stack::deep;

/// The names of one file. A variable and a function may share a name.
#[derive(Default)]
pub struct TopLevel<'a> {
    pub variables: FxHashMap<&'a str, Slot>,
    pub functions: FxHashMap<&'a str, Slot>,
    pub params: FxHashSet<&'a str>,
    /// The variables that some `is` defines.
    pub defined: FxHashSet<&'a str>,
    /// Whether the file has a `when`.
    pub has_guards: bool,
    /// An index into the finished files, or nothing if the import failed.
    pub imports: FxHashMap<&'a str, Option<usize>>,
}

/// A function that is being lowered, and its names.
#[derive(Default)]
pub struct Scope<'a> {
    pub function: CompiledFunction,
    /// Empty at the top level, where variables are global.
    pub variables: FxHashMap<&'a str, Slot>,
    pub loops: Vec<Loop<'a>>,
    /// The name by which an inner function calls itself.
    pub own_name: Option<&'a str>,
    /// Whether it keeps the values of outer variables from when it is made.
    pub captures: bool,
    /// Indices into the function's captures, by name and by whether that is called.
    pub captured: FxHashMap<(&'a str, bool), usize>,
}

/// A loop that is being lowered.
pub struct Loop<'a> {
    /// The variable of a `for`, which is known only inside it.
    pub variable: Option<(&'a str, Slot)>,
    /// The first of the locals that hold its state.
    pub state: u32,
    /// Where `continue` goes.
    pub start: JumpTarget,
    /// The jumps to its end, which are patched once that is known.
    pub breaks: Vec<usize>,
}

pub type Places = SmallVec<[NamePlace; 2]>;

impl<'a> TopLevel<'a> {
    pub fn places(&self, name: &str) -> impl Iterator<Item = NamePlace> + use<> {
        let slots = [&self.variables, &self.functions].map(|slots| slots.get(name).copied());
        slots.into_iter().flatten().map(NamePlace::Slot)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.keys().chain(self.functions.keys()).copied()
    }
}

impl<'a> Scope<'a> {
    pub fn slot(&self, name: &str) -> Option<Slot> {
        let mut counters = self.loops.iter().rev().filter_map(|each| each.variable);
        let counter = counters.find(|(counter, _)| *counter == name);
        counter
            .map(|(_, slot)| slot)
            .or_else(|| self.variables.get(name).copied())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        let counters = self.loops.iter().filter_map(|each| Some(each.variable?.0));
        counters.chain(self.variables.keys().copied())
    }

    /// The script's own places for a name, nearest first.
    pub fn places(
        &mut self,
        outer: &mut [Self],
        top: &TopLevel,
        name: &'a str,
        called: bool,
    ) -> Places {
        let mut places: Places = self.slot(name).map(NamePlace::Slot).into_iter().collect();
        // A name that `is` defines is never captured, since it must follow later changes.
        let is_live = top.defined.contains(name) && outer.iter().all(|it| it.slot(name).is_none());
        if self.own_name == Some(name) {
            places.push(NamePlace::Own);
        } else if self.captures && !is_live {
            places.extend(
                self.capture(outer, top, name, called)
                    .map(NamePlace::Captured),
            );
        }
        places.extend(top.places(name));
        places
    }

    /// Makes this function capture an outer name, if there is one, and gives the capture's index.
    fn capture(
        &mut self,
        outer: &mut [Self],
        top: &TopLevel,
        name: &'a str,
        called: bool,
    ) -> Option<usize> {
        if let Some(&index) = self.captured.get(&(name, called)) {
            return Some(index);
        }
        let (parent, further) = outer.split_last_mut()?;
        let places = deep(|| parent.places(further, top, name, called));
        if places.is_empty() {
            return None;
        }
        let index = self.function.captures.len();
        self.captured.insert((name, called), index);
        self.function.captures.push(NameReference {
            name: name.to_owned(),
            called,
            places,
        });
        Some(index)
    }
}
