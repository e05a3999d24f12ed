//! Statements that are typed against a script, for `marcha repl` and the window's console.
//!
//! The state is text: the script, then the statements that were accepted. Each entry runs all of
//! it again, so one that fails changes nothing, and what is saved is what was seen.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, SourceId, Sources, closest};
use crate::eval::{Inputs, Outcome, Script};
use crate::output::Destination;
use crate::syntax::ast::{ExprKind, StmtKind};
use crate::syntax::{self, Kind};

#[derive(Clone, Default)]
pub struct Session {
    state: State,
    earlier: Vec<State>,
    /// The files that `:save` has written, and so may replace.
    saved: BTreeSet<PathBuf>,
}

/// The native script that statements are added to.
pub struct Ground<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub inputs: &'a Inputs,
}

#[derive(Default)]
pub struct Reply {
    pub prints: Vec<String>,
    pub notes: Vec<String>,
    /// If there are any, the state is as it was.
    pub errors: Vec<String>,
    pub changed: bool,
}

#[derive(Clone, Default)]
struct State {
    entries: Vec<String>,
    /// Definitions and actions that name something which does not exist yet.
    waiting: Vec<String>,
}

const COMMANDS: [&str; 4] = ["deps", "help", "save", "undo"];
const HELP: &str = "\
name is expression      keep a relation
when condition { … }    act each time the condition turns true
expression              print its value, or show its shape
:deps NAME              what it depends on, and what depends on it
:undo                   take back the last change
:save FILE              write the state as a script";

impl Session {
    /// Whether more lines must follow before `text` is entered.
    pub fn is_unfinished(text: &str) -> bool {
        let (mut depth, mut last) = (0, "");
        for token in syntax::tokenize(text) {
            match token.kind {
                Kind::Word(word) => last = word,
                Kind::End => break,
                _ => last = "",
            }
            depth += i32::from(matches!(last, "(" | "[" | "{"));
            depth -= i32::from(matches!(last, ")" | "]" | "}"));
        }
        let is_operator = last.ends_with(|c| "+-*/%^&|=<>".contains(c));
        !text.trim_start().starts_with(':') && (depth > 0 || (depth == 0 && is_operator))
    }

    /// The state as a script.
    pub fn text(&self, ground: &str) -> String {
        joined(ground, &self.state.entries)
    }

    pub fn enter(&mut self, ground: &Ground, entry: &str) -> Reply {
        let entry = entry.trim();
        let Some(command) = entry.strip_prefix(':') else {
            return self.statement(ground, entry);
        };
        let (command, rest) = command
            .split_once(char::is_whitespace)
            .unwrap_or((command, ""));
        let done = match (command, rest.trim()) {
            ("help", _) => Ok(Reply::printing(HELP.lines().map(str::to_owned).collect())),
            ("undo", "") => self.undo(),
            ("undo", _) => Err("`:undo` takes nothing after it".into()),
            ("deps", "") => Err("give a name, as in `:deps width`".into()),
            ("deps", name) => self.dependencies(ground, name),
            ("save", "") => Err("give a file, as in `:save table.sdf`".into()),
            ("save", file) => self.save(ground, Path::new(file.trim_matches('"'))),
            _ => Err(match closest(command, COMMANDS) {
                Some(meant) => format!("unknown command `:{command}`; did you mean `:{meant}`?"),
                None => format!("unknown command `:{command}`; `:help` lists them"),
            }),
        };
        done.unwrap_or_else(|message| Reply {
            errors: vec![format!("error: {message}")],
            ..Reply::default()
        })
    }

    fn statement(&mut self, ground: &Ground, entry: &str) -> Reply {
        let parsed = syntax::parse(entry, SourceId::default());
        if !parsed.errors.is_empty() {
            let errors = parsed.errors.iter().map(|error| rendered(entry, error));
            return Reply {
                errors: errors.collect(),
                ..Reply::default()
            };
        }
        let before = self.run(ground, &[]).outcome;
        let mut only_prints = false;
        match &parsed.statements[..] {
            [] => return Reply::default(),
            [only] if let StmtKind::Expr(expr) = &only.kind => {
                only_prints = matches!(&expr.kind, ExprKind::Call(callee, _)
                    if matches!(&callee.kind, ExprKind::Name(name) if name == "print"));
                let asked = format!("print({})", &entry[expr.span.range()]);
                let mut trial = self.run(ground, &[asked]);
                let prints = trial.new_prints(&before);
                let is_value = |last: &String| last != "nothing" && !last.contains("<shape>");
                if trial.outcome.scene.is_some() && prints.last().is_some_and(is_value) {
                    return Reply::printing(prints);
                }
            }
            _ => {}
        }
        let may_wait = (parsed.statements.iter())
            .all(|each| matches!(each.kind, StmtKind::Define(..) | StmtKind::When(..)));
        let previous = self.state.clone();
        let name = assigned(entry);
        (self.state.waiting).retain(|old| name.is_none() || assigned(old) != name);

        let mut added = [&self.state.waiting[..], &[entry.to_owned()]].concat();
        let mut trial = self.run(ground, &added);
        if added.len() > 1 && trial.missing().is_some() {
            added = vec![entry.to_owned()];
            trial = self.run(ground, &added);
        }
        let mut reply = trial.reply(entry, &before);
        if let Some(names) = trial.missing().filter(|_| may_wait) {
            self.state.waiting.push(entry.to_owned());
            reply = Reply::default();
            reply.notes.push(format!("waiting for {names}"));
        } else if !reply.errors.is_empty() || only_prints {
            self.state = previous;
            return reply;
        } else {
            self.state.waiting.retain(|old| !added.contains(old));
            self.state.entries.extend(added);
            self.release(ground);
            reply.changed = true;
        }
        self.earlier.push(previous);
        reply
    }

    /// Accepts the waiting entries that can run by now.
    fn release(&mut self, ground: &Ground) {
        while let Some(ready) = self.state.waiting.iter().position(|entry| {
            let trial = self.run(ground, std::slice::from_ref(entry));
            trial.outcome.scene.is_some()
        }) {
            self.state.entries.push(self.state.waiting.remove(ready));
        }
    }

    fn run(&self, ground: &Ground, added: &[String]) -> Trial {
        let text = joined(&self.text(ground.text), added);
        let last = added.last().map_or(0, |last| last.len() + 1);
        let script = Script::native_at(ground.path, &text);
        let length = script.sources().text(SourceId::default()).len();
        Trial {
            outcome: script.run(ground.inputs),
            entry_at: length.saturating_sub(last) as u32,
            script,
        }
    }

    fn undo(&mut self) -> Result<Reply, String> {
        self.state = self.earlier.pop().ok_or("there is nothing to undo")?;
        Ok(Reply {
            changed: true,
            ..Reply::default()
        })
    }

    fn dependencies(&self, ground: &Ground, name: &str) -> Result<Reply, String> {
        let asked = self.run(ground, &[format!("if false {{ {name} }}")]);
        if !syntax::is_name(name) || asked.missing().is_some() {
            return Err(format!("unknown name `{name}`"));
        }
        let reads = self.run(ground, &[]).outcome.relations;
        let mut readers: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (reader, names) in &reads {
            for read in names {
                let all = readers.entry(read.clone()).or_default();
                all.insert(reader.clone());
            }
        }
        Ok(Reply::printing(vec![
            format!("{name} depends on: {}", reached(&reads, name)),
            format!("depending on {name}: {}", reached(&readers, name)),
        ]))
    }

    fn save(&mut self, ground: &Ground, file: &Path) -> Result<Reply, String> {
        let mut text = self.text(ground.text);
        for line in self.state.waiting.iter().flat_map(|entry| entry.lines()) {
            text += &format!("# {line}\n");
        }
        let path = match file.extension() {
            None => file.with_extension("sdf"),
            Some(_) => file.to_owned(),
        };
        Destination::for_script(&path, self.saved.contains(&path))
            .and_then(|place| place.write(|out| out.write_all(text.as_bytes())))
            .map_err(|error| error.to_string())?;
        let mut reply = Reply::default();
        reply.notes.push(format!("Wrote {}", path.display()));
        if (Script::load(&path).files().iter()).any(|(_, bytes)| bytes.is_none()) {
            let note = "its imports and fonts are not in that folder; copy them there";
            reply.notes.push(note.into());
        }
        self.saved.insert(path);
        Ok(reply)
    }
}

impl Reply {
    fn printing(prints: Vec<String>) -> Self {
        Self {
            prints,
            ..Self::default()
        }
    }
}

/// A run of the state with entries added.
struct Trial {
    script: Script,
    outcome: Outcome,
    /// Where the last entry starts in the text.
    entry_at: u32,
}

impl Trial {
    /// The unknown names, if nothing else is wrong.
    fn missing(&self) -> Option<String> {
        let errors = self.outcome.diagnostics.iter().filter(|it| it.is_error());
        let names: BTreeSet<_> = errors
            .map(|error| error.message.strip_prefix("unknown name "))
            .collect::<Option<_>>()?;
        (!names.is_empty()).then(|| Vec::from_iter(names).join(", "))
    }

    fn new_prints(&mut self, before: &Outcome) -> Vec<String> {
        let pairs = self.outcome.prints.iter().zip(&before.prints);
        let common = pairs.take_while(|(new, old)| new == old).count();
        self.outcome.prints.split_off(common)
    }

    fn reply(&mut self, entry: &str, before: &Outcome) -> Reply {
        let mut reply = Reply::printing(self.new_prints(before));
        for found in &self.outcome.diagnostics {
            let is_typed = found.span.is_some_and(|span| {
                span.source == SourceId::default() && span.start >= self.entry_at && span.end > 0
            });
            let text = match found.span.filter(|_| is_typed) {
                Some(mut span) => {
                    (span.start, span.end) = (span.start - self.entry_at, span.end - self.entry_at);
                    let mut moved = found.clone().at(span);
                    moved.trace.clear();
                    rendered(entry, &moved)
                }
                None => self.script.sources().render(found, false),
            };
            if found.is_error() {
                reply.errors.push(text);
            } else if is_typed {
                reply.notes.push(text);
            }
        }
        reply
    }
}

fn joined(ground: &str, entries: &[String]) -> String {
    let mut text = ground.to_owned();
    if !(text.is_empty() || text.ends_with('\n')) {
        text.push('\n');
    }
    text.extend(entries.iter().flat_map(|entry| [entry, "\n"]));
    text
}

fn rendered(entry: &str, diagnostic: &Diagnostic) -> String {
    let mut sources = Sources::default();
    sources.add(Path::new("input"), entry.as_bytes());
    sources.render(diagnostic, false)
}

/// The one name that an entry gives a value or a definition.
fn assigned(entry: &str) -> Option<String> {
    let statements = syntax::parse(entry, SourceId::default()).statements;
    match &statements.first().filter(|_| statements.len() == 1)?.kind {
        StmtKind::Assign(name, None, _) | StmtKind::Define(name, _) => Some(name.text.clone()),
        _ => None,
    }
}

/// The names that `links` lead to from `start`, nearest first.
fn reached(links: &BTreeMap<String, BTreeSet<String>>, start: &str) -> String {
    let (mut found, mut seen) = (vec![start], BTreeSet::from([start]));
    let mut next = 0;
    while let Some(&name) = found.get(next) {
        let linked = links.get(name).into_iter().flatten().map(String::as_str);
        found.extend(linked.filter(|name| seen.insert(name)));
        next += 1;
    }
    match found[1..].join(", ") {
        names if names.is_empty() => "nothing".into(),
        names => names,
    }
}
