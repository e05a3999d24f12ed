//! Checks the tree that `grammar` gives, and rewrites it as a native one.

use std::mem::{replace, take};
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{ARROW, BAR, GRAMMAR};
use crate::diagnostic::{SourceId, Span};
use crate::host::stack::deep;
use crate::syntax::Parsed;
use crate::syntax::ast::{
    Argument, BinaryOp, Block, Expr, ExprKind, Function, Import, Member, Name, Stmt, StmtKind,
};
use crate::syntax::foreign::Translator;
use crate::syntax::foreign::common::{ErrorList, NameMangler, callee, last_place};
use crate::syntax::foreign::nodes::At;

pub const TRANSLATOR: Translator = Translator {
    translate,
    prelude: include_str!("prelude.sdf"),
    showing_hint: "an object shows once it is made, as with `a = Sphere(1);`",
};

const MANGLER: NameMangler = NameMangler {
    prelude: TRANSLATOR.prelude,
    functions: &[],
    variables: &[],
};

/// The notation's own functions, with their parameters. One with none listed takes any number.
const FUNCTIONS: &[(&str, &[&str])] = &[
    ("Vector", &["x", "y", "z"]),
    ("Box", &["x", "y", "z"]),
    ("Cylinder", &["radius", "height"]),
    ("Sphere", &["radius"]),
    ("Group", &[]),
    ("Intersection", &[]),
    ("Difference", &[]),
    ("translate", &["objects", "from", "to"]),
    ("scale", &["objects", "factor"]),
    ("rotate", &["objects", "edge", "degrees"]),
    ("clone", &["object"]),
    ("partway", &["p", "q", "fraction"]),
    ("distance", &["p", "q"]),
    ("angle", &["u", "v"]),
    ("print", &[]),
];
const METHODS: [&str; 4] = ["translate", "scale", "rotate", "clone"];

fn translate(text: &str, source: SourceId, path: &Path) -> Parsed {
    let parsed = GRAMMAR.parse(text, source);
    let extension = path.extension().and_then(|extension| extension.to_str());
    let mut work = Translation {
        extension: extension.unwrap_or("scripty"),
        ..Translation::default()
    };
    work.declare(&parsed.statements);
    let skipped = parsed.skipped_names.iter().map(String::as_str);
    work.skipped_names.extend(skipped);
    // The first pass only finds which variables may hold edges. Its tree and errors are dropped.
    work.block(&parsed.statements);
    (work.faults, work.known) = Default::default();
    let mut statements = work.block(&parsed.statements);
    let ending = last_place(&statements).map(|at| at.call("show_solids", []).into());
    statements.extend(ending);
    let faults = work.faults;
    faults.finish(parsed, statements)
}

#[derive(Default)]
struct Translation<'a> {
    extension: &'a str,
    faults: ErrorList,
    functions: FxHashMap<&'a str, (Span, &'a Function)>,
    imports: FxHashSet<&'a str>,
    globals: FxHashSet<&'a str>,
    /// Names in text that could not be parsed.
    skipped_names: FxHashSet<&'a str>,
    /// The variables that may have a value here. In a function, so may all `globals`.
    known: FxHashSet<&'a str>,
    /// The variables that may hold an edge, which arithmetic must take as its direction.
    edges: FxHashSet<&'a str>,
    /// Whether edges pass into or out of functions.
    edges_cross_calls: bool,
    in_function: bool,
    in_loop: bool,
    depth: usize,
}

impl<'a> Translation<'a> {
    fn declare(&mut self, statements: &'a [Stmt]) {
        assigned(statements, &mut self.globals);
        for statement in statements {
            match &statement.kind {
                StmtKind::Function(name, function) => {
                    let entry = self.functions.entry(&name.text);
                    entry.or_insert((name.span, function));
                }
                StmtKind::Import(import) => _ = self.imports.insert(&import.alias.text),
                _ => {}
            }
        }
    }

    fn block(&mut self, statements: &'a [Stmt]) -> Block {
        self.depth += 1;
        let block = deep(|| statements.iter().map(|it| self.statement(it)).collect());
        self.depth -= 1;
        block
    }

    fn statement(&mut self, statement: &'a Stmt) -> Stmt {
        let at = At(statement.span);
        at.stmt(match &statement.kind {
            StmtKind::Function(..) | StmtKind::Import(_) if self.depth > 1 => {
                let message = "`define` and `import` cannot stand inside a block";
                StmtKind::Expr(self.faults.error(at.0, message, "move it to the top level"))
            }
            StmtKind::Function(name, function) => return self.function(name, function, at),
            StmtKind::Import(Import { path, alias }) => StmtKind::Import(Import {
                path: format!("{path}.{}", self.extension),
                alias: At(alias.span).name(&MANGLER.variable(&alias.text)),
            }),
            StmtKind::Assign(name, _, value) => {
                if self.may_be_edge(value) {
                    self.edges.insert(&name.text);
                }
                let value = self.value(value);
                StmtKind::Assign(self.variable(name), None, value)
            }
            StmtKind::While(condition, body) => {
                let condition = self.plain(condition);
                let is_inner = replace(&mut self.in_loop, true);
                if !is_inner {
                    assigned(body, &mut self.known);
                }
                let body = self.block(body);
                self.in_loop = is_inner;
                StmtKind::While(condition, body)
            }
            StmtKind::Return(Some(value)) => StmtKind::Return(Some(self.passed(value))),
            StmtKind::Expr(expr) => StmtKind::Expr(self.value(expr)),
            _ => StmtKind::Return(None),
        })
    }

    fn function(&mut self, name: &'a Name, function: &'a Function, at: At) -> Stmt {
        if builtin(&name.text).is_some() || self.functions[&*name.text].0 != name.span {
            let message = format!("there is a function `{}` already", name.text);
            self.faults.error(name.span, message, "choose another name");
        }
        let outside = take(&mut self.known);
        self.in_function = true;
        let mut parameters = Vec::new();
        for (name, _) in &function.parameters {
            if self.edges_cross_calls {
                self.edges.insert(&name.text);
            }
            parameters.push(self.variable(name));
        }
        let mut body = self.block(&function.body);
        // Natively, the last expression would be the function's value.
        match body.last_mut().map(|last| &mut last.kind) {
            Some(last @ StmtKind::Return(Some(_))) => {
                if let StmtKind::Return(Some(value)) = replace(last, StmtKind::Break) {
                    *last = StmtKind::Expr(value);
                }
            }
            Some(StmtKind::Expr(_)) => body.push(at.stmt(StmtKind::Return(None))),
            _ => {}
        }
        (self.known, self.in_function) = (outside, false);
        at.define(
            At(name.span).name(&MANGLER.function(&name.text)),
            parameters,
            body,
        )
    }

    /// A name that is given a value.
    fn variable(&mut self, name: &'a Name) -> Name {
        let text = &*name.text;
        if builtin(text).is_some() || self.functions.contains_key(text) {
            let message = format!("`{text}` is a function, so it cannot be a variable");
            self.faults.error(name.span, message, "choose another name");
        }
        self.known.insert(text);
        At(name.span).name(&MANGLER.variable(text))
    }

    fn may_be_edge(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Binary(op, ..) => *op == ARROW,
            ExprKind::Name(name) => self.edges.contains(&**name),
            ExprKind::Call(name, _) => {
                self.edges_cross_calls && builtin(&callee(name).text).is_none()
            }
            ExprKind::Method(member, _) | ExprKind::Field(member) => self.is_import(member),
            _ => false,
        }
    }

    fn is_import(&self, member: &Member) -> bool {
        matches!(&member.receiver.kind, ExprKind::Name(name)
            if self.imports.contains(&**name) && !self.is_known(name))
    }

    fn is_known(&self, name: &str) -> bool {
        self.known.contains(name) || (self.in_function && self.globals.contains(name))
    }

    /// A value that goes into or out of a user's function.
    fn passed(&mut self, expr: &'a Expr) -> Expr {
        self.edges_cross_calls |= self.may_be_edge(expr);
        self.value(expr)
    }

    /// A value, where an edge counts as its direction.
    fn plain(&mut self, expr: &'a Expr) -> Expr {
        let at = At(expr.span);
        match &expr.kind {
            ExprKind::Binary(ARROW, _, ends) => {
                let [from, to] = deep(|| ends.each_ref().map(|end| self.plain(end)));
                at.binary(to, BinaryOp::Subtract, from)
            }
            _ if self.may_be_edge(expr) => at.call("plain", [self.value(expr)]),
            _ => self.value(expr),
        }
    }

    fn value(&mut self, expr: &'a Expr) -> Expr {
        let at = At(expr.span);
        deep(|| match &expr.kind {
            ExprKind::Number(number) => at.number(*number),
            ExprKind::Text(text) => at.text(text),
            ExprKind::Bool(truth) => at.expr(ExprKind::Bool(*truth)),
            ExprKind::Name(name) => self.read(&at.name(name)),
            ExprKind::List(items) => at.list(items.iter().map(|item| self.plain(item))),
            ExprKind::Unary(op, operand) => at.unary(*op, self.plain(operand)),
            ExprKind::Binary(BAR, _, sides) => {
                let (origin, axis) = (self.point(&sides[0], "origin", at), self.axis(&sides[1]));
                at.field(origin, axis)
            }
            ExprKind::Binary(op, span, sides) => {
                let sides = sides.each_ref().map(|side| self.plain(side));
                match *op {
                    ARROW => at.call("edge", sides),
                    _ => at.expr(ExprKind::Binary(*op, *span, Box::new(sides))),
                }
            }
            ExprKind::If(choice) => {
                let (condition, then) = &choice.arms[0];
                let (condition, then) = (self.plain(condition), self.block(then));
                let otherwise = choice.otherwise.as_ref().map(|body| self.block(body));
                at.choice(condition, then, otherwise)
            }
            ExprKind::Call(name, arguments) => self.call(&callee(name), arguments, at),
            ExprKind::Method(member, arguments) => self.method(member, arguments, at),
            ExprKind::Field(member) => self.attribute(member, at),
            _ => at.expr(ExprKind::Error),
        })
    }

    fn read(&mut self, name: &Name) -> Expr {
        let text = &*name.text;
        if self.is_known(text) || self.skipped_names.contains(text) {
            return At(name.span).read(&MANGLER.variable(text));
        }
        let advice = format!("give it a value first: `{text} = …;`");
        let globals = self.in_function.then_some(&self.globals);
        let known = self.known.iter().chain(globals.into_iter().flatten());
        self.faults.unknown("name", name, known.copied(), &advice)
    }

    fn call(&mut self, name: &Name, arguments: &'a [Argument], at: At) -> Expr {
        let values: Vec<_> = arguments.iter().map(|each| &each.value).collect();
        if let Some(parameters) = builtin(&name.text) {
            if !parameters.is_empty() && !self.faults.fits(name, arguments, parameters) {
                return at.expr(ExprKind::Error);
            }
            return self.standard(&name.text, &values, at);
        }
        if let Some((_, function)) = self.functions.get(&*name.text) {
            let parameters = function.parameters.iter().map(|each| &*each.0.text);
            (self.faults).fits(name, arguments, &parameters.collect::<Vec<_>>());
        } else if !self.skipped_names.contains(&*name.text) {
            let known = FUNCTIONS.iter().map(|each| each.0);
            let known = known.chain(self.functions.keys().copied());
            let advice = format!("define it with `define {}(…) {{ … }};`", name.text);
            self.faults.unknown("function", name, known, &advice);
        }
        let values = values.into_iter().map(|value| self.passed(value));
        at.call(&MANGLER.function(&name.text), values)
    }

    fn method(&mut self, member: &'a Member, arguments: &'a [Argument], at: At) -> Expr {
        let Member { receiver, name } = member;
        let values = arguments.iter().map(|each| &each.value);
        let at = At(name.span.to(at.0));
        if self.is_import(member) {
            let values = values.map(|value| self.passed(value));
            return at.method(alias(receiver), &MANGLER.function(&name.text), values);
        }
        match builtin(&name.text).filter(|_| METHODS.contains(&&*name.text)) {
            Some(parameters) if self.faults.fits(name, arguments, &parameters[1..]) => {
                let values: Vec<_> = [receiver].into_iter().chain(values).collect();
                self.standard(&name.text, &values, at)
            }
            Some(_) => at.expr(ExprKind::Error),
            None => {
                let advice = "objects have `translate`, `scale`, `rotate` and `clone`";
                self.faults.unknown("method", name, METHODS, advice)
            }
        }
    }

    /// A call of one of the language's own functions, with the right number of values.
    fn standard(&mut self, name: &str, given: &[&'a Expr], at: At) -> Expr {
        let mut values = Vec::new();
        for (index, value) in given.iter().enumerate() {
            values.push(match (name, index) {
                ("rotate", 1) => self.edge(value),
                _ => self.plain(value),
            });
        }
        match name {
            "Vector" => at.vector(values),
            "Group" | "Intersection" | "Difference" if values.len() != 1 => {
                at.call(name, [at.list(take(&mut values))])
            }
            "translate" => at.call("move", values),
            "scale" => at.call("resize", values),
            "rotate" => at.call("turn", values),
            "angle" => at.binary(at.call(name, values), BinaryOp::Divide, at.degree()),
            _ => at.call(name, values),
        }
    }

    /// The axis of `rotate`, where `a|ox` is the edge from the object's origin along its own x.
    fn edge(&mut self, expr: &'a Expr) -> Expr {
        let ExprKind::Binary(BAR, _, sides) = &expr.kind else {
            return self.value(expr);
        };
        let (at, axis) = (At(expr.span), self.axis(&sides[1]));
        at.call(
            "edge",
            ["origin", axis].map(|end| self.point(&sides[0], end, at)),
        )
    }

    fn attribute(&mut self, member: &'a Member, at: At) -> Expr {
        let Member { receiver, name } = member;
        match &*name.text {
            _ if self.is_import(member) => at.field(alias(receiver), &MANGLER.variable(&name.text)),
            "o" => self.point(receiver, "origin", at),
            "ox" | "oy" | "oz" => self.point(receiver, &name.text[1..], at),
            "x" | "y" | "z" => at.field(self.plain(receiver), &name.text),
            _ => {
                let advice = "objects have `o`, `ox`, `oy` and `oz`, and vectors `x`, `y` and `z`";
                self.faults.unknown("attribute", name, [], advice)
            }
        }
    }

    fn point(&mut self, object: &'a Expr, anchor: &str, at: At) -> Expr {
        at.call("point_of", [self.value(object), at.text(anchor)])
    }

    fn axis(&mut self, after_bar: &Expr) -> &'static str {
        let name = callee(after_bar);
        let axis = ["x", "y", "z"]
            .into_iter()
            .find(|axis| name.text.strip_prefix('o') == Some(axis));
        axis.unwrap_or_else(|| {
            let advice = "`|` is followed by `ox`, `oy` or `oz`; for \"or\", write `||`";
            self.faults.unknown("axis", &name, [], advice);
            "x"
        })
    }
}

fn builtin(name: &str) -> Option<&'static [&'static str]> {
    let found = FUNCTIONS.iter().find(|(known, _)| *known == name);
    found.map(|(_, parameters)| *parameters)
}

fn alias(receiver: &Expr) -> Expr {
    At(receiver.span).read(&MANGLER.variable(&callee(receiver).text))
}

/// Adds the names that statements assign, outside functions.
fn assigned<'a>(statements: &'a [Stmt], names: &mut FxHashSet<&'a str>) {
    for statement in statements {
        match &statement.kind {
            StmtKind::Assign(name, ..) => _ = names.insert(&name.text),
            StmtKind::While(_, body) => deep(|| assigned(body, names)),
            StmtKind::Expr(expr) if let ExprKind::If(choice) = &expr.kind => {
                choice
                    .blocks()
                    .for_each(|body| deep(|| assigned(body, names)));
            }
            _ => {}
        }
    }
}
