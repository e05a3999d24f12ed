//! The syntax tree as indented text.

use super::ast::{Argument, Expr, ExprKind, Function, Stmt, StmtKind};
use crate::host::stack::deep;

/// One node a line, with its children indented below it.
pub fn dump(statements: &[Stmt]) -> String {
    let mut tree = Dumper::default();
    tree.statements(statements);
    tree.text
}

/// Deeper nodes state their depth, so that a long chain does not give quadratic text.
const DEEPEST_INDENT: usize = 40;

#[derive(Default)]
struct Dumper {
    text: String,
    depth: usize,
}

impl Dumper {
    fn node(&mut self, label: &str, children: impl FnOnce(&mut Self)) {
        self.text += &"  ".repeat(self.depth.min(DEEPEST_INDENT));
        if self.depth > DEEPEST_INDENT {
            self.text += &format!("[{}] ", self.depth);
        }
        self.text += label;
        self.text.push('\n');
        self.depth += 1;
        deep(|| children(self));
        self.depth -= 1;
    }

    fn with<'a>(&mut self, label: &str, children: impl IntoIterator<Item = &'a Expr>) {
        self.node(label, |tree| {
            children.into_iter().for_each(|child| tree.expr(child));
        });
    }

    fn block(&mut self, label: &str, statements: &[Stmt]) {
        self.node(label, |tree| tree.statements(statements));
    }

    fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        let mut repeat = |label: &str, head, body| {
            self.node(label, |tree| {
                tree.expr(head);
                tree.block("do", body);
            });
        };
        match &statement.kind {
            StmtKind::While(condition, body) => repeat("while", condition, body),
            StmtKind::For(name, items, body) => repeat(&format!("for {}", name.text), items, body),
            StmtKind::When(condition, body) => repeat("when", condition, body),
            StmtKind::Define(name, value) => self.with(&format!("define {}", name.text), [value]),
            StmtKind::Expr(expr) => self.expr(expr),
            StmtKind::Assign(name, op, value) => {
                let op = op.map_or("", |op| op.symbol());
                self.with(&format!("assign {} {op}=", name.text), [value]);
            }
            StmtKind::Function(name, function) => {
                self.function(&format!("fn {}", name.text), function);
            }
            StmtKind::Break => self.with("break", []),
            StmtKind::Continue => self.with("continue", []),
            StmtKind::Return(value) => self.with("return", value),
            StmtKind::Import(import) => {
                let label = format!("import {:?} as {}", import.path, import.alias.text);
                self.with(&label, []);
            }
            StmtKind::Property(property) => {
                let kind = property.kind.map(|kind| format!(": {}", kind.word()));
                let label = format!(
                    "property {}{}",
                    property.name.text,
                    kind.unwrap_or_default()
                );
                self.node(&label, |tree| tree.expr(&property.default));
            }
            StmtKind::Param(param) => self.node(&format!("param {}", param.name.text), |tree| {
                tree.expr(&param.default);
                for (label, part) in [("in", &param.range), ("step", &param.step)] {
                    if part.is_some() {
                        tree.with(label, part);
                    }
                }
            }),
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Number(number) => self.with(&format!("number {number}"), []),
            ExprKind::Bool(value) => self.with(&format!("boolean {value}"), []),
            ExprKind::Text(text) => self.with(&format!("string {text:?}"), []),
            ExprKind::Name(name) => self.with(&format!("name {name}"), []),
            ExprKind::Vector(items) => self.with("vector", items),
            ExprKind::List(items) => self.with("list", items),
            ExprKind::Unary(op, operand) => {
                self.with(&format!("unary {}", op.symbol()), [&**operand]);
            }
            ExprKind::Binary(op, _, sides) => {
                self.with(&format!("binary {}", op.symbol()), &**sides);
            }
            ExprKind::Call(callee, arguments) => self.call("call", callee, arguments),
            ExprKind::Method(member, arguments) => {
                let label = format!("method {}", member.name.text);
                self.call(&label, &member.receiver, arguments);
            }
            ExprKind::Field(member) => {
                self.with(&format!("field {}", member.name.text), [&member.receiver]);
            }
            ExprKind::Index(sides) => self.with("index", &**sides),
            ExprKind::If(choice) => self.node("if", |tree| {
                for (condition, body) in &choice.arms {
                    tree.expr(condition);
                    tree.block("then", body);
                }
                if let Some(body) = &choice.otherwise {
                    tree.block("else", body);
                }
            }),
            ExprKind::Function(function) => self.function("fn", function),
            ExprKind::Error => self.with("error", []),
        }
    }

    fn call(&mut self, label: &str, first: &Expr, arguments: &[Argument]) {
        self.node(label, |tree| {
            tree.expr(first);
            for Argument { name, value } in arguments {
                match name {
                    Some(name) => tree.with(&format!("argument {}", name.text), [value]),
                    None => tree.expr(value),
                }
            }
        });
    }

    fn function(&mut self, label: &str, function: &Function) {
        self.node(label, |tree| {
            for (name, default) in &function.parameters {
                tree.with(&format!("parameter {}", name.text), default);
            }
            tree.block("body", &function.body);
        });
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostic::SourceId;
    use crate::syntax::{dump, parse};

    #[test]
    fn a_tree_is_given_even_for_a_broken_script() {
        let parsed = parse("a = *\nfor i in 0..2 { s |= f(-i^2).g(k: 1) }", SourceId(0));
        let expected = "\
assign a =
  error
for i
  binary ..
    number 0
    number 2
  do
    assign s |=
      method g
        call
          name f
          unary -
            binary ^
              name i
              number 2
        argument k
          number 1
";
        assert_eq!(dump(&parsed.statements), expected);
        assert_eq!(parsed.errors.len(), 1);
    }
}
