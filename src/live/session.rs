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
use crate::syntax::{self, TokenKind};

/// The statements entered so far, and their history.
#[derive(Clone, Default)]
pub struct Session {
    state: SessionState,
    undo_stack: Vec<SessionState>,
    /// The files that `:save` has written, and so may replace.
    saved: BTreeSet<PathBuf>,
}

/// The native script that statements are added to.
pub struct BaseScript<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub inputs: &'a Inputs,
}

/// The answer to one entry.
#[derive(Default)]
pub struct Reply {
    pub prints: Vec<String>,
    pub notes: Vec<String>,
    /// If there are any, the state is as it was.
    pub errors: Vec<String>,
    /// Whether the script has changed, so that its picture is out of date.
    pub changed: bool,
}

#[derive(Clone, Default)]
struct SessionState {
    /// The accepted entries, in the order in which they run.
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
    /// Whether more lines must follow before `text` is entered: it has an open bracket, or ends in
    /// an operator.
    pub fn is_unfinished(text: &str) -> bool {
        let (mut depth, mut last) = (0, "");
        for token in syntax::tokenize(text) {
            match token.kind {
                TokenKind::Word(word) => last = word,
                TokenKind::End => break,
                _ => last = "",
            }
            depth += i32::from(matches!(last, "(" | "[" | "{"));
            depth -= i32::from(matches!(last, ")" | "]" | "}"));
        }
        let is_operator = last.ends_with(|c| "+-*/%^&|=<>".contains(c));
        !text.trim_start().starts_with(':') && (depth > 0 || (depth == 0 && is_operator))
    }

    /// The state as a script: `base`, and then the accepted entries.
    pub fn text(&self, base: &str) -> String {
        joined(base, &self.state.entries)
    }

    /// Takes one entry, which is either statements or a command that starts with `:`.
    pub fn enter(&mut self, base: &BaseScript, entry: &str) -> Reply {
        let entry = entry.trim();
        let Some(command) = entry.strip_prefix(':') else {
            return self.statement(base, entry);
        };
        let (command, rest) = command
            .split_once(char::is_whitespace)
            .unwrap_or((command, ""));
        let done = match (command, rest.trim()) {
            ("help", _) => Ok(Reply::printing(HELP.lines().map(str::to_owned).collect())),
            ("undo", "") => self.undo(),
            ("undo", _) => Err("`:undo` takes nothing after it".into()),
            ("deps", "") => Err("give a name, as in `:deps width`".into()),
            ("deps", name) => self.dependencies(base, name),
            ("save", "") => Err("give a file, as in `:save table.sdf`".into()),
            ("save", file) => self.save(base, Path::new(file.trim_matches('"'))),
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

    fn statement(&mut self, base: &BaseScript, entry: &str) -> Reply {
        let parsed = syntax::parse(entry, SourceId::default());
        if !parsed.errors.is_empty() {
            let errors = parsed
                .errors
                .iter()
                .map(|error| render_in_entry(entry, error));
            return Reply {
                errors: errors.collect(),
                ..Reply::default()
            };
        }
        let before = self.run(base, &[]).outcome;
        let mut only_prints = false;
        match &parsed.statements[..] {
            [] => return Reply::default(),
            // A lone expression is tried inside `print`. If it has a value other than a shape, that
            // is the whole answer. Otherwise it is entered as a statement.
            [only] if let StmtKind::Expr(expr) = &only.kind => {
                only_prints = matches!(&expr.kind, ExprKind::Call(callee, _)
                    if matches!(&callee.kind, ExprKind::Name(name) if name == "print"));
                let asked = format!("print({})", &entry[expr.span.range()]);
                let mut trial = self.run(base, &[asked]);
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
        // A new value for a name replaces a definition of it that was still waiting.
        let name = assigned_name(entry);
        (self.state.waiting).retain(|old| name.is_none() || assigned_name(old) != name);

        // The entry may supply what the waiting ones lack. If not, it is tried alone.
        let mut added = [&self.state.waiting[..], &[entry.to_owned()]].concat();
        let mut trial = self.run(base, &added);
        if added.len() > 1 && trial.unknown_names().is_some() {
            added = vec![entry.to_owned()];
            trial = self.run(base, &added);
        }
        let mut reply = trial.reply(entry, &before);
        if let Some(names) = trial.unknown_names().filter(|_| may_wait) {
            self.state.waiting.push(entry.to_owned());
            reply = Reply::default();
            reply.notes.push(format!("waiting for {names}"));
        } else if !reply.errors.is_empty() || only_prints {
            self.state = previous;
            return reply;
        } else {
            self.state.waiting.retain(|old| !added.contains(old));
            self.state.entries.extend(added);
            self.accept_waiting(base);
            reply.changed = true;
        }
        self.undo_stack.push(previous);
        reply
    }

    /// Accepts the waiting entries that can run by now.
    fn accept_waiting(&mut self, base: &BaseScript) {
        while let Some(ready) = self.state.waiting.iter().position(|entry| {
            let trial = self.run(base, std::slice::from_ref(entry));
            trial.outcome.scene.is_some()
        }) {
            self.state.entries.push(self.state.waiting.remove(ready));
        }
    }

    /// Runs the state with `added` after it, and changes nothing.
    fn run(&self, base: &BaseScript, added: &[String]) -> TrialRun {
        let text = joined(&self.text(base.text), added);
        let last = added.last().map_or(0, |last| last.len() + 1);
        let script = Script::native_at(base.path, &text);
        let length = script.sources().text(SourceId::default()).len();
        TrialRun {
            outcome: script.run(base.inputs),
            entry_start: length.saturating_sub(last) as u32,
            script,
        }
    }

    fn undo(&mut self) -> Result<Reply, String> {
        self.state = self.undo_stack.pop().ok_or("there is nothing to undo")?;
        Ok(Reply {
            changed: true,
            ..Reply::default()
        })
    }

    fn dependencies(&self, base: &BaseScript, name: &str) -> Result<Reply, String> {
        // Names are resolved even in a branch that is not taken, so this finds an unknown one.
        let asked = self.run(base, &[format!("if false {{ {name} }}")]);
        if !syntax::is_name(name) || asked.unknown_names().is_some() {
            return Err(format!("unknown name `{name}`"));
        }
        let reads = self.run(base, &[]).outcome.relations;
        let mut readers: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (reader, names) in &reads {
            for read in names {
                let all = readers.entry(read.clone()).or_default();
                all.insert(reader.clone());
            }
        }
        Ok(Reply::printing(vec![
            format!("{name} depends on: {}", reachable_names(&reads, name)),
            format!("depending on {name}: {}", reachable_names(&readers, name)),
        ]))
    }

    /// Writes the state as a script, with the waiting entries as comments.
    fn save(&mut self, base: &BaseScript, file: &Path) -> Result<Reply, String> {
        let mut text = self.text(base.text);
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
struct TrialRun {
    script: Script,
    outcome: Outcome,
    /// Where the last entry starts in the text.
    entry_start: u32,
}

impl TrialRun {
    /// The unknown names, if nothing else is wrong.
    fn unknown_names(&self) -> Option<String> {
        let errors = self.outcome.diagnostics.iter().filter(|it| it.is_error());
        let names: BTreeSet<_> = errors
            .map(|error| error.message.strip_prefix("unknown name "))
            .collect::<Option<_>>()?;
        (!names.is_empty()).then(|| Vec::from_iter(names).join(", "))
    }

    /// The prints from the first one that differs from those of `before`.
    fn new_prints(&mut self, before: &Outcome) -> Vec<String> {
        let pairs = self.outcome.prints.iter().zip(&before.prints);
        let common = pairs.take_while(|(new, old)| new == old).count();
        self.outcome.prints.split_off(common)
    }

    /// A diagnostic within `entry` is shown against that text alone, as the user typed it. Warnings
    /// about other places are left out, or they would come again with each entry.
    fn reply(&mut self, entry: &str, before: &Outcome) -> Reply {
        let mut reply = Reply::printing(self.new_prints(before));
        for found in &self.outcome.diagnostics {
            let is_typed = found.span.is_some_and(|span| {
                span.source == SourceId::default() && span.start >= self.entry_start && span.end > 0
            });
            let text = match found.span.filter(|_| is_typed) {
                Some(mut span) => {
                    (span.start, span.end) =
                        (span.start - self.entry_start, span.end - self.entry_start);
                    let mut moved = found.clone().at(span);
                    moved.trace.clear();
                    render_in_entry(entry, &moved)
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

fn joined(base: &str, entries: &[String]) -> String {
    let mut text = base.to_owned();
    if !(text.is_empty() || text.ends_with('\n')) {
        text.push('\n');
    }
    text.extend(entries.iter().flat_map(|entry| [entry, "\n"]));
    text
}

fn render_in_entry(entry: &str, diagnostic: &Diagnostic) -> String {
    let mut sources = Sources::default();
    sources.add(Path::new("input"), entry.as_bytes());
    sources.render(diagnostic, false)
}

/// The one name that an entry gives a value or a definition.
fn assigned_name(entry: &str) -> Option<String> {
    let statements = syntax::parse(entry, SourceId::default()).statements;
    match &statements.first().filter(|_| statements.len() == 1)?.kind {
        StmtKind::Assign(name, None, _) | StmtKind::Define(name, _) => Some(name.text.clone()),
        _ => None,
    }
}

/// The names that `links` lead to from `start`, nearest first.
fn reachable_names(links: &BTreeMap<String, BTreeSet<String>>, start: &str) -> String {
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
