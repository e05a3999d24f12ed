//! Name resolution: declares names, and finds the places that each use may mean.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::scope::{Places, Scope};
use super::state::FileLowering;
use super::synonyms::synonym_hint;
use crate::diagnostic::{Diagnostic, Span, did_you_mean};
use crate::eval::builtins::{self, CONSTANTS};
use crate::eval::bytecode::{NamePlace, NameReference, Slot};
use crate::host::stack::deep;
use crate::syntax::ast::{self, Expr, ExprKind, Member, Name, Stmt, StmtKind};

impl<'a> FileLowering<'a, '_> {
    /// Declares a file's functions, imports and variables, and gives the functions.
    pub fn declare_top_level(
        &mut self,
        statements: &'a [Stmt],
    ) -> Vec<(&'a Name, &'a ast::Function)> {
        let mut functions = Vec::new();
        for statement in statements {
            match &statement.kind {
                StmtKind::Function(name, function) => {
                    let slot = self.new_global();
                    self.top.functions.insert(&name.text, slot);
                    functions.push((name, &**function));
                }
                StmtKind::Import(import) => {
                    let module = self.module.imports.get(&import.path).copied();
                    let Name { text, span } = &import.alias;
                    if self
                        .top
                        .imports
                        .insert(text, module)
                        .is_some_and(|old| old != module)
                    {
                        let error = Diagnostic::error(format!("two imports are called `{text}`"));
                        self.report(error.at(*span).hint("give one another name with `as`"));
                    }
                }
                _ => self.declare_assigned(std::slice::from_ref(statement)),
            }
        }
        functions
    }

    /// Declares variables ahead of their assignments, since a loop or a function may read them
    /// from higher up.
    pub fn declare_assigned(&mut self, statements: &'a [Stmt]) {
        for statement in statements {
            match &statement.kind {
                StmtKind::Assign(name, None, _) | StmtKind::Function(name, _) => {
                    self.assignable(&name.text);
                }
                StmtKind::Param(param) => {
                    self.assignable(&param.name.text);
                }
                StmtKind::Define(name, _) => {
                    self.assignable(&name.text);
                    self.top.defined.insert(&name.text);
                }
                StmtKind::When(_, body) => {
                    self.top.has_guards = true;
                    deep(|| self.declare_assigned(body));
                }
                StmtKind::While(_, body) | StmtKind::For(_, _, body) => {
                    deep(|| self.declare_assigned(body));
                }
                StmtKind::Expr(Expr {
                    kind: ExprKind::If(choice),
                    ..
                }) => {
                    for body in choice.blocks() {
                        deep(|| self.declare_assigned(body));
                    }
                }
                _ => {}
            }
        }
    }

    /// The variable of this name that belongs to the present function or top level.
    pub fn own_slot(&self, name: &str) -> Option<Slot> {
        let global = || {
            self.top
                .variables
                .get(name)
                .copied()
                .filter(|_| !self.in_function())
        };
        self.scope.slot(name).or_else(global)
    }

    /// Where `name = …` stores.
    pub fn assignable(&mut self, name: &'a str) -> Slot {
        self.own_slot(name).unwrap_or_else(|| {
            let (slot, variables) = match self.in_function() {
                true => (Slot::Local(self.new_locals(1)), &mut self.scope.variables),
                false => (self.new_global(), &mut self.top.variables),
            };
            variables.insert(name, slot);
            slot
        })
    }

    /// Resolves a use of a name, and reports it if it can mean nothing.
    pub fn variable(&mut self, name: &'a str, span: Span, called: bool) -> NameReference {
        let mut places = self.scope.places(&mut self.outer, &self.top, name, called);
        places.extend(builtin_place(name));
        if places.is_empty() {
            self.unknown(name, span, called);
        }
        NameReference {
            name: name.to_owned(),
            called,
            places,
        }
    }

    /// `file.name`, if the receiver is an import.
    pub fn imported(&mut self, member: &'a Member, called: bool) -> Option<NameReference> {
        let ExprKind::Name(alias) = &member.receiver.kind else {
            return None;
        };
        let file = self
            .top
            .imports
            .get(&**alias)?
            .map(|index| &self.finished[index]);
        if self.scopes().any(|scope| scope.slot(alias).is_some()) {
            return None;
        }
        let Name { text: name, span } = &member.name;
        let places: Places = file.iter().flat_map(|file| file.top.places(name)).collect();
        if let Some(file) = file.filter(|_| places.is_empty()) {
            // After `gear = gear.make()`, `gear.scale(2)` means the variable.
            if self.top.variables.contains_key(&**alias) {
                return None;
            }
            if self.has_room_for_errors() && !file.module.parsed.skipped_names.contains(name) {
                let hint = did_you_mean(name, file.top.names()).unwrap_or_else(|| {
                    "an import gives the file's variables and functions, not what it shows".into()
                });
                let error = Diagnostic::error(format!("`{alias}` has no `{name}`"));
                self.report(error.at(*span).hint(hint));
            }
        }
        Some(NameReference {
            name: format!("{alias}.{name}"),
            called,
            places,
        })
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope<'a>> {
        self.outer.iter().chain([&self.scope])
    }

    /// Reports an unknown name, with the likeliest hint.
    fn unknown(&mut self, name: &str, span: Span, called: bool) {
        if !self.has_room_for_errors() || self.module.parsed.skipped_names.contains(name) {
            return;
        }
        if self.top.imports.contains_key(name) {
            let error = Diagnostic::error(format!("`{name}` is an imported file, not a value"));
            let hint = format!("name something in it, as in `{name}.part`");
            return self.report(error.at(span).hint(hint));
        }
        let imports = self.top.imports.iter();
        let has_it = |file: &Option<usize>| {
            file.is_some_and(|at| self.finished[at].top.places(name).next().is_some())
        };
        let owner = imports
            .filter(|(_, file)| has_it(file))
            .map(|(alias, _)| alias)
            .min();
        let locals = self.scopes().flat_map(Scope::names);
        let known = locals
            .chain(self.top.names())
            .chain(self.top.imports.keys().copied());
        let hint = (owner.map(|alias| format!("did you mean `{alias}.{name}`?")))
            .or_else(|| synonym_hint(name))
            .or_else(|| {
                did_you_mean(
                    name,
                    known.chain(builtins::names().map(|name| name as &str)),
                )
            })
            .unwrap_or_else(|| match called {
                true => format!("define it with `fn {name}(…) {{ … }}`"),
                false if crate::eval::color::parse(name).is_ok() => {
                    format!("a colour's name goes in quotes: \"{name}\"")
                }
                false => format!("give it a value first: `{name} = …`"),
            });
        self.report(
            Diagnostic::error(format!("unknown name `{name}`"))
                .at(span)
                .hint(hint),
        );
    }
}

/// The built-in function or constant of this name.
pub fn builtin_place(name: &str) -> Option<NamePlace> {
    static PLACES: LazyLock<FxHashMap<&str, NamePlace>> = LazyLock::new(|| {
        let functions = builtins::ids().map(NamePlace::Builtin);
        let constants = CONSTANTS.iter().map(NamePlace::Constant);
        builtins::names().zip(functions.chain(constants)).collect()
    });
    PLACES.get(name).copied()
}
