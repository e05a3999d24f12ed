//! Loop rerolling: finds long runs of like terms in a tape, and turns each into a loop.
//!
//! A script's `for` leaves a sum of hundreds of terms that differ only in their numbers. A driver's
//! compile takes more than linear time in the length of such code. In a loop, each turn reads its
//! terms' numbers from the table, and the terms are still joined in the same order.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::kinds::{Kind, Kinds};
use crate::field::{Arithmetic, Binary, Expr, Formula, Instr, Register, Tape, Ternary};

/// A shorter run compiles quickly as it is, and draws faster so.
const FEWEST_TERMS: usize = 16;

/// Terms may take turns among this many shapes.
const LONGEST_PERIOD: usize = 8;

/// A term with more operations than this is left alone. It bounds the depth of the search.
const MOST_TERM_NODES: usize = 400;

/// Each series costs a pass over the whole formula.
const MOST_SERIES: usize = 32;

/// A tape with loops in place of its series. Only the emitter can read it.
pub struct Rolled {
    pub tape: Arc<Tape>,
    /// The tape's slots go on after the formula's own, one for each of these.
    pub turning_numbers: Vec<TurningNumber>,
}

/// A number that is in slot `first + turn * stride` of the formula.
#[derive(Clone, Copy)]
pub struct TurningNumber {
    pub first: u32,
    pub stride: u32,
}

struct Roller<'a> {
    instrs: &'a [Instr],
    /// The value of each register.
    values: Vec<Expr>,
    /// How many numbers the formula has.
    numbers: usize,
    turning_numbers: Vec<TurningNumber>,
}

/// For each kind of field and of paint, its tape with loops for its series, if it has any.
pub struct RolledKinds {
    pub fields: Vec<Option<Rolled>>,
    pub paints: Vec<Option<Rolled>>,
}

impl RolledKinds {
    pub fn new(kinds: &Kinds) -> Self {
        let rolled = |kinds: &[Kind]| kinds.iter().map(|it| roll(&it.tape, it.numbers)).collect();
        Self {
            fields: rolled(&kinds.fields),
            paints: rolled(&kinds.paints),
        }
    }

    pub fn any(&self) -> bool {
        self.fields.iter().chain(&self.paints).any(Option::is_some)
    }
}

/// Nothing if the tape has no series. It has so many `numbers`.
fn roll(tape: &Tape, numbers: usize) -> Option<Rolled> {
    let runs = find_runs(tape);
    if runs.is_empty() {
        return None;
    }
    let mut roller = Roller {
        instrs: tape.instrs(),
        values: Vec::new(),
        numbers,
        turning_numbers: Vec::new(),
    };
    tape.run(&Expr::position(), Expr::slot, &mut roller.values);
    let mut replacements = Vec::new();
    for run in runs.iter().take(MOST_SERIES) {
        // Numbers that all terms share are stored with the first, and so break its stride.
        let mut roll_from = |start: usize| roller.roll_run(&run.joins[start..], run.period);
        if let Some((last, looped)) = roll_from(0).or_else(|| roll_from(run.period)) {
            let looped = Expr::substitute(&[looped], &replacements).remove(0);
            replacements.push((roller.values[last as usize].clone(), looped));
        }
    }
    let outputs = Vec::from_iter(
        tape.outputs()
            .iter()
            .map(|&it| roller.values[it as usize].clone()),
    );
    (!replacements.is_empty()).then(|| Rolled {
        tape: Formula::new(&Expr::substitute(&outputs, &replacements)).tape,
        turning_numbers: roller.turning_numbers,
    })
}

/// For an instruction that joins a term to what came before, the register of the latter.
fn so_far(instr: &Instr) -> Option<Register> {
    match *instr {
        Instr::Binary(Binary::Add | Binary::Sub | Binary::Min | Binary::Max, before, _)
        | Instr::Ternary(Ternary::SmoothMin, [before, ..]) => Some(before),
        _ => None,
    }
}

/// Joins that follow each other, and whose terms have the same shapes over and over.
struct Run {
    joins: Vec<Register>,
    period: usize,
}

/// They are in the order of their ends.
fn find_runs(tape: &Tape) -> Vec<Run> {
    let instrs = tape.instrs();
    if instrs.len() < 2 * FEWEST_TERMS {
        return Vec::new();
    }
    // A hash of each register's expression, without its numbers.
    let mut shapes: Vec<u64> = Vec::with_capacity(instrs.len());
    // Each chain of joins with their shapes, by its last register.
    let mut chains = FxHashMap::<Register, Vec<(Register, u64)>>::default();
    for (instr, register) in instrs.iter().zip(0..) {
        let (mut hasher, operands) = (FxBuildHasher.build_hasher(), instr.operands());
        std::mem::discriminant(instr).hash(&mut hasher);
        match instr {
            Instr::Input(_) | Instr::Literal(_) => instr.hash(&mut hasher),
            Instr::Unary(op, ..) => op.hash(&mut hasher),
            Instr::Binary(op, ..) => op.hash(&mut hasher),
            Instr::Ternary(op, ..) => op.hash(&mut hasher),
            _ => {}
        }
        operands
            .iter()
            .skip(1)
            .for_each(|&it| shapes[it as usize].hash(&mut hasher));
        if let Some(before) = so_far(instr) {
            let mut chain = chains.remove(&before).unwrap_or_default();
            chain.push((register, hasher.finish()));
            chains.insert(register, chain);
        }
        operands
            .first()
            .map(|&it| shapes[it as usize])
            .hash(&mut hasher);
        shapes.push(hasher.finish());
    }
    let mut runs = Vec::new();
    for mut rest in chains.values().map(Vec::as_slice) {
        while rest.len() >= FEWEST_TERMS {
            let run = leading_run(rest);
            rest = &rest[run.as_ref().map_or(1, |run| run.joins.len())..];
            runs.extend(run);
        }
    }
    runs.sort_by_key(|run| run.joins.last().copied());
    runs
}

/// The longest run at the start of a chain, if that is long enough for a loop.
fn leading_run(chain: &[(Register, u64)]) -> Option<Run> {
    let length = |period: usize| {
        let pairs = chain.iter().zip(&chain[period..]);
        period + pairs.take_while(|(early, late)| early.1 == late.1).count()
    };
    // Of equal lengths the last wins, which is the shortest period.
    let periods = (1..=LONGEST_PERIOD)
        .rev()
        .map(|period| (period, length(period)));
    let periods = periods.filter(|&(period, length)| length >= FEWEST_TERMS.max(3 * period));
    let (period, length) = periods.max_by_key(|&(_, length)| length)?;
    let joins = chain[..length]
        .iter()
        .map(|(register, _)| *register)
        .collect();
    Some(Run { joins, period })
}

impl Roller<'_> {
    /// The last join that the loop stands for, and the loop's result. A few joins may be left over.
    fn roll_run(&mut self, run: &[Register], period: usize) -> Option<(Register, Expr)> {
        // Each turn counts against a ray's budget for loops, and each term in a turn against the
        // compile. So there are about as many turns as terms in one.
        let per_turn = (run.len().isqrt() / period).max(1) * period;
        let turns = run.len() / per_turn;
        let (start, known) = (
            so_far(&self.instrs[run[0] as usize])?,
            self.turning_numbers.len(),
        );
        let looped = Expr::iterate(
            turns as u32,
            vec![self.values[start as usize].clone()],
            |state| {
                let mut value = state[0].clone();
                for place in 0..per_turn {
                    let joins = Vec::from_iter((0..turns).map(|turn| run[turn * per_turn + place]));
                    value = self
                        .operation(&joins, Some(value), &mut FxHashMap::default(), 0)
                        .ok_or(())?;
                }
                Ok::<_, ()>(vec![value])
            },
        );
        if looped.is_err() {
            self.turning_numbers.truncate(known);
        }
        Some((run[turns * per_turn - 1], looped.ok()?.remove(0)))
    }

    /// One expression that gives the value of each of `registers`, one in each turn.
    fn term(
        &mut self,
        registers: Vec<Register>,
        seen: &mut FxHashMap<Vec<Register>, Expr>,
        depth: usize,
    ) -> Option<Expr> {
        if registers.iter().all(|it| *it == registers[0]) {
            return Some(self.values[registers[0] as usize].clone());
        }
        if let Some(known) = seen.get(&registers) {
            return Some(known.clone());
        }
        if seen.len() + depth > MOST_TERM_NODES {
            return None;
        }
        let term = match self.instrs[registers[0] as usize] {
            Instr::Number(_) => self.turning_number(&registers),
            _ => self.operation(&registers, None, seen, depth + 1),
        }?;
        seen.insert(registers, term.clone());
        Some(term)
    }

    /// As [`Self::term`], for registers that hold the same operation. `first` stands for its first
    /// operand, if that is given.
    fn operation(
        &mut self,
        registers: &[Register],
        mut first: Option<Expr>,
        seen: &mut FxHashMap<Vec<Register>, Expr>,
        depth: usize,
    ) -> Option<Expr> {
        let all = self.instrs;
        let instrs = || registers.iter().map(|&it| &all[it as usize]);
        let model = &all[registers[0] as usize];
        let is_like_model = |other: &Instr| match (model, other) {
            (Instr::Unary(a, ..), Instr::Unary(b, ..)) => a == b,
            (Instr::Binary(a, ..), Instr::Binary(b, ..)) => a == b,
            (Instr::Ternary(a, ..), Instr::Ternary(b, ..)) => a == b,
            _ => false,
        };
        if !instrs().all(is_like_model) {
            return None;
        }
        let mut operands = Vec::new();
        for index in 0..model.operands().len() {
            let in_each_turn = || instrs().map(|instr| instr.operands()[index]).collect();
            operands.push(
                first
                    .take()
                    .or_else(|| self.term(in_each_turn(), seen, depth))?,
            );
        }
        match (model, &operands[..]) {
            (Instr::Unary(op, ..), [a]) => Some(Expr::unary(*op, a)),
            (Instr::Binary(op, ..), [a, b]) => Some(Expr::binary(*op, a, b)),
            (Instr::Ternary(op, ..), [a, b, c]) => Some(Expr::ternary(*op, a, b, c)),
            _ => None,
        }
    }

    /// A new slot for numbers that lie at even steps in the formula's record.
    fn turning_number(&mut self, registers: &[Register]) -> Option<Expr> {
        let slot = |register: &Register| match self.instrs[*register as usize] {
            Instr::Number(slot) => Some(slot),
            _ => None,
        };
        let slots: Vec<u32> = registers.iter().map(slot).collect::<Option<_>>()?;
        let (first, stride) = (slots[0], slots.get(1)?.checked_sub(slots[0])?);
        if !slots.windows(2).all(|pair| pair[0] + stride == pair[1]) {
            return None;
        }
        self.turning_numbers.push(TurningNumber { first, stride });
        Some(Expr::slot(self.numbers + self.turning_numbers.len() - 1))
    }
}
