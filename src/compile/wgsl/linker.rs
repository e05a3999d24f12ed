//! Joins generated items and the library's into one shader, leaving out all that is not used.
//!
//! A library item's uses are known from its imports. A generated item has no imports: it may use
//! any name, and its uses are the identifiers in it.

use rustc_hash::FxHashMap;

use super::item::Item;
use super::library::{self, ITEMS, Module};

/// What one shader has beside the library: all that the files called `supplied.wesl` ask for.
#[derive(Clone, Default)]
pub struct Linker {
    generated: Vec<Item>,
    chosen: Vec<Module>,
}

#[derive(Clone, Copy)]
enum ItemIndex {
    Generated(usize),
    Library(usize),
}

impl Linker {
    pub fn add(&mut self, item: impl Into<Item>) {
        self.generated.push(item.into());
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = Item>) {
        self.generated.extend(items);
    }

    /// Takes the supplied names that a file defines from that file.
    pub fn choose(&mut self, module: Module) {
        self.chosen.push(module);
    }

    /// The items named in `roots` and all that they use. The generated ones come first, in the
    /// order in which they were added.
    pub fn link(&self, roots: &[&str]) -> String {
        let alternatives = self.chosen.iter().flat_map(|&it| library::items_of(it));
        let own: FxHashMap<&str, ItemIndex> = alternatives
            .map(|(index, item)| (item.name, ItemIndex::Library(index)))
            .chain(
                (self.generated.iter().zip(0..))
                    .map(|(item, index)| (item.name.as_str(), ItemIndex::Generated(index))),
            )
            .collect();
        // What is not found is WGSL's own, a local variable, or the dialect's.
        let find = |name: &str| {
            (own.get(name).copied()).or_else(|| library::find(name).map(ItemIndex::Library))
        };

        let mut generated_used = vec![false; self.generated.len()];
        let mut library_used = vec![false; ITEMS.len()];
        let mut pending: Vec<_> = roots.iter().filter_map(|name| find(name)).collect();
        while let Some(next) = pending.pop() {
            match next {
                ItemIndex::Generated(index) if !generated_used[index] => {
                    generated_used[index] = true;
                    pending.extend(identifiers(&self.generated[index].text).filter_map(find));
                }
                ItemIndex::Library(index) if !library_used[index] => {
                    library_used[index] = true;
                    pending.extend(ITEMS[index].uses.iter().copied().map(ItemIndex::Library));
                    pending.extend(ITEMS[index].needs.iter().filter_map(|name| find(name)));
                }
                _ => {}
            }
        }

        let generated = self.generated.iter().map(|item| item.text.as_str());
        let all = (generated.zip(generated_used))
            .chain(ITEMS.iter().map(|item| item.text).zip(library_used));
        let kept: Vec<&str> = all
            .filter(|(_, used)| *used)
            .map(|(text, _)| text)
            .collect();
        kept.join("\n\n") + "\n"
    }
}

/// The names in some WGSL, without its comments, its numbers and the fields that it reads.
fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    let is_in_path =
        |letter: char| letter.is_ascii_alphanumeric() || letter == '_' || letter == '.';
    (text.lines().filter_map(|line| line.split("//").next()))
        .flat_map(move |code| code.split(move |letter| !is_in_path(letter)))
        .filter_map(|path| path.split('.').next())
        .filter(|name| name.starts_with(|first: char| !first.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_items_in_use_are_linked_however_they_are_laid_out() {
        let mut linker = Linker::default();
        let text = "fn f(n: Numbers) -> f32 {\n\n// noise\n\nreturn nonzero(A + n.angle);\n}";
        linker.add(Item {
            name: "f".into(),
            text: text.into(),
        });
        linker.extend([Item::constant("A", 1), Item::constant("B", 2)]);
        let linked = linker.link(&["f"]);
        for used in ["const A", "fn nonzero", "const TINY", "struct Numbers"] {
            assert!(linked.contains(used), "{used}");
        }
        for unused in ["const B", "fn noise", "fn angle", "const HUGE"] {
            assert!(!linked.contains(unused), "{unused}");
        }
    }
}
