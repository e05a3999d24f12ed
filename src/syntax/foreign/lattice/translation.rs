//! Checks the tree that `grammar` gives, and rewrites it as a native one.

use std::mem::{replace, take};
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::GRAMMAR;
use crate::diagnostic::{SourceId, Span};
use crate::host::stack::deep;
use crate::syntax::Parsed;
use crate::syntax::ast::{
    Argument, BinaryOp, Block, Expr, ExprKind, Function, Name, Property, PropertyKind, Stmt,
    StmtKind,
};
use crate::syntax::foreign::Translator;
use crate::syntax::foreign::common::{ErrorList, NameMangler, callee};
use crate::syntax::foreign::nodes::{At, with_named};
use StaticType::{Boolean, Number, Solid, Unknown};

pub const TRANSLATOR: Translator = Translator {
    translate,
    prelude: include_str!("prelude.sdf"),
    showing_hint: "`insert(…);` puts a solid in the lattice",
};

const MANGLER: NameMangler = NameMangler {
    prelude: TRANSLATOR.prelude,
    functions: &["show", "complement", "rotate_x", "rotate_y", "rotate_z"],
    variables: &["region", "parts", "split"],
};

const MATHS_OF_ONE: [&str; 16] = [
    "cos", "sin", "tan", "acos", "asin", "atan", "cosh", "sinh", "tanh", "exp", "log", "log10",
    "sqrt", "ceil", "fabs", "floor",
];
const MATHS_OF_TWO: [&str; 6] = ["atan2", "frexp", "ldexp", "modf", "pow", "fmod"];
/// The parameters that are called "solid" take one, and the others numbers.
const OF_SOLIDS: [(&str, &[&str]); 10] = [
    ("union", &["solid", "solid"]),
    ("intersection", &["solid", "solid"]),
    ("difference", &["solid", "solid"]),
    ("not", &["solid"]),
    ("rotatex", &["solid", "degrees"]),
    ("rotatey", &["solid", "degrees"]),
    ("rotatez", &["solid", "degrees"]),
    ("scale", &["solid", "x", "y", "z"]),
    ("shear", &["solid", "xy", "xz", "yz"]),
    ("translate", &["solid", "x", "y", "z"]),
];
const CORNERS_AND_COUNTS: [&str; 9] = ["x0", "y0", "z0", "x1", "y1", "z1", "nx", "ny", "nz"];

fn translate(text: &str, source: SourceId, _: &Path) -> Parsed {
    let parsed = GRAMMAR.parse(text, source);
    let mut work = Translation::default();
    let skipped = parsed.skipped_names.iter().map(String::as_str);
    work.skipped_names.extend(skipped);
    for statement in &parsed.statements {
        if let StmtKind::Function(name, function) = &statement.kind
            && (builtin(&name.text).is_some() || work.solids.insert(&name.text, function).is_some())
        {
            work.taken(name);
        }
    }
    let mut statements = Vec::new();
    for statement in &parsed.statements {
        work.declaration(statement, &mut statements);
    }
    let (lexical, semantic) = (parsed.lexical_errors, work.faults.0.len());
    let syntactic = parsed.errors.len() - lexical;
    let faults = work.faults;
    let mut parsed = faults.finish(parsed, statements);
    if let Some(last) = parsed.errors.last_mut() {
        let totals = format!("{lexical} lexical, {syntactic} syntactic, {semantic} semantic");
        last.hints.push(format!("errors in all: {totals}"));
    }
    parsed
}

#[derive(Clone, Copy, PartialEq)]
enum StaticType {
    Number,
    Boolean,
    Solid,
    /// After an error, or where it depends on a loop.
    Unknown,
}

/// What the code that is being translated lies in.
#[derive(Clone, Copy, Default, PartialEq)]
enum Enclosing {
    #[default]
    Main,
    Formula,
    Composite,
}

#[derive(Default)]
struct Translation<'a> {
    faults: ErrorList,
    solids: FxHashMap<&'a str, &'a Function>,
    properties: FxHashMap<&'a str, PropertyKind>,
    variables: FxHashMap<&'a str, StaticType>,
    /// The variables that the present loop assigns, with their types before it.
    replaced: FxHashMap<&'a str, Option<StaticType>>,
    /// Names in text that could not be parsed.
    skipped_names: FxHashSet<&'a str>,
    context: Enclosing,
    has_lattice: bool,
}

impl<'a> Translation<'a> {
    fn declaration(&mut self, statement: &'a Stmt, program: &mut Block) {
        let at = At(statement.span);
        match &statement.kind {
            StmtKind::Function(name, function) => program.push(self.solid(name, function, at)),
            StmtKind::Property(property) => {
                let (name, kind) = (&property.name, property.kind.unwrap_or(PropertyKind::Real));
                if self.properties.insert(&name.text, kind).is_some() {
                    self.taken(name);
                }
                program.push(at.stmt(StmtKind::Property(Box::new(Property {
                    name: spelled(name),
                    kind: Some(kind),
                    default: self.property_value(name, kind, &property.default),
                }))));
            }
            StmtKind::Expr(expr) => match &expr.kind {
                ExprKind::Call(name, arguments) => {
                    program.push(self.lattice(&callee(name), arguments, at));
                }
                ExprKind::If(main) => program.extend(self.block(&main.arms[0].1)),
                _ => {}
            },
            _ => {}
        }
    }

    fn lattice(&mut self, name: &Name, arguments: &'a [Argument], at: At) -> Stmt {
        if replace(&mut self.has_lattice, true) {
            (self.faults).error(name.span, "there is a lattice already", "a program has one");
        }
        self.faults.fits(name, arguments, &CORNERS_AND_COUNTS);
        let values = arguments
            .iter()
            .map(|it| self.typed(&it.value, Number, "`lattice`"));
        let mut values = values.collect::<Vec<_>>().into_iter();
        let triples = [(); 3].map(|()| at.vector(values.by_ref().take(3)));
        at.assign("region", at.call("lattice_box", triples))
    }

    fn solid(&mut self, name: &Name, function: &'a Function, at: At) -> Stmt {
        let outside = take(&mut self.variables);
        let mut parameters = Vec::new();
        for (name, _) in &function.parameters {
            if self.variables.insert(&name.text, Number).is_some() {
                self.taken(name);
            }
            parameters.push(spelled(name));
        }
        let body = match function.body.first().map(|first| &first.kind) {
            Some(StmtKind::Return(Some(formula))) => {
                self.context = Enclosing::Formula;
                vec![
                    at.call("where", [self.typed(formula, Boolean, "a `solid`")])
                        .into(),
                ]
            }
            _ => {
                self.context = Enclosing::Composite;
                let mut body = vec![at.assign("parts", at.list([]))];
                body.extend(self.block(&function.body));
                body.push(at.call("union", [at.read("parts")]).into());
                body
            }
        };
        (self.variables, self.context) = (outside, Enclosing::Main);
        at.define(
            At(name.span).name(&MANGLER.function(&name.text)),
            parameters,
            body,
        )
    }

    fn block(&mut self, statements: &'a [Stmt]) -> Block {
        deep(|| statements.iter().map(|each| self.statement(each)).collect())
    }

    fn statement(&mut self, statement: &'a Stmt) -> Stmt {
        let at = At(statement.span);
        match &statement.kind {
            StmtKind::Assign(name, _, value) => {
                let (value, found) = self.value(value);
                self.assign(&name.text, name.span, found);
                at.stmt(StmtKind::Assign(spelled(name), None, value))
            }
            StmtKind::While(condition, body) => {
                let condition = self.typed(condition, Boolean, "`while`");
                let body = self.loop_body(body);
                at.stmt(StmtKind::While(condition, body))
            }
            StmtKind::Expr(expr) if let ExprKind::Call(_, arguments) = &expr.kind => {
                self.insert(arguments, at)
            }
            _ => at.expr(ExprKind::Error).into(),
        }
    }

    /// A variable whose type the body changes may have either afterwards.
    fn loop_body(&mut self, body: &'a [Stmt]) -> Block {
        let outside = take(&mut self.replaced);
        let body = self.block(body);
        for (name, old) in replace(&mut self.replaced, outside) {
            if old.is_some_and(|old| self.variables[name] != old) {
                self.variables.insert(name, Unknown);
            }
            self.replaced.entry(name).or_insert(old);
        }
        body
    }

    fn assign(&mut self, name: &'a str, span: Span, found: StaticType) {
        if builtin(name).is_some() {
            self.taken(&At(span).name(name));
        }
        let old = self.variables.insert(name, found);
        self.replaced.entry(name).or_insert(old);
    }

    fn insert(&mut self, arguments: &'a [Argument], at: At) -> Stmt {
        let solid = self.typed(&arguments[0].value, Solid, "`insert`");
        let mut settings = arguments
            .iter()
            .filter_map(|it| Some((it.name.as_deref()?, &it.value)));
        if self.context == Enclosing::Composite {
            if let Some((name, _)) = settings.next() {
                let message = "an `insert` in a `composite` cannot set properties";
                (self.faults).error(
                    name.span,
                    message,
                    "set them where the composite is inserted",
                );
            }
            return at.stmt(StmtKind::Assign(
                at.name("parts"),
                Some(BinaryOp::Add),
                at.list([solid]),
            ));
        }
        let cut = at.binary(solid, BinaryOp::Intersect, at.read("region"));
        let mut call = at.call("show", [cut]);
        for (name, value) in settings {
            if let Some(&kind) = self.properties.get(&*name.text) {
                call = with_named(call, spelled(name), self.property_value(name, kind, value));
            } else if !self.skipped_names.contains(&*name.text) {
                let advice = format!("declare it, as in `spin property int {} = 0;`", name.text);
                (self.faults).unknown("property", name, self.properties.keys().copied(), &advice);
            }
        }
        call.into()
    }

    fn property_value(&mut self, name: &Name, kind: PropertyKind, value: &'a Expr) -> Expr {
        if let (PropertyKind::Integer, ExprKind::Number(number)) = (kind, &value.kind)
            && number.fract() != 0.0
        {
            let message = format!("`{}` is an `int`, so it cannot be {number}", name.text);
            return self
                .faults
                .error(value.span, message, "declare it as a `float`");
        }
        let wanted = if kind == PropertyKind::Boolean {
            Boolean
        } else {
            Number
        };
        self.typed(value, wanted, &format!("`{}`", name.text))
    }

    /// Translates an expression that must have the type `wanted`. `user` is what needs it, for the
    /// error.
    fn typed(&mut self, expr: &'a Expr, wanted: StaticType, user: &str) -> Expr {
        let (value, found) = self.value(expr);
        if found != wanted && found != Unknown {
            let hint = match (wanted, found) {
                (Boolean, Number) => "compare it with something, as in `a < 0`",
                (Solid, _) => "call a `solid` or a `composite`, as in `Ball(1)`",
                (_, Solid) => "solids are combined with `union`, `intersection` and `difference`",
                _ => "comparisons are joined with `&&` and `||`",
            };
            let message = format!("{user} needs {}, not {}", wanted.word(), found.word());
            return self.faults.error(expr.span, message, hint);
        }
        value
    }

    fn value(&mut self, expr: &'a Expr) -> (Expr, StaticType) {
        use BinaryOp::{Add, And, Divide, Multiply, NotEqual, Or, Subtract};
        let at = At(expr.span);
        deep(|| match &expr.kind {
            ExprKind::Number(number) => (at.number(*number), Number),
            ExprKind::Bool(truth) => (at.expr(ExprKind::Bool(*truth)), Boolean),
            ExprKind::Name(name) => self.read(name, expr.span),
            ExprKind::Unary(op, operand) => {
                (at.unary(*op, self.typed(operand, Number, "`-`")), Number)
            }
            ExprKind::Binary(op, span, sides) => {
                let (wanted, gives) = match op {
                    And | Or => (Boolean, Boolean),
                    Add | Subtract | Multiply | Divide => (Number, Number),
                    _ => (Number, Boolean),
                };
                let user = format!("`{}`", if *op == NotEqual { "<>" } else { op.symbol() });
                let sides = sides.each_ref().map(|side| self.typed(side, wanted, &user));
                (
                    at.expr(ExprKind::Binary(*op, *span, Box::new(sides))),
                    gives,
                )
            }
            ExprKind::Call(name, arguments) => self.call(&callee(name), arguments, at),
            _ => (at.expr(ExprKind::Error), Unknown),
        })
    }

    fn read(&mut self, text: &str, span: Span) -> (Expr, StaticType) {
        let (at, name) = (At(span), At(span).name(text));
        if let Some(&found) = self.variables.get(text) {
            return (at.read(&MANGLER.variable(text)), found);
        }
        match text {
            "x" | "y" | "z" if self.context == Enclosing::Formula => (at.read(text), Number),
            "x" | "y" | "z" => {
                let message = format!("`{text}` can stand only in the formula of a `solid`");
                (
                    self.faults
                        .error(span, message, "define a `solid`, and call it here"),
                    Number,
                )
            }
            _ if self.solids.contains_key(text) => self.call(&name, &[], at),
            _ if self.skipped_names.contains(text) => (at.read(text), Unknown),
            _ => {
                let known = self.variables.keys().chain(self.solids.keys()).copied();
                let advice = "assign it first, or make it a parameter";
                (self.faults.unknown("name", &name, known, advice), Unknown)
            }
        }
    }

    fn call(&mut self, name: &Name, arguments: &'a [Argument], at: At) -> (Expr, StaticType) {
        let (text, user) = (&*name.text, format!("`{}`", name.text));
        let broken = (at.expr(ExprKind::Error), Unknown);
        if let Some(&solid) = self.solids.get(text) {
            let parameters: Vec<_> = solid.parameters.iter().map(|it| &*it.0.text).collect();
            self.faults.fits(name, arguments, &parameters);
            let values = arguments
                .iter()
                .map(|it| self.typed(&it.value, Number, &user));
            return (at.call(&MANGLER.function(text), values), Solid);
        }
        let Some(parameters) = builtin(text) else {
            if !self.skipped_names.contains(text) {
                let known = MATHS_OF_ONE.into_iter().chain(MATHS_OF_TWO);
                let known = known
                    .chain(OF_SOLIDS.map(|each| each.0))
                    .map(|it| it as &str);
                let known = known.chain(self.solids.keys().copied());
                let advice = "define it with `solid` or `composite`";
                self.faults
                    .unknown("solid or function", name, known, advice);
            }
            arguments
                .iter()
                .for_each(|each| drop(self.value(&each.value)));
            return broken;
        };
        if !self.faults.fits(name, arguments, parameters) {
            return broken;
        }
        if let ("frexp" | "modf", [value, other]) = (text, arguments) {
            return (self.split(text, &value.value, &other.value, at), Number);
        }
        let mut values = Vec::new();
        for (argument, &parameter) in arguments.iter().zip(parameters) {
            let wanted = if parameter == "solid" { Solid } else { Number };
            let value = self.typed(&argument.value, wanted, &user);
            values.push(match parameter {
                "degrees" => at.binary(value, BinaryOp::Multiply, at.degree()),
                _ => value,
            });
        }
        let gives = if parameters[0] == "solid" {
            Solid
        } else {
            Number
        };
        let made = match text {
            "fabs" => at.call("abs", values),
            "not" => at.call("complement", values),
            "pow" => at.binary(values.remove(0), BinaryOp::Power, values.remove(0)),
            "rotatex" | "rotatey" | "rotatez" => {
                at.method(values.remove(0), &text.replace("rotate", "rotate_"), values)
            }
            "scale" | "shear" | "translate" => at.method(values.remove(0), text, values),
            _ => at.call(text, values),
        };
        (made, gives)
    }

    /// `frexp` or `modf`, which stores its other part if `other` is a variable's name.
    fn split(&mut self, function: &str, value: &'a Expr, other: &'a Expr, at: At) -> Expr {
        let user = format!("`{function}`");
        let value = self.typed(value, Number, &user);
        let name = match &other.kind {
            ExprKind::Name(name) if !["x", "y", "z"].contains(&&**name) => name,
            _ => {
                self.typed(other, Number, &user);
                return at.call(function, [value]);
            }
        };
        self.assign(name, other.span, Number);
        let part = if function == "modf" {
            "whole_part"
        } else {
            "exponent_of"
        };
        at.sequence(vec![
            at.assign("split", value),
            at.assign(&MANGLER.variable(name), at.call(part, [at.read("split")])),
            at.call(function, [at.read("split")]).into(),
        ])
    }

    /// Reports a name that is declared twice.
    fn taken(&mut self, name: &Name) {
        let message = format!("the name `{}` is taken", name.text);
        self.faults.error(name.span, message, "choose another");
    }
}

impl StaticType {
    fn word(self) -> &'static str {
        match self {
            Number => "a number",
            Boolean => "a boolean",
            Solid | Unknown => "a solid",
        }
    }
}

fn builtin(name: &str) -> Option<&'static [&'static str]> {
    match name {
        _ if MATHS_OF_ONE.contains(&name) => Some(&["a"]),
        _ if MATHS_OF_TWO.contains(&name) => Some(&["a", "b"]),
        _ => OF_SOLIDS
            .iter()
            .find(|each| each.0 == name)
            .map(|each| each.1),
    }
}

fn spelled(name: &Name) -> Name {
    At(name.span).name(&MANGLER.variable(&name.text))
}
