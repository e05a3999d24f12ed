//! Reads the eight kinds of declaration, and gives native statements for each.

use std::mem::take;
use std::path::Path;

use super::expressions::{SizedExpr, applied};
use super::names::{FUNCTIONS, MANGLER, PRELUDE};
use super::reader::{Dimension, KEYWORDS, ReadResult, Reader, Symbol, composed, fail};
use crate::diagnostic::{SourceId, did_you_mean, limits};
use crate::syntax::Parsed;
use crate::syntax::ast::{BinaryOp, Block, Expr, ExprKind, Name, Param, StmtKind};
use crate::syntax::characters::is_blank;
use crate::syntax::foreign::Translator;
use crate::syntax::foreign::common::ErrorList;
use crate::syntax::foreign::nodes::{At, with_named};

pub const TRANSLATOR: Translator = Translator {
    translate,
    prelude: PRELUDE,
    showing_hint: "a `curve`, a `surface`, a `point` or a `vector` is drawn",
};

fn translate(text: &str, source: SourceId, _: &Path) -> Parsed {
    let function = |name| {
        let spelled = if name == "ln" { "log" } else { name };
        (
            name,
            Symbol::new(spelled.into(), vec!["x".into()], Dimension::Number),
        )
    };
    let constant = |name: &'static str| {
        (
            name,
            Symbol::new(name.into(), Vec::new(), Dimension::Number),
        )
    };
    let symbols = FUNCTIONS
        .map(function)
        .into_iter()
        .chain(["pi", "e"].map(constant));
    let mut reader = Reader {
        text: &without_comments(text),
        source,
        at: 0,
        tokens: 0,
        depth: 0,
        symbols: symbols.map(|(name, it)| (name.to_owned(), it)).collect(),
        locals: Vec::new(),
        grids: Default::default(),
        faults: ErrorList::default(),
    };
    let mut program = Vec::new();
    while reader.peek().is_some() && reader.faults.0.len() <= limits::DIAGNOSTICS.max {
        let start = reader.start();
        if let Err(fault) = reader.declaration(&mut program) {
            let fault = reader.explained(*fault, start);
            reader.faults.add(fault);
            if reader.start() == start || !KEYWORDS.contains(&reader.word()) {
                reader.at = start + reader.statement_from(start).len();
            }
        }
    }
    let parsed = Parsed {
        token_count: reader.tokens,
        ..Parsed::default()
    };
    reader.faults.finish(parsed, program)
}

/// Replaces comments by as many spaces, so that spans still fit the original text.
fn without_comments(text: &str) -> String {
    let line = |line: &str| {
        let code = line.split('#').next().unwrap_or(line);
        format!("{code}{}", " ".repeat(line.len() - code.len()))
    };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

/// `[low, high]` or `[low, high, count]`.
struct WrittenInterval {
    ends: [Expr; 2],
    count: Option<Expr>,
    at: At,
}

impl Reader<'_> {
    fn declaration(&mut self, program: &mut Block) -> ReadResult<()> {
        let keyword = self.word();
        if self.take(';') {
            return Ok(());
        }
        if !KEYWORDS.contains(&keyword) {
            let hint = did_you_mean(keyword, KEYWORDS);
            let hint =
                hint.unwrap_or_else(|| format!("one starts with `{}`", KEYWORDS.join("`, `")));
            return Err(self.expected("a declaration").hint(hint).into());
        }
        self.advance(keyword.len());
        let name = self.name()?;
        if self.symbols.contains_key(&name.text) {
            let message = format!("`{}` is declared already", name.text);
            return fail(name.span, message, "choose another name");
        }
        let declared = match keyword {
            "param" => self.param(&name, program),
            "grid" => self.grid(&name, program),
            "curve" => self.figure(keyword, 1, &name, program),
            "surface" => self.figure(keyword, 2, &name, program),
            "function" => self.function_declaration(&name, program),
            _ => self.value(keyword, &name, program),
        };
        // A broken declaration still declares, so that its uses are no further errors.
        let parameters = take(&mut self.locals).into_iter().map(|it| it.0).collect();
        let stand_in = Symbol::new(name.text.clone(), parameters, Dimension::Unknown);
        let (symbol, fault) = match declared {
            Ok(symbol) => (symbol, self.need(';')),
            Err(fault) => (stand_in, Err(fault)),
        };
        self.symbols.insert(name.text, symbol);
        self.grids.clear();
        fault
    }

    fn param(&mut self, name: &Name, program: &mut Block) -> ReadResult<Symbol> {
        let (at, spelled) = (At(name.span), MANGLER.variable(&name.text));
        self.need(':')?;
        let mut sliders = Vec::new();
        while sliders.is_empty() || self.take(',') {
            // It is read twice: the default and the range both need the ends, and a tree has no
            // `Clone`.
            let start = self.at;
            let [low, high] = self.fixed_interval()?.ends;
            self.at = start;
            let interval = self.fixed_interval()?;
            if let Some(count) = &interval.count {
                return fail(
                    count.span,
                    "a `param` has only two ends",
                    "a `grid` has a count",
                );
            }
            let place = interval.at;
            let middle = match (&low.kind, &high.kind) {
                (ExprKind::Number(low), ExprKind::Number(high)) => {
                    place.number(low.midpoint(*high))
                }
                _ => {
                    let sum = place.binary(low, BinaryOp::Add, high);
                    place.binary(sum, BinaryOp::Divide, place.number(2.0))
                }
            };
            sliders.push((middle, interval.range().0));
        }
        let count = sliders.len();
        if count > 4 {
            return fail(
                name.span,
                format!("a tuple has 2 to 4 numbers, not {count}"),
                "split it",
            );
        }
        let part = |index: usize| match count {
            1 => spelled.clone(),
            _ => format!("{}_{}", name.text, index + 1),
        };
        for (index, (default, range)) in sliders.into_iter().enumerate() {
            program.push(at.stmt(StmtKind::Param(Box::new(Param {
                name: at.name(&part(index)),
                default,
                range: Some(range),
                step: None,
            }))));
        }
        if count == 1 {
            return Ok(Symbol::new(spelled, Vec::new(), Dimension::Number));
        }
        let parts = (0..count).map(|index| at.read(&part(index)));
        program.push(at.assign(&spelled, at.vector(parts)));
        Ok(Symbol::new(spelled, Vec::new(), Dimension::Tuple(count)))
    }

    fn grid(&mut self, name: &Name, program: &mut Block) -> ReadResult<Symbol> {
        self.need(':')?;
        let WrittenInterval { ends, count, at } = self.fixed_interval()?;
        let count = match count {
            Some(count) => count,
            None => self.need(',').and_then(|()| self.scalar())?,
        };
        self.refuse_grids(At(count.span))?;
        let spelled = MANGLER.variable(&name.text);
        let values = at.call("linspace", ends.into_iter().chain([whole(count)]));
        program.push(at.assign(&format!("{spelled}_values"), values));
        Ok(Symbol {
            grids: [spelled.clone()].into(),
            is_grid: true,
            ..Symbol::new(spelled, Vec::new(), Dimension::Number)
        })
    }

    /// `define`, `point` or `vector`.
    fn value(&mut self, keyword: &str, name: &Name, program: &mut Block) -> ReadResult<Symbol> {
        self.need('=')?;
        let term = if keyword == "define" {
            self.sum()?
        } else {
            self.place()?
        };
        let at = At(name.span.to(term.0.span));
        let symbol = self.declare(name, term, program);
        let value = match symbol.grids.is_empty() {
            true => at.read(&symbol.spelled),
            false => applied(at.read(&symbol.spelled), Vec::new(), &symbol, at),
        };
        match keyword {
            "point" => self.draw(at.call("point", [value]), program),
            "vector" => {
                let mut arrow = at.call("arrow", [value]);
                if self.take('@') {
                    arrow = with_named(arrow, at.name("at"), self.place()?.0);
                }
                self.draw(arrow, program);
            }
            _ => {}
        }
        Ok(symbol)
    }

    fn function_declaration(&mut self, name: &Name, program: &mut Block) -> ReadResult<Symbol> {
        self.need('(')?;
        self.parameters(Dimension::Unknown)?;
        self.need('=')?;
        let term = self.sum()?;
        Ok(self.declare(name, term, program))
    }

    /// A curve or a surface, with `count` variables.
    fn figure(
        &mut self,
        keyword: &str,
        count: usize,
        name: &Name,
        program: &mut Block,
    ) -> ReadResult<Symbol> {
        if self.take('(') {
            self.parameters(Dimension::Number)?;
        } else {
            // This heading names its variables only after the formula.
            let mut clauses: Vec<_> = self.statement_from(self.at).split(':').collect();
            clauses.pop();
            let variables = clauses.into_iter().filter_map(|it| it.rsplit(',').next());
            let variables = variables.take(count + 1).map(|it| {
                (
                    composed(it.trim_matches(is_blank)).into(),
                    Dimension::Number,
                )
            });
            self.locals.extend(variables);
        }
        if self.locals.len() != count {
            let usual = ["t : [0, 1]", "u : [0, 1], v : [0, 1]"][count - 1];
            let message = format!(
                "a {keyword} has {}",
                ["one variable", "two variables"][count - 1]
            );
            return fail(
                name.span,
                message,
                format!("write `{keyword} {} = …, {usual};`", name.text),
            );
        }
        self.need('=')?;
        let term = self.sum()?;
        let at = At(name.span.to(term.0.span));
        let symbol = self.declare(name, term, program);
        let variables = take(&mut self.locals);
        let intervals = self.domain(&symbol.parameters);
        self.locals = variables;
        let (ranges, counts): (Vec<_>, Vec<_>) =
            intervals?.into_iter().map(WrittenInterval::range).unzip();

        let mut function = at.read(&symbol.spelled);
        if !symbol.grids.is_empty() {
            let names = symbol.parameters.iter().map(|name| MANGLER.variable(name));
            let values = names.clone().map(|name| at.read(&name)).collect();
            let value = applied(function, values, &symbol, at);
            function = at.lambda(names.map(|name| at.name(&name)).collect(), value);
        }
        let mut figure = at.call(keyword, [function].into_iter().chain(ranges));
        let mut counts: Vec<_> = counts.into_iter().flatten().map(whole).collect();
        if !counts.is_empty() {
            let pieces = if counts.len() == 1 {
                counts.remove(0)
            } else {
                at.vector(counts)
            };
            figure = with_named(figure, at.name("resolution"), pieces);
        }
        self.draw(figure, program);
        Ok(symbol)
    }

    /// An interval for each variable, in their order.
    fn domain(&mut self, variables: &[String]) -> ReadResult<Vec<WrittenInterval>> {
        let mut found: Vec<(usize, WrittenInterval)> = Vec::new();
        while found.len() < variables.len() {
            self.need(',')?;
            let name = self.name()?;
            self.refuse_grid_name(&name)?;
            let place = variables.iter().position(|variable| *variable == name.text);
            let Some(place) = place.filter(|place| found.iter().all(|old| old.0 != *place)) else {
                let hint = format!("give one interval for each of `{}`", variables.join("`, `"));
                return fail(
                    name.span,
                    format!("`{}` needs no interval here", name.text),
                    hint,
                );
            };
            self.need(':')?;
            found.push((place, self.interval()?));
        }
        found.sort_by_key(|each| each.0);
        Ok(found.into_iter().map(|each| each.1).collect())
    }

    fn parameters(&mut self, size: Dimension) -> ReadResult<()> {
        while self.locals.is_empty() || self.take(',') {
            self.take('*');
            let name = self.name()?;
            self.refuse_grid_name(&name)?;
            if self.locals.iter().any(|local| local.0 == name.text) {
                let message = format!("there are two variables called `{}`", name.text);
                return fail(name.span, message, "rename one");
            }
            (limits::VARIABLES.check(self.locals.len() + 1))
                .map_err(|error| error.at(name.span))?;
            self.locals.push((name.text, size));
        }
        self.need(')')
    }

    fn interval(&mut self) -> ReadResult<WrittenInterval> {
        let start = self.start();
        self.need('[')?;
        let low = self.scalar()?;
        self.need(',')?;
        let ends = [low, self.scalar()?];
        let count = self.take(',').then(|| self.scalar()).transpose()?;
        self.need(']')?;
        let at = self.since(start);
        Ok(WrittenInterval { ends, count, at })
    }

    /// An interval that depends on no grid.
    fn fixed_interval(&mut self) -> ReadResult<WrittenInterval> {
        let interval = self.interval()?;
        self.refuse_grids(interval.at).map(|()| interval)
    }

    /// An expression that must not be a plain number.
    fn place(&mut self) -> ReadResult<SizedExpr> {
        match self.sum()? {
            (value, Dimension::Number) => fail(
                value.span,
                "expected a tuple, found a number",
                "write it as `(x, y, z)`",
            ),
            term => Ok(term),
        }
    }

    fn refuse_grids(&self, at: At) -> ReadResult<()> {
        match self.grids.first() {
            Some(grid) => fail(
                at.0,
                format!("this depends on the grid `{grid}`"),
                "use a fixed number",
            ),
            None => Ok(()),
        }
    }

    fn refuse_grid_name(&self, name: &Name) -> ReadResult<()> {
        match self
            .symbols
            .get(&name.text)
            .is_some_and(|symbol| symbol.is_grid)
        {
            true => fail(
                name.span,
                format!("`{}` is a grid", name.text),
                "choose another name",
            ),
            false => Ok(()),
        }
    }

    /// Makes a variable, or a function of the present parameters and grids.
    fn declare(&self, name: &Name, (value, size): SizedExpr, program: &mut Block) -> Symbol {
        let at = At(name.span);
        let parameters: Vec<_> = self.locals.iter().map(|local| local.0.clone()).collect();
        if parameters.is_empty() && self.grids.is_empty() {
            let spelled = MANGLER.variable(&name.text);
            program.push(at.assign(&spelled, value));
            return Symbol::new(spelled, parameters, size);
        }
        let spelled = MANGLER.function(&name.text);
        let names = parameters.iter().map(|name| MANGLER.variable(name));
        let names = names
            .chain(self.grids.iter().cloned())
            .map(|name| at.name(&name));
        program.push(at.define(at.name(&spelled), names.collect(), vec![value.into()]));
        Symbol {
            grids: self.grids.clone(),
            ..Symbol::new(spelled, parameters, size)
        }
    }

    /// Shows a drawing for each combination of the grids that it depends on.
    fn draw(&self, drawing: Expr, program: &mut Block) {
        let at = At(drawing.span);
        program.push(self.grids.iter().rev().fold(drawing.into(), |body, grid| {
            let values = Box::new(at.read(&format!("{grid}_values")));
            at.stmt(StmtKind::For(at.name(grid), values, vec![body]))
        }));
    }
}

impl WrittenInterval {
    /// The interval as a native range, and its count.
    fn range(self) -> (Expr, Option<Expr>) {
        let [low, high] = self.ends;
        (self.at.binary(low, BinaryOp::Range, high), self.count)
    }
}

/// Rounds a count that is computed, since it may depend on a slider.
fn whole(count: Expr) -> Expr {
    match count.kind {
        ExprKind::Number(_) => count,
        _ => At(count.span).call("round", [count]),
    }
}
