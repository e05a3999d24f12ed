//! Which places a name can mean.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::synonyms::translation;
use super::{Lowering, Scope};
use crate::diagnostic::{Diagnostic, Span, did_you_mean};
use crate::eval::builtins;
use crate::eval::code::{Place, Slot, Variable};
use crate::host::stack::deep;
use crate::syntax::ast::{Expr, ExprKind, Function, Member, Name, Stmt, StmtKind};

/// The names of one file. A variable and a function may share a name.
#[derive(Default)]
pub struct TopLevel<'a> {
    pub variables: FxHashMap<&'a str, Slot>,
    pub functions: FxHashMap<&'a str, Slot>,
    pub params: FxHashSet<&'a str>,
    /// The variables that some `is` defines.
    pub defined: FxHashSet<&'a str>,
    pub has_guards: bool,
    /// An index into the finished files, or nothing if the import failed.
    imports: FxHashMap<&'a str, Option<usize>>,
}

type Places = SmallVec<[Place; 2]>;

impl<'a> Lowering<'a, '_> {
    /// Gives the functions that it found.
    pub fn declare_top_level(&mut self, statements: &'a [Stmt]) -> Vec<(&'a Name, &'a Function)> {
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

    /// Reports a name that can mean nothing.
    pub fn variable(&mut self, name: &'a str, span: Span, called: bool) -> Variable {
        let mut places = self.scope.places(&mut self.outer, &self.top, name, called);
        places.extend(builtins::place(name));
        if places.is_empty() {
            self.unknown(name, span, called);
        }
        Variable {
            name: name.to_owned(),
            called,
            places,
        }
    }

    /// `file.name`, if the receiver is an import.
    pub fn imported(&mut self, member: &'a Member, called: bool) -> Option<Variable> {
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
        Some(Variable {
            name: format!("{alias}.{name}"),
            called,
            places,
        })
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope<'a>> {
        self.outer.iter().chain([&self.scope])
    }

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
            .or_else(|| translation(name))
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

impl<'a> TopLevel<'a> {
    fn places(&self, name: &str) -> impl Iterator<Item = Place> + use<> {
        let slots = [&self.variables, &self.functions].map(|slots| slots.get(name).copied());
        slots.into_iter().flatten().map(Place::Slot)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.keys().chain(self.functions.keys()).copied()
    }
}

impl<'a> Scope<'a> {
    fn slot(&self, name: &str) -> Option<Slot> {
        let mut counters = self.loops.iter().rev().filter_map(|each| each.variable);
        let counter = counters.find(|(counter, _)| *counter == name);
        counter
            .map(|(_, slot)| slot)
            .or_else(|| self.variables.get(name).copied())
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        let counters = self.loops.iter().filter_map(|each| Some(each.variable?.0));
        counters.chain(self.variables.keys().copied())
    }

    /// The script's own places for a name, nearest first.
    fn places(
        &mut self,
        outer: &mut [Self],
        top: &TopLevel,
        name: &'a str,
        called: bool,
    ) -> Places {
        let mut places: Places = self.slot(name).map(Place::Slot).into_iter().collect();
        // A name that `is` defines is never kept, since it must follow later changes.
        let is_live = top.defined.contains(name) && outer.iter().all(|it| it.slot(name).is_none());
        if self.own_name == Some(name) {
            places.push(Place::Own);
        } else if self.captures && !is_live {
            places.extend(self.capture(outer, top, name, called).map(Place::Captured));
        }
        places.extend(top.places(name));
        places
    }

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
        self.function.captures.push(Variable {
            name: name.to_owned(),
            called,
            places,
        });
        Some(index)
    }
}
