//! Checks the tree that `grammar` gives, and rewrites it as a native one.

use std::collections::BTreeMap;
use std::mem::replace;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::grammar::{self, CALL, GRAMMAR, XOR};
use crate::diagnostic::{Diagnostic, SourceId, Span, did_you_mean, limits};
use crate::host::stack::deep;
use crate::syntax::Parsed;
use crate::syntax::ast::{
    Argument, BinaryOp, Block, Expr, ExprKind, Member, Name, Stmt, StmtKind, UnaryOp,
};
use crate::syntax::foreign::Translator;
use crate::syntax::foreign::common::{ErrorList, NameMangler, callee, last_place};
use crate::syntax::foreign::nodes::At;

pub const TRANSLATOR: Translator = Translator {
    translate,
    prelude: include_str!("prelude.sdf"),
    showing_hint: "`paint();` shows the solids",
};

const MANGLER: NameMangler = NameMangler {
    prelude: TRANSLATOR.prelude,
    functions: &["print", "picture_size"],
    variables: &["painting"],
};

const FUNCTIONS: &[(&str, &[&str])] = &[
    ("BOX", &["x", "y", "z"]),
    ("CUBE", &["size"]),
    ("SPHERE", &["radius"]),
    ("CYLINDER", &["radius", "height"]),
    ("CONE", &["radius", "height"]),
    ("TORUS", &["major", "minor"]),
    ("TETRAHEDRON", &["edge"]),
    ("PYRAMID", &["base", "height"]),
    ("UNION", &["a", "b"]),
    ("INTERSECTION", &["a", "b"]),
    ("DIFFERENCE", &["a", "b"]),
    ("init", &["width", "height"]),
    ("paint", &[]),
    ("println", &[]),
];
/// Each with the function of the prelude that it becomes.
const METHODS: [(&str, &str); 3] = [
    ("translate", "move"),
    ("rotate", "turn"),
    ("scale", "resize"),
];

/// Whether this word before a bracket is a sign of the notation.
pub fn is_own_word(word: &str) -> bool {
    word == "for" || FUNCTIONS.iter().any(|(name, _)| *name == word)
}

fn translate(text: &str, source: SourceId, _: &Path) -> Parsed {
    let parsed = GRAMMAR.parse(text, source);
    let mut work = Translation::default();
    let skipped = parsed.skipped_names.iter().map(String::as_str);
    work.procedures.extend(skipped.clone());
    work.declared.extend(skipped);
    work.survey(&parsed.statements, false);
    let mut body = Vec::new();
    for statement in &parsed.statements {
        work.statement(statement, &mut body);
        body.append(&mut work.inner_procedures);
    }
    if let Some(at) = last_place(&body).filter(|_| work.paints) {
        body.push(at.call("show_painting", []).into());
    }
    let start = |(name, &span): (&&str, &Span)| {
        let (at, zero) = (At(span), At(span).number(0.0));
        let value = match work.shared.contains(name) {
            true => at.call("object", [zero]),
            false => zero,
        };
        at.assign(&MANGLER.variable(name), value)
    };
    let statements = work.zeroed.iter().map(start).chain(body).collect();
    let faults = work.faults;
    faults.finish(parsed, statements)
}

#[derive(Default)]
struct Translation<'a> {
    faults: ErrorList,
    procedures: FxHashSet<&'a str>,
    /// The variables that are assigned anywhere.
    assigned: FxHashSet<&'a str>,
    /// Those that a procedure assigns, which become objects.
    shared: FxHashSet<&'a str>,
    /// The variables that are assigned in the text so far.
    declared: FxHashSet<&'a str>,
    /// Those that are assigned outside any block, and so surely have a value by now.
    certain: FxHashSet<&'a str>,
    /// The variables that are set to 0 before the program starts.
    zeroed: BTreeMap<&'a str, Span>,
    /// The procedures in the present statement, which move to the top level.
    inner_procedures: Block,
    in_procedure: bool,
    depth: usize,
    paints: bool,
}

impl<'a> Translation<'a> {
    /// Finds all procedures and assignments, ahead of the translation.
    fn survey(&mut self, statements: &'a [Stmt], in_procedure: bool) {
        for statement in statements {
            deep(|| match &statement.kind {
                StmtKind::Assign(name, op, _) => {
                    if op.is_none() {
                        self.assigned.insert(&name.text);
                    }
                    if in_procedure {
                        self.shared.insert(&name.text);
                        self.zeroed.insert(&name.text, name.span);
                    }
                }
                StmtKind::Function(name, function) => {
                    self.procedures.insert(&name.text);
                    self.survey(&function.body, true);
                }
                StmtKind::While(_, body) => self.survey(body, in_procedure),
                StmtKind::Expr(expr) if let ExprKind::If(choice) = &expr.kind => {
                    for body in choice.blocks() {
                        self.survey(body, in_procedure);
                    }
                }
                _ => {}
            });
        }
    }

    fn block(&mut self, statements: &'a [Stmt]) -> Block {
        let mut block = Vec::new();
        self.depth += 1;
        deep(|| {
            statements
                .iter()
                .for_each(|it| self.statement(it, &mut block))
        });
        self.depth -= 1;
        block
    }

    fn statement(&mut self, statement: &'a Stmt, block: &mut Block) {
        let at = At(statement.span);
        let made = match &statement.kind {
            StmtKind::Expr(expr) if let Some(inner) = grammar::sequence(expr) => {
                return deep(|| inner.iter().for_each(|each| self.statement(each, block)));
            }
            StmtKind::Function(name, function) => {
                let outside = replace(&mut self.in_procedure, true);
                let body = self.block(&function.body);
                self.in_procedure = outside;
                let name = At(name.span).name(&MANGLER.function(&name.text));
                return self
                    .inner_procedures
                    .push(at.define(name, Vec::new(), body));
            }
            StmtKind::Assign(name, op, value) => self.assignment(name, *op, value, at),
            StmtKind::While(condition, body) => {
                at.stmt(StmtKind::While(self.condition(condition), self.block(body)))
            }
            StmtKind::Expr(expr) => self.value(expr).into(),
            _ => at.stmt(StmtKind::Break),
        };
        block.push(made);
    }

    fn assignment(
        &mut self,
        name: &'a Name,
        op: Option<BinaryOp>,
        value: &'a Expr,
        at: At,
    ) -> Stmt {
        let old = op.map(|op| (self.read(&name.text, name.span), op));
        let mut value = self.value(value);
        self.declared.insert(&name.text);
        if self.depth == 0 {
            self.certain.insert(&name.text);
        }
        let spelled = MANGLER.variable(&name.text);
        if !self.shared.contains(&*name.text) {
            return at.stmt(StmtKind::Assign(At(name.span).name(&spelled), op, value));
        }
        if let Some((old, op)) = old {
            value = at.binary(old, op, value);
        }
        at.call("hold", [at.read(&spelled), value]).into()
    }

    fn read(&mut self, name: &'a str, span: Span) -> Expr {
        let is_elsewhere =
            self.assigned.contains(name) && (self.in_procedure || self.shared.contains(name));
        if !is_elsewhere
            && self.declared.insert(name)
            && self.faults.0.len() < limits::DIAGNOSTICS.max / 2
        {
            let others = self.assigned.iter().copied().filter(|other| *other != name);
            let hint = did_you_mean(name, others);
            let hint = hint.unwrap_or_else(|| format!("give it a value first: `{name} = 0;`"));
            let warning = Diagnostic::warning(format!("`{name}` is undeclared, so it reads as 0"));
            self.faults.add(warning.at(span).hint(hint));
        }
        if self.in_procedure || !self.certain.contains(name) {
            self.zeroed.entry(name).or_insert(span);
        }
        let variable = At(span).read(&MANGLER.variable(name));
        match self.shared.contains(name) {
            true => At(span).call("held", [variable]),
            false => variable,
        }
    }

    /// An expression as a native boolean.
    fn condition(&mut self, expr: &'a Expr) -> Expr {
        let at = At(expr.span);
        deep(|| match &expr.kind {
            ExprKind::Bool(truth) => at.expr(ExprKind::Bool(*truth)),
            ExprKind::Unary(UnaryOp::Not, operand) => {
                at.unary(UnaryOp::Not, self.condition(operand))
            }
            ExprKind::Binary(op, span, sides) if is_truth(expr) => {
                let sides = sides.each_ref().map(|side| match *op {
                    BinaryOp::And | BinaryOp::Or | XOR => self.condition(side),
                    _ => self.value(side),
                });
                let op = if *op == XOR { BinaryOp::NotEqual } else { *op };
                at.expr(ExprKind::Binary(op, *span, Box::new(sides)))
            }
            _ => at.binary(self.value(expr), BinaryOp::NotEqual, at.number(0.0)),
        })
    }

    /// An expression as a native value, where a boolean becomes 0 or 1.
    fn value(&mut self, expr: &'a Expr) -> Expr {
        let at = At(expr.span);
        deep(|| match &expr.kind {
            _ if is_truth(expr) => at.call("number", [self.condition(expr)]),
            ExprKind::Number(number) => at.number(*number),
            ExprKind::Text(text) => at.text(text),
            ExprKind::Name(name) => self.read(name, expr.span),
            ExprKind::Unary(op, operand) => at.unary(*op, self.value(operand)),
            ExprKind::Binary(op, span, sides) => {
                let sides = sides.each_ref().map(|side| self.value(side));
                match op {
                    BinaryOp::Remainder => At(*span).call("remainder", sides),
                    _ => at.expr(ExprKind::Binary(*op, *span, Box::new(sides))),
                }
            }
            ExprKind::If(choice) => {
                let (condition, then) = &choice.arms[0];
                let (condition, then) = (self.condition(condition), self.block(then));
                let otherwise = choice.otherwise.as_ref().map(|body| self.block(body));
                at.choice(condition, then, otherwise)
            }
            ExprKind::Call(name, arguments) => self.call(&callee(name), arguments, at),
            ExprKind::Method(member, arguments) => self.method(member, arguments, at),
            ExprKind::Field(member) => self.method(member, &[], at),
            _ => at.expr(ExprKind::Error),
        })
    }

    fn call(&mut self, name: &Name, arguments: &'a [Argument], at: At) -> Expr {
        if name.text == CALL {
            let name = callee(&arguments[0].value);
            if !self.procedures.contains(&*name.text) {
                let advice = format!("define it with `procedure {} {{ … }}`", name.text);
                let known = self.procedures.iter().copied();
                return self.faults.unknown("procedure", &name, known, &advice);
            }
            return at.call(&MANGLER.function(&name.text), []);
        }
        let Some((known, parameters)) = FUNCTIONS.iter().find(|each| each.0 == name.text) else {
            let known = FUNCTIONS.iter().map(|each| each.0);
            let advice = "a procedure is called as `call name;`";
            return self.faults.unknown("function", name, known, advice);
        };
        let values: Vec<_> = arguments.iter().map(|it| self.value(&it.value)).collect();
        self.paints |= *known == "paint";
        match (*known, values.len()) {
            ("println", _) => at.call("print", values),
            ("CUBE", 3) => at.call("BOX", values),
            ("UNION" | "INTERSECTION" | "DIFFERENCE", 2..) => at.call(known, [at.list(values)]),
            _ if !self.faults.fits(name, arguments, parameters) => at.expr(ExprKind::Error),
            ("init", _) => at.call("picture_size", values),
            _ => at.call(known, values),
        }
    }

    fn method(&mut self, member: &'a Member, arguments: &'a [Argument], at: At) -> Expr {
        let Member { receiver, name } = member;
        let Some((_, helper)) = METHODS.iter().find(|each| each.0 == name.text) else {
            let advice = "solids have `translate`, `rotate` and `scale`";
            return (self.faults).unknown("method", name, METHODS.map(|each| each.0), advice);
        };
        self.faults.fits(name, arguments, &["x", "y", "z"]);
        let values = [receiver]
            .into_iter()
            .chain(arguments.iter().map(|it| &it.value));
        At(name.span.to(at.0)).call(helper, values.map(|value| self.value(value)))
    }
}

/// Whether an expression is a native boolean.
fn is_truth(expr: &Expr) -> bool {
    use BinaryOp::{Add, Divide, Multiply, Power, Remainder, Subtract};
    match expr.kind {
        ExprKind::Bool(_) | ExprKind::Unary(UnaryOp::Not, _) => true,
        ExprKind::Binary(op, ..) => {
            !matches!(op, Add | Subtract | Multiply | Divide | Remainder | Power)
        }
        _ => false,
    }
}
