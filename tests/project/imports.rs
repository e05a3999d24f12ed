//! Which source file uses which, read from the syntax trees of `src/`.
//!
//! A name is followed through re-exports to the file that defines it, so going through a folder's
//! `mod.rs` hides nothing. A re-export is not itself a use. Test code is left out.

use std::collections::{BTreeMap, BTreeSet};

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};

/// A path from the crate's root, such as `["scene", "parts"]`.
pub type ModulePath = Vec<String>;

#[derive(Default)]
struct Module {
    /// The path that each `use` gives a name to, as written.
    imports: BTreeMap<String, Vec<String>>,
    /// The paths in its code and in its private `use`s, as written.
    mentions: Vec<Vec<String>>,
}

pub struct ImportGraph {
    modules: BTreeMap<ModulePath, Module>,
}

impl ImportGraph {
    /// Takes each file's path under `src/`, and its text.
    pub fn new(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let module = |(file, text): (String, String)| {
            let names = file.trim_end_matches(".rs").split('/');
            let path = names.filter(|name| !["mod", "lib"].contains(name));
            let mut module = Module::default();
            module.visit_file(&syn::parse_file(&text).expect(&file));
            (path.map(str::to_owned).collect(), module)
        };
        Self {
            modules: files.into_iter().map(module).collect(),
        }
    }

    /// Each pair of a module and another that it uses.
    pub fn uses(&self) -> BTreeSet<(ModulePath, ModulePath)> {
        let mut uses = BTreeSet::new();
        for (user, module) in &self.modules {
            let used = module.mentions.iter().map(|path| self.resolve(user, path));
            let others = used.flatten().filter(|used| used != user);
            uses.extend(others.map(|used| (user.clone(), used)));
        }
        uses
    }

    /// Each use that is part of a circle among one folder's files and subfolders, as
    /// `folder: user -> used`.
    pub fn circles(&self) -> BTreeSet<String> {
        let mut folders = BTreeMap::<String, BTreeSet<[String; 2]>>::new();
        for (user, used) in self.uses() {
            let shared = user.iter().zip(&used).take_while(|(a, b)| a == b).count();
            let entry = |path: &ModulePath| path.get(shared).map_or("mod", |name| name).to_owned();
            let edges = folders.entry(user[..shared].join("/")).or_default();
            edges.insert([entry(&user), entry(&used)]);
        }
        let mut circles = BTreeSet::new();
        for (folder, edges) in &folders {
            let circular = edges.iter().filter(|[from, to]| leads_to(edges, to, from));
            circles.extend(circular.map(|[from, to]| format!("{folder}: {from} -> {to}")));
        }
        circles
    }

    /// The module that defines what `path` names in the module `from`, unless another crate does.
    fn resolve(&self, from: &ModulePath, path: &[String]) -> Option<ModulePath> {
        let mut module = from.clone();
        for (index, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            let import = self
                .modules
                .get(&module)
                .and_then(|its| its.imports.get(name));
            match (name.as_str(), import) {
                ("crate", _) => module.clear(),
                ("super", _) => drop(module.pop()),
                ("self", _) => {}
                // A lone name is a variable or a function, even if a child module shares it.
                _ if self.modules.contains_key(&child) && path.len() > 1 => module = child,
                (_, Some(target)) if target[0] != *name => {
                    return self.resolve(&module, &[target, &path[index + 1..]].concat());
                }
                (_, Some(target)) if self.modules.contains_key(&child) => {
                    return self.resolve(&module, target);
                }
                _ => return (index > 0).then_some(module),
            }
        }
        // Naming a folder uses nothing yet: the paths that go on from it do.
        let is_folder =
            (self.modules.keys()).any(|it| it.len() > module.len() && it.starts_with(&module));
        (!is_folder).then_some(module)
    }
}

fn leads_to(edges: &BTreeSet<[String; 2]>, start: &str, goal: &str) -> bool {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(node) = pending.pop() {
        if seen.insert(node) {
            let outgoing = edges.iter().filter(|[from, _]| from == node);
            pending.extend(outgoing.map(|[_, to]| to.as_str()));
        }
    }
    seen.contains(goal)
}

impl Module {
    fn add_import(&mut self, tree: &syn::UseTree, prefix: &[String], is_private: bool) {
        let extended = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, path) = match tree {
            syn::UseTree::Path(path) => {
                return self.add_import(&path.tree, &extended(&path.ident), is_private);
            }
            syn::UseTree::Group(group) => {
                let add = |tree| self.add_import(tree, prefix, is_private);
                return group.items.iter().for_each(add);
            }
            syn::UseTree::Name(leaf) if leaf.ident == "self" => {
                (prefix[prefix.len() - 1].clone(), prefix.to_vec())
            }
            syn::UseTree::Name(leaf) => (leaf.ident.to_string(), extended(&leaf.ident)),
            syn::UseTree::Rename(leaf) => (leaf.rename.to_string(), extended(&leaf.ident)),
            syn::UseTree::Glob(_) => ("*".to_owned(), [prefix, &["*".to_owned()]].concat()),
        };
        if is_private {
            self.mentions.push(path.clone());
        }
        self.imports.insert(name, path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_import(
            &item.tree,
            &[],
            matches!(item.vis, syn::Visibility::Inherited),
        );
    }

    // Only tests are written as inline modules.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    // `pub(super)` names a module without using it.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let names = path.segments.iter().map(|name| name.ident.to_string());
        self.mentions.push(names.collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let list = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
        for argument in call.parse_body_with(list).iter().flatten() {
            self.visit_expr(argument);
        }
        visit::visit_macro(self, call);
    }
}

#[test]
fn a_circle_is_seen_through_re_exports_groups_and_macros() {
    let circles = |b: &str| {
        let files = [
            ("f/mod.rs", "mod a; mod b; pub use a::A; pub use b::B;"),
            ("f/a.rs", "use super::{B}; pub struct A(B);"),
            ("f/b.rs", b),
        ];
        let graph = ImportGraph::new(files.map(|(path, text)| (path.into(), text.into())));
        Vec::from_iter(graph.circles())
    };
    for b in [
        "use super::A;",
        "use crate::f::{self, a::A as Other};",
        "use crate::f; fn g(_: f::A) {}",
        "fn g() { vec![super::a::A::new()]; }",
    ] {
        assert_eq!(circles(b), ["f: a -> b", "f: b -> a"], "{b}");
    }
    assert!(
        circles("use std::a::A; pub(super) struct B; mod tests { use crate::f::A; }").is_empty()
    );
}
