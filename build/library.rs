//! Resolves the shaders' imports, and writes the table that `compile::wgsl::library` includes.
//!
//! A file called `supplied.wesl` declares items that each shader gets from somewhere else: from the
//! compiler, or from one of the files that define an item of the same name. All other names are
//! unique, so that a linked shader needs no renaming and stays readable.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use wgsl_parse::syntax::{Attribute, GlobalDeclaration};

use crate::Result;
use crate::wesl::{Item, Module};

/// The items that can be linked, and the names of those that are only declared.
struct Library<'a> {
    modules: &'a [Module],
    items: Vec<(&'a Module, &'a Item)>,
    supplied: BTreeSet<&'a str>,
}

pub fn generate(modules: &[Module]) -> Result<String> {
    let library = Library::new(modules);
    library.check_names_are_unique()?;
    for module in modules {
        (library.check_imports(module)).map_err(|fault| format!("{}: {fault}", module.file()))?;
    }
    let (mut rows, mut entry_points) = (String::new(), String::new());
    for (module, item) in &library.items {
        let Item { name, text, .. } = item;
        let (uses, needs) = library.dependencies(module, item);
        let (variant, is_supplied) = (variant(module), library.supplied.contains(name.as_str()));
        writeln!(
            rows,
            "LibraryItem {{ name: {name:?}, text: {text:?}, module: Module::{variant}, \
             is_alternative: {is_supplied}, uses: &{uses:?}, needs: &{needs:?} }},"
        )?;
        if is_entry_point(item) {
            let constant = name.to_uppercase();
            writeln!(entry_points, "pub const {constant}: &str = {name:?};")?;
        }
    }
    let variants = modules.iter().filter(|module| !only_declares(module));
    let variants = variants.map(variant).collect::<Vec<_>>().join(", ");
    let (count, supplied) = (library.items.len(), Vec::from_iter(&library.supplied));
    Ok(format!(
        "/// A file under `shaders/`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Module {{ {variants} }}
        /// The name of each entry point.
        pub mod entry_points {{ {entry_points} }}
        /// The names in the files called `supplied.wesl`.
        pub static SUPPLIED: &[&str] = &{supplied:?};
        /// In the order of their files' paths.
        pub static ITEMS: [LibraryItem; {count}] = [{rows}];"
    ))
}

impl<'a> Library<'a> {
    fn new(modules: &'a [Module]) -> Self {
        let all =
            (modules.iter()).flat_map(|module| module.items.iter().map(move |it| (module, it)));
        let (supplied, items): (Vec<_>, _) = all.partition(|(module, _)| only_declares(module));
        Self {
            modules,
            items,
            supplied: supplied.iter().map(|(_, it)| it.name.as_str()).collect(),
        }
    }

    fn check_names_are_unique(&self) -> Result<()> {
        let mut homes = BTreeMap::new();
        for (module, Item { name, .. }) in &self.items {
            if let Some(other) = homes.insert(name, module.file())
                && !self.supplied.contains(name.as_str())
            {
                return Err(format!("`{name}` is in both {other} and {}", module.file()).into());
            }
        }
        Ok(())
    }

    /// Holds a file to importing what it uses, and nothing else.
    fn check_imports(&self, module: &Module) -> Result<()> {
        for (name, from) in &module.imports {
            let source = self.modules.iter().find(|other| other.path == *from);
            if !source.is_some_and(|source| declares(source, name)) {
                return Err(format!("`{from}` has no `{name}` to import").into());
            }
            if !module.items.iter().any(|item| item.mentions.contains(name)) {
                return Err(format!("the import of `{name}` is not used").into());
            }
        }
        for item in &module.items {
            let foreign = (item.mentions.difference(&item.locals))
                .filter(|name| !declares(module, name) && !module.imports.contains_key(*name));
            for name in foreign {
                if let Some(home) = self.modules.iter().find(|other| declares(other, name)) {
                    return Err(format!("`{name}` must be imported from `{}`", home.path).into());
                }
            }
        }
        Ok(())
    }

    /// The indices of the items that `item` uses, and the names of the supplied ones that it needs.
    fn dependencies(&self, module: &Module, item: &'a Item) -> (Vec<usize>, Vec<&'a str>) {
        let (mut uses, mut needs) = (Vec::new(), Vec::new());
        for name in item.mentions.iter().filter(|name| **name != item.name) {
            let home = module.imports.get(name).unwrap_or(&module.path);
            let is_it = |(its, it): &(&Module, &Item)| its.path == *home && it.name == *name;
            match self.items.iter().position(is_it) {
                Some(index) => uses.push(index),
                None if module.imports.contains_key(name) => needs.push(name.as_str()),
                None => {}
            }
        }
        (uses, needs)
    }
}

fn only_declares(module: &Module) -> bool {
    module.path.ends_with("::supplied")
}

fn declares(module: &Module, name: &str) -> bool {
    module.items.iter().any(|item| item.name == name)
}

fn is_entry_point(item: &Item) -> bool {
    let is_stage = |it: &Attribute| matches!(it, Attribute::Vertex | Attribute::Fragment);
    matches!(&item.syntax, GlobalDeclaration::Function(function)
        if function.attributes.iter().any(|attribute| is_stage(attribute)))
}

/// `MarchCellWalk` for `march::cell_walk`.
fn variant(module: &Module) -> String {
    let words = module
        .path
        .split([':', '_'])
        .filter(|word| !word.is_empty());
    words
        .map(|word| word[..1].to_uppercase() + &word[1..])
        .collect()
}
