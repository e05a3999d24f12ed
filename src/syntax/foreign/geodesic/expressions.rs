//! Reads expressions. Each comes with its dimension, which tells whether a product is a scaling, a
//! dot product or a cross product.

use super::names::{MANGLER, is_builtin};
use super::reader::Dimension::{self, Number, Tuple, Unknown};
use super::reader::{KEYWORDS, ReadResult, Reader, Symbol, closer_of, fail};
use crate::diagnostic::{Diagnostic, did_you_mean, limits};
use crate::host::stack::deep;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Name, UnaryOp};
use crate::syntax::characters::starts_name;
use crate::syntax::foreign::nodes::At;

pub type SizedExpr = (Expr, Dimension);

/// The hint for a power or a component that applied to a function's argument, not to its result.
const WHOLE_UNARY: &str = "a function takes all that follows: write `f^2(a, b)`, or `(f(t)).1`";

impl Reader<'_> {
    pub fn sum(&mut self) -> ReadResult<SizedExpr> {
        let start = self.start();
        let (mut left, mut size) = self.product()?;
        loop {
            let op = match () {
                () if self.take('+') => BinaryOp::Add,
                () if self.take('-') => BinaryOp::Subtract,
                () => return Ok((left, size)),
            };
            let (right, other) = self.product()?;
            let at = self.since(start);
            size = common_dimension(size, other, op.symbol(), at)?;
            left = at.binary(left, op, right);
        }
    }

    /// An expression that must not be a tuple.
    pub fn scalar(&mut self) -> ReadResult<Expr> {
        only_number(self.sum()?, "use one of its components, as in `v.1`")
    }

    fn product(&mut self) -> ReadResult<SizedExpr> {
        let start = self.start();
        let mut left = self.unary()?;
        loop {
            let starts_factor =
                |c: char| c.is_ascii_digit() || (starts_name(c) && c != '_') || "([{.".contains(c);
            left = if self.take('/') {
                let divisor = only_number(self.unary()?, "only a number can divide")?;
                (
                    self.since(start).binary(left.0, BinaryOp::Divide, divisor),
                    left.1,
                )
            } else if self.take('*') {
                multiplied(left, true, self.unary()?, self.since(start))?
            } else if self.peek().is_some_and(starts_factor) && !KEYWORDS.contains(&self.word()) {
                multiplied(left, false, self.unary()?, self.since(start))?
            } else {
                return Ok(left);
            };
        }
    }

    fn unary(&mut self) -> ReadResult<SizedExpr> {
        let here = self.next_text().1;
        (limits::NESTING.check(self.depth)).map_err(|error| error.at(here))?;
        (limits::TOKENS.check(self.tokens)).map_err(|error| error.at(here))?;
        self.depth += 1;
        let term = deep(|| self.prefixed());
        self.depth -= 1;
        term
    }

    fn prefixed(&mut self) -> ReadResult<SizedExpr> {
        let start = self.start();
        let Some(sign) = ['+', '-', '*', '/']
            .into_iter()
            .find(|&sign| self.take(sign))
        else {
            return self.application();
        };
        let (operand, size) = self.unary()?;
        let at = self.since(start);
        Ok(match (sign, size) {
            ('-', _) => (at.unary(UnaryOp::Negate, operand), size),
            ('/', _) => {
                let divisor = only_number((operand, size), "only a number has a reciprocal")?;
                (at.binary(at.number(1.0), BinaryOp::Divide, divisor), Number)
            }
            ('*', Number) => {
                let warning = Diagnostic::warning("`*` before a number does nothing").at(at.0);
                let hint = "a later edition of the notation squares it; for that, write `a^2`";
                if self.faults.0.len() < limits::DIAGNOSTICS.max / 2 {
                    self.faults.add(warning.hint(hint));
                }
                (operand, Number)
            }
            ('*', _) => (at.call("starred", [operand]), Number),
            _ => (operand, size),
        })
    }

    /// A name, with its arguments if it is a function; or a literal.
    fn application(&mut self) -> ReadResult<SizedExpr> {
        let start = self.start();
        let is_local = |this: &Self, word: &str| this.locals.iter().any(|it| it.0 == word);
        if KEYWORDS.contains(&self.word()) {
            return Err(self.expected("a value"));
        }
        let known =
            |this: &Self, word: &str| is_local(this, word) || this.symbols.contains_key(word);
        let Some(name) = self.longest(known) else {
            let term = self.literal()?;
            return self.suffixed(start, term);
        };
        let at = At(name.span);
        if let Some((_, size)) = self.locals.iter().find(|it| it.0 == name.text) {
            let term = (at.read(&MANGLER.variable(&name.text)), *size);
            return self.suffixed(start, term);
        }
        let symbol = self.symbols[&name.text].clone();
        // Each grid becomes an argument here, and a loop around whatever is drawn.
        self.grids.extend(symbol.grids.iter().cloned());
        self.tokens += symbol.grids.len();
        (limits::NESTING.check(self.grids.len())).map_err(|error| error.at(name.span))?;
        let value = match &*name.text {
            _ if !symbol.parameters.is_empty() => return self.function(&name, &symbol),
            "e" => at.call("exp", [at.number(1.0)]),
            _ if symbol.is_grid || symbol.grids.is_empty() => at.read(&symbol.spelled),
            _ => applied(at.read(&symbol.spelled), Vec::new(), &symbol, at),
        };
        self.suffixed(start, (value, symbol.size))
    }

    /// A function's powers and derivatives, and what it is applied to.
    fn function(&mut self, name: &Name, symbol: &Symbol) -> ReadResult<SizedExpr> {
        let (start, count) = (name.span.start as usize, symbol.parameters.len());
        let mut function = At(name.span).read(&symbol.spelled);
        let mut powers = Vec::new();
        let raised = |base, powers: Vec<Expr>, at: At| {
            let raise = |base, power| at.binary(base, BinaryOp::Power, power);
            powers.into_iter().fold(base, raise)
        };
        loop {
            if self.take('^') {
                let base = self.since(start).expr(ExprKind::Error);
                only_number((base, symbol.size), "only a number has powers")?;
                powers.push(only_number(self.unary()?, "a power is a number")?);
                continue;
            }
            let Some(by) = self.variation(name, symbol)? else {
                break;
            };
            let at = self.since(start);
            if !powers.is_empty() {
                let names = (1..=count + symbol.grids.len()).map(|place| format!("t_{place}"));
                let value = at.apply(function, names.clone().map(|name| at.read(&name)));
                let value = raised(value, std::mem::take(&mut powers), at);
                function = at.lambda(names.map(|name| at.name(&name)).collect(), value);
            }
            let by = (count > 1).then(|| at.number(by as f64));
            function = at.call("derivative", [function].into_iter().chain(by));
        }
        let arguments = self.arguments(name, symbol)?;
        let at = self.since(start);
        let value = match arguments {
            Ok(values) => applied(function, values, symbol, at),
            Err(tuple) => {
                let parts = (0..count).map(|index| component(at.read("t_0"), index, at));
                let value = applied(function, parts.collect(), symbol, at);
                at.apply(at.lambda(vec![at.name("t_0")], value), [tuple])
            }
        };
        Ok((raised(value, powers, at), symbol.size))
    }

    /// Takes `'` or `_u`, and gives the place of the parameter that varies.
    fn variation(&mut self, name: &Name, symbol: &Symbol) -> ReadResult<Option<usize>> {
        let (text, parameters) = (&name.text, &symbol.parameters);
        let hint = || {
            format!(
                "write `{text}_{}`",
                parameters.join(&format!("` or `{text}_"))
            )
        };
        if self.take('\'') {
            let span = self.since(name.span.start as usize).0;
            return match parameters.len() {
                1 => Ok(Some(0)),
                _ => fail(span, format!("`{text}` has several variables"), hint()),
            };
        }
        if !self.take('_') {
            return Ok(None);
        }
        let place = |word: &str| parameters.iter().position(|it| it == word);
        match self.longest(|_, word| place(word).is_some()) {
            Some(by) => Ok(place(&by.text)),
            None => Err(self
                .expected(&format!("a variable of `{text}`"))
                .hint(hint())
                .into()),
        }
    }

    /// A value for each parameter, or else one tuple that holds them.
    fn arguments(&mut self, name: &Name, symbol: &Symbol) -> ReadResult<Result<Vec<Expr>, Expr>> {
        let (start, count) = (self.start(), symbol.parameters.len());
        let (value, size) = match self.closer().filter(|_| count > 1) {
            Some(closer) => {
                self.depth += 1;
                let items = self.items(closer);
                self.depth -= 1;
                let items = items?;
                if items.len() == count && !matches!(self.peek(), Some('^' | '.' | '_')) {
                    return Ok(Ok(items.into_iter().map(|item| item.0).collect()));
                }
                let term = tuple(items, self.since(start))?;
                self.suffixed(start, term)?
            }
            None => self.unary()?,
        };
        match size {
            Tuple(_) if is_builtin(&name.text) => {
                only_number((value, size), "apply it to each component").map(Err)
            }
            _ if count == 1 => Ok(Ok(vec![value])),
            _ if size == Unknown || size == Tuple(count) => Ok(Err(value)),
            _ => fail(
                value.span,
                format!("`{}` takes {count} values, not {}", name.text, size.words()),
                format!("write `{}({})`", name.text, symbol.parameters.join(", ")),
            ),
        }
    }

    /// Any component and power after a factor.
    fn suffixed(
        &mut self,
        start: usize,
        (mut value, mut size): SizedExpr,
    ) -> ReadResult<SizedExpr> {
        while self.text[self.at..].starts_with('.') && self.take('.') || self.take('_') {
            let index = self
                .digits()
                .ok_or_else(|| self.expected("a component's number"))?;
            let at = self.since(start);
            let (count, hint) = match size {
                Number => (0, WHOLE_UNARY),
                Tuple(count) => (count, "the first component is `.1`"),
                Unknown => (4, "a tuple has the components 1 to 4 at most"),
            };
            if index < 1.0 || index > count as f64 {
                return fail(
                    at.0,
                    format!("{} has no component {index}", size.words()),
                    hint,
                );
            }
            (value, size) = (component(value, index as usize - 1, at), Number);
        }
        if !self.take('^') {
            return Ok((value, size));
        }
        let base = only_number((value, size), WHOLE_UNARY)?;
        let power = only_number(self.unary()?, "a power is a number")?;
        Ok((
            self.since(start).binary(base, BinaryOp::Power, power),
            Number,
        ))
    }

    fn literal(&mut self) -> ReadResult<SizedExpr> {
        let start = self.start();
        if let Some(number) = self.number() {
            return Ok((self.since(start).number(number), Number));
        }
        if let Some(closer) = self.closer() {
            let items = self.items(closer)?;
            return tuple(items, self.since(start));
        }
        if self.word().is_empty() {
            return Err(self.expected("a value"));
        }
        // The lexer may have read the start of a misspelt name as a shorter one.
        let before = self.text[..start]
            .trim_end_matches(char::is_alphabetic)
            .len();
        self.advance(self.word().len());
        let typed = &self.text[before..self.at];
        let locals = self.locals.iter().map(|local| &local.0);
        let known = locals.chain(self.symbols.keys()).map(String::as_str);
        let hint = did_you_mean(&typed.replace('π', "pi"), known);
        let hint = hint.unwrap_or("declare it above its first use".into());
        fail(
            self.since(before).0,
            format!("unknown name `{typed}`"),
            hint,
        )
    }

    fn closer(&self) -> Option<char> {
        closer_of(self.peek()?)
    }

    fn items(&mut self, closer: char) -> ReadResult<Vec<SizedExpr>> {
        self.advance(1);
        let mut items = vec![self.sum()?];
        while self.take(',') {
            items.push(self.sum()?);
        }
        self.need(closer).map(|()| items)
    }
}

/// A call, with the grids that the function depends on as its last arguments.
pub fn applied(function: Expr, values: Vec<Expr>, symbol: &Symbol, at: At) -> Expr {
    let grids = symbol.grids.iter().map(|grid| at.read(grid));
    at.apply(function, values.into_iter().chain(grids))
}

fn tuple(mut items: Vec<SizedExpr>, at: At) -> ReadResult<SizedExpr> {
    match items.len() {
        1 => {
            let (mut inner, size) = items.remove(0);
            inner.span = at.0;
            Ok((inner, size))
        }
        count @ 2..=4 => {
            let parts = items
                .into_iter()
                .map(|item| only_number(item, "tuples do not nest"));
            Ok((
                at.vector(parts.collect::<ReadResult<Vec<_>>>()?),
                Tuple(count),
            ))
        }
        count => fail(
            at.0,
            format!("a tuple has 2 to 4 numbers, not {count}"),
            "split it",
        ),
    }
}

fn component(tuple: Expr, index: usize, at: At) -> Expr {
    match ["x", "y", "z", "w"].get(index) {
        Some(letter) => at.field(tuple, letter),
        None => at.expr(ExprKind::Index(Box::new([tuple, at.number(index as f64)]))),
    }
}

/// The product of two factors, which have a `*` between them if `star`, or else stand side by side.
fn multiplied(
    (left, a): SizedExpr,
    star: bool,
    (right, b): SizedExpr,
    at: At,
) -> ReadResult<SizedExpr> {
    let (function, size) = match (a, b) {
        (Number, size) | (size, Number) => {
            return Ok((at.binary(left, BinaryOp::Multiply, right), size));
        }
        (Unknown, _) | (_, Unknown) => (if star { "times" } else { "beside" }, Unknown),
        (Tuple(3), Tuple(3)) if star => ("cross", a),
        _ if star => {
            let message = "`*` between tuples is the cross product, so both need 3 components";
            return fail(
                at.0,
                message,
                "for the dot product, write them side by side",
            );
        }
        _ => (
            "dot",
            common_dimension(a, b, "a dot product", at).map(|_| Number)?,
        ),
    };
    Ok((at.call(function, [left, right]), size))
}

fn common_dimension(a: Dimension, b: Dimension, what: &str, at: At) -> ReadResult<Dimension> {
    match (a, b) {
        (Unknown, size) | (size, Unknown) => Ok(size),
        _ if a == b => Ok(a),
        _ => {
            let message = format!("cannot combine {} with {}", a.words(), b.words());
            fail(
                at.0,
                message,
                format!("both sides of {what} must be of one size"),
            )
        }
    }
}

fn only_number((value, size): SizedExpr, hint: &str) -> ReadResult<Expr> {
    match size {
        Tuple(_) => fail(
            value.span,
            format!("expected a number, found {}", size.words()),
            hint,
        ),
        _ => Ok(value),
    }
}
