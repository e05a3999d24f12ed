//! The syntax tree as a native script, which parses to the same tree.

use std::f64::consts::PI;

use super::ast::{Argument, BinaryOp, Expr, ExprKind, Function, If, Stmt, StmtKind};
use super::native::OPERATORS;
use super::operators::Grouping;
use crate::host::stack::deep;

pub fn print(statements: &[Stmt]) -> String {
    let mut printer = Printer::default();
    printer.statements(statements);
    printer.text
}

/// Deeper blocks are indented no further, so that nesting does not give quadratic text.
const DEEPEST_INDENT: usize = 20;
/// The level of what needs no brackets before `.`, `(` or `[`.
const ATOM: u8 = u8::MAX;

#[derive(Default)]
struct Printer {
    text: String,
    depth: usize,
}

impl Printer {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn indent(&mut self) -> &mut Self {
        self.put(&"    ".repeat(self.depth.min(DEEPEST_INDENT)))
    }

    fn statements(&mut self, statements: &[Stmt]) {
        let mut earlier = None;
        for statement in statements {
            let (has_block, is_function) = match &statement.kind {
                StmtKind::Function(_, function) => (only(&function.body).is_none(), true),
                StmtKind::While(..) | StmtKind::For(..) | StmtKind::When(..) => (true, false),
                _ => (false, false),
            };
            let stands_apart = |(block, function)| block || has_block || function != is_function;
            if self.depth == 0 && earlier.is_some_and(stands_apart) {
                self.put("\n");
            }
            earlier = Some((has_block, is_function));
            deep(|| _ = self.indent().statement(statement).put("\n"));
        }
    }

    fn block(&mut self, statements: &[Stmt]) -> &mut Self {
        self.put(" {\n").depth += 1;
        self.statements(statements);
        self.depth -= 1;
        self.indent().put("}")
    }

    fn statement(&mut self, statement: &Stmt) -> &mut Self {
        match &statement.kind {
            StmtKind::Expr(expr) => match &expr.kind {
                ExprKind::If(choice) => self.choice(choice, false),
                _ => self.expr(expr),
            },
            StmtKind::Assign(name, op, value) => {
                let op = op.map_or("", BinaryOp::symbol);
                self.put(&format!("{} {op}= ", name.text)).expr(value)
            }
            StmtKind::Define(name, value) => self.put(&name.text).put(" is ").expr(value),
            StmtKind::When(condition, body) => self.put("when ").head(condition).block(body),
            StmtKind::While(condition, body) => self.put("while ").head(condition).block(body),
            StmtKind::For(name, items, body) => {
                let opening = format!("for {} in ", name.text);
                self.put(&opening).head(items).block(body)
            }
            StmtKind::Function(name, function) => {
                self.put("fn ").put(&name.text).function(function)
            }
            StmtKind::Break => self.put("break"),
            StmtKind::Continue => self.put("continue"),
            StmtKind::Return(None) => self.put("return"),
            StmtKind::Return(Some(value)) => self.put("return ").expr(value),
            StmtKind::Import(import) => {
                self.put("import ").string(&import.path);
                self.put(" as ").put(&import.alias.text)
            }
            StmtKind::Param(param) => {
                self.put("param ").put(&param.name.text);
                self.put(" = ").expr(&param.default);
                for (word, part) in [(" in ", &param.range), (" step ", &param.step)] {
                    if let Some(part) = part {
                        self.put(word).expr(part);
                    }
                }
                self
            }
            StmtKind::Property(property) => {
                self.put("property ").put(&property.name.text);
                if let Some(kind) = property.kind {
                    self.put(": ").put(kind.word());
                }
                match (&property.default.kind, property.kind) {
                    // Digits alone would make it an integer.
                    (ExprKind::Number(_) | ExprKind::Unary(..), None) => {
                        self.put(" = (").expr(&property.default).put(")")
                    }
                    _ => self.put(" = ").expr(&property.default),
                }
            }
        }
    }

    fn function(&mut self, function: &Function) -> &mut Self {
        self.put("(");
        for (index, (name, default)) in function.parameters.iter().enumerate() {
            self.put(if index > 0 { ", " } else { "" }).put(&name.text);
            if let Some(default) = default {
                self.put(" = ").expr(default);
            }
        }
        match only(&function.body) {
            Some(value) => self.put(") => ").expr(value),
            None => self.put(")").block(&function.body),
        }
    }

    /// With `inline`, a branch of one expression stays on the line.
    fn choice(&mut self, choice: &If, inline: bool) -> &mut Self {
        let arms = choice.arms.iter().map(|(test, body)| (Some(test), body));
        let otherwise = choice.otherwise.iter().map(|body| (None, body));
        for (index, (test, body)) in arms.chain(otherwise).enumerate() {
            self.put(if index > 0 { " else" } else { "" });
            if let Some(test) = test {
                self.put(if index > 0 { " if " } else { "if " }).head(test);
            }
            match only(body).filter(|_| inline) {
                Some(value) => self.put(" { ").expr(value).put(" }"),
                None => self.block(body),
            };
        }
        self
    }

    /// The expression before a block. An `if` or a function there gets brackets.
    fn head(&mut self, expr: &Expr) -> &mut Self {
        self.operand(expr, 1)
    }

    /// An expression, in brackets if it binds less tightly than the level `lowest`.
    fn operand(&mut self, expr: &Expr, lowest: u8) -> &mut Self {
        match level(expr) < lowest {
            true => self.put("(").expr(expr).put(")"),
            false => self.expr(expr),
        }
    }

    fn expr(&mut self, expr: &Expr) -> &mut Self {
        deep(|| _ = self.expr_at_depth(expr));
        self
    }

    fn expr_at_depth(&mut self, expr: &Expr) -> &mut Self {
        match &expr.kind {
            ExprKind::Number(number) => self.put(&numeral(*number)),
            ExprKind::Bool(truth) => self.put(&truth.to_string()),
            ExprKind::Text(text) => self.string(text),
            ExprKind::Name(name) => self.put(name),
            ExprKind::Vector(items) => self.put("(").items(items).put(")"),
            ExprKind::List(items) => self.put("[").items(items).put("]"),
            ExprKind::Unary(op, operand) => self.put(op.symbol()).operand(operand, level(expr) + 1),
            ExprKind::Binary(op, _, sides) => {
                let (level, grouping) = binding(*op);
                self.operand(&sides[0], level + u8::from(grouping != Grouping::Left));
                let tight = matches!(op, BinaryOp::Power | BinaryOp::Range);
                let gap = if tight { "" } else { " " };
                self.put(gap).put(op.symbol()).put(gap);
                self.operand(&sides[1], level + u8::from(grouping != Grouping::Right))
            }
            ExprKind::Call(callee, arguments) => match callee.kind {
                ExprKind::Field(_) => self.put("(").expr(callee).put(")").arguments(arguments),
                _ => self.operand(callee, ATOM).arguments(arguments),
            },
            ExprKind::Method(member, arguments) => {
                self.operand(&member.receiver, ATOM).put(".");
                self.put(&member.name.text).arguments(arguments)
            }
            ExprKind::Field(member) => {
                self.operand(&member.receiver, ATOM).put(".");
                self.put(&member.name.text)
            }
            ExprKind::Index(sides) => {
                self.operand(&sides[0], ATOM);
                self.put("[").expr(&sides[1]).put("]")
            }
            ExprKind::If(choice) => self.choice(choice, true),
            ExprKind::Function(function) => self.put("fn").function(function),
            ExprKind::Error => self.put("()"),
        }
    }

    fn items(&mut self, items: &[Expr]) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            self.put(if index > 0 { ", " } else { "" }).expr(item);
        }
        self
    }

    fn arguments(&mut self, arguments: &[Argument]) -> &mut Self {
        self.put("(");
        for (index, Argument { name, value }) in arguments.iter().enumerate() {
            self.put(if index > 0 { ", " } else { "" });
            if let Some(name) = name {
                self.put(&name.text).put(": ");
            }
            self.expr(value);
        }
        self.put(")")
    }

    fn string(&mut self, text: &str) -> &mut Self {
        let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
        let escaped = escaped.replace('\n', "\\n").replace('\t', "\\t");
        self.put("\"").put(&escaped).put("\"")
    }
}

/// The expression that a block consists of, unless that is an `if` of statements.
fn only(block: &[Stmt]) -> Option<&Expr> {
    let [statement] = block else {
        return None;
    };
    let StmtKind::Expr(expr) = &statement.kind else {
        return None;
    };
    match &expr.kind {
        ExprKind::If(choice) if choice.otherwise.is_none() || choice.arms.len() > 1 => None,
        _ => Some(expr),
    }
}

fn binding(op: BinaryOp) -> (u8, Grouping) {
    let infix = OPERATORS.infix.iter().find(|infix| infix.op == op);
    infix.map_or((0, Grouping::Never), |infix| (infix.level, infix.grouping))
}

/// How tightly an expression binds, on the scale of the native operators.
fn level(expr: &Expr) -> u8 {
    let prefix = OPERATORS.prefix[0].2;
    match &expr.kind {
        ExprKind::Binary(op, ..) => binding(*op).0,
        ExprKind::Unary(..) => prefix,
        ExprKind::Number(number) if number.is_sign_negative() => prefix,
        ExprKind::Number(_) => ATOM - 1,
        ExprKind::If(_) | ExprKind::Function(_) => 0,
        _ => ATOM,
    }
}

/// A number that is exactly a whole count of degrees, up to two turns, is written with `deg`.
fn numeral(number: f64) -> String {
    let degrees = (number / (PI / 180.0)).round();
    match number.abs() {
        0.0 => "0".into(),
        _ if degrees.abs() <= 720.0 && degrees * (PI / 180.0) == number => format!("{degrees}deg"),
        1e-7..1e21 => number.to_string(),
        _ => format!("{number:e}"),
    }
}
