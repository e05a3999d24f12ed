//! Runs one tape over a batch of points, each with numbers of its own from the table.

use std::f32::consts::TAU;

use glam::Vec2;

use super::lanes::{self, Lanes, WIDTH, larger, nonzero, smaller};
use super::outline::nearest;
use crate::compile::boundary::table::RECORD_HEAD_WORDS;
use crate::field::{Binary, Instr, Register, Tape, Ternary, Unary};

/// The most points in a batch. Its registers still fit the first-level cache for a primitive.
pub const BATCH: usize = 64;

/// One value for each point of a batch.
pub type Batch = [Lanes; BATCH / WIDTH];

pub const ZEROS: Batch = [[0.0; WIDTH]; BATCH / WIDTH];

/// Where a batch's numbers are.
#[derive(Clone, Copy)]
pub struct Records<'a> {
    pub table: &'a [[u32; 4]],
    /// Each point's record in the table.
    pub records: &'a [u32],
    /// How many numbers the tape has. The places of its outlines follow them.
    pub numbers: usize,
}

/// Leaves the value of each instruction in the first of `registers`, which grows as it must.
pub fn run(tape: &Tape, inputs: &[Batch], records: Records, registers: &mut Vec<Batch>) {
    run_from(tape, inputs, records, 0, registers);
}

/// `outline` counts the outlines that come before this tape in its record.
fn run_from(
    tape: &Tape,
    inputs: &[Batch],
    records: Records,
    outline: usize,
    registers: &mut Vec<Batch>,
) {
    if registers.len() < tape.instrs().len() {
        registers.resize(tape.instrs().len(), ZEROS);
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the one feature that the function was compiled with.
        return unsafe { interpret_with_avx2(tape, inputs, records, outline, registers) };
    }
    interpret(tape, inputs, records, outline, registers);
}

/// A portable x86-64 build may assume only SSE2, which is half as wide and cannot round.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn interpret_with_avx2(
    tape: &Tape,
    inputs: &[Batch],
    records: Records,
    outline: usize,
    registers: &mut [Batch],
) {
    interpret(tape, inputs, records, outline, registers);
}

#[inline(always)]
fn interpret(
    tape: &Tape,
    inputs: &[Batch],
    records: Records,
    mut outline: usize,
    registers: &mut [Batch],
) {
    let used = records.records.len().div_ceil(WIDTH).min(BATCH / WIDTH);
    let is_one_record = records.records.iter().all(|it| *it == records.records[0]);
    for (index, instr) in tape.instrs().iter().enumerate() {
        let (earlier, rest) = registers.split_at_mut(index);
        let at = |register: &Register| &earlier[*register as usize];
        let out = &mut rest[0][..used];
        match instr {
            Instr::Input(place) => out.copy_from_slice(&inputs[*place as usize][..used]),
            Instr::Literal(bits) => out.fill([f64::from_bits(*bits) as f32; WIDTH]),
            Instr::Number(slot) if is_one_record => {
                out.fill([records.number(records.records[0], *slot as usize); WIDTH]);
            }
            Instr::Number(slot) => {
                for (lane, &record) in out.as_flattened_mut().iter_mut().zip(records.records) {
                    *lane = records.number(record, *slot as usize);
                }
            }
            Instr::Unary(op, a) => unary(*op, at(a), out),
            Instr::Binary(op, a, b) => binary(*op, at(a), at(b), out),
            Instr::Ternary(op, [a, b, c]) => ternary(*op, [at(a), at(b), at(c)], out),
            Instr::Outline(wanted, x, y) => {
                let points = at(x).as_flattened().iter().zip(at(y).as_flattened());
                let lanes = out.as_flattened_mut().iter_mut().zip(records.records);
                for ((out, &record), (&x, &y)) in lanes.zip(points) {
                    let (quads, side) = records.outline(record, outline);
                    let (direction, distance) = nearest(quads, side, Vec2::new(x, y));
                    *out = direction.extend(distance)[usize::from(wanted.1)];
                }
                outline += 1;
            }
            Instr::Loop(parts) => {
                let (body, count, arguments) = &**parts;
                let state = arguments.iter().map(|it| *at(it)).collect();
                let results = iterate(body, *count, state, records, outline);
                outline += body.outlines().len();
                // The loop's own register is unused. Its results fill those after it.
                rest[1..][..results.len()].copy_from_slice(&results);
            }
            Instr::Result => {}
        }
    }
}

fn iterate(
    body: &Tape,
    count: u32,
    mut state: Vec<Batch>,
    records: Records,
    outline: usize,
) -> Vec<Batch> {
    let mut registers = Vec::new();
    for _ in 0..count {
        run_from(body, &state, records, outline, &mut registers);
        for (value, &output) in state.iter_mut().zip(body.outputs()) {
            *value = registers[output as usize];
        }
    }
    state.truncate(body.outputs().len());
    state
}

impl<'a> Records<'a> {
    #[inline(always)]
    pub fn number(&self, record: u32, slot: usize) -> f32 {
        let word = 4 * record as usize + RECORD_HEAD_WORDS as usize + slot;
        f32::from_bits(self.table.as_flattened()[word])
    }

    /// The table from an outline's first quad on, and the side of its grid.
    fn outline(&self, record: u32, outline: usize) -> (&'a [[u32; 4]], u32) {
        let slot = self.numbers + 2 * outline;
        let [first, side] = [slot, slot + 1].map(|it| self.number(record, it) as u32);
        (&self.table[first as usize..], side)
    }
}

/// Sets each lane of `$out` from the same lane of the operands. Each use is a loop of its own, so
/// that it vectorises.
macro_rules! each_lane {
    ($out:ident, |$($operand:ident),+| $value:expr) => {
        for (group, out) in $out.iter_mut().enumerate() {
            for lane in 0..WIDTH {
                $(let $operand = $operand[group][lane];)+
                out[lane] = $value;
            }
        }
    };
}

#[inline(always)]
fn unary(op: Unary, a: &Batch, out: &mut [Lanes]) {
    match op {
        Unary::Neg => each_lane!(out, |a| -a),
        Unary::Abs => each_lane!(out, |a| a.abs()),
        Unary::Square => each_lane!(out, |a| a * a),
        Unary::Sqrt => each_lane!(out, |a| larger(a, 0.0).sqrt()),
        Unary::Floor => each_lane!(out, |a| a.floor()),
        Unary::Open => each_lane!(out, |a| nonzero(a)),
        Unary::Closed => each_lane!(out, |a| -nonzero(-a)),
        Unary::Sin => each_lane!(out, |a| lanes::sine_of_turns(a * TAU.recip())),
        Unary::Cos => each_lane!(out, |a| lanes::sine_of_turns(a * TAU.recip() + 0.25)),
        _ => each_lane!(out, |a| lanes::exact_unary(op, a)),
    }
}

#[inline(always)]
fn binary(op: Binary, a: &Batch, b: &Batch, out: &mut [Lanes]) {
    match op {
        Binary::Add => each_lane!(out, |a, b| a + b),
        Binary::Sub => each_lane!(out, |a, b| a - b),
        Binary::Mul => each_lane!(out, |a, b| a * b),
        Binary::Div => each_lane!(out, |a, b| a / nonzero(b)),
        Binary::Min => each_lane!(out, |a, b| smaller(a, b)),
        Binary::Max => each_lane!(out, |a, b| larger(a, b)),
        Binary::Mod => each_lane!(out, |a, b| match b == 0.0 {
            true => 0.0,
            false => a - b * (a / nonzero(b)).floor(),
        }),
        Binary::Pow => {
            for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
                *out = lanes::power(a, b);
            }
        }
        Binary::Atan2 => each_lane!(out, |a, b| (a + 0.0).atan2(b + 0.0)),
    }
}

#[inline(always)]
fn ternary(op: Ternary, [a, b, c]: [&Batch; 3], out: &mut [Lanes]) {
    match op {
        Ternary::Select => each_lane!(out, |a, b, c| if a < 0.0 { b } else { c }),
        Ternary::SmoothMin => each_lane!(out, |a, b, c| lanes::smooth_min(a, b, c)),
        Ternary::Noise => {
            for (group, out) in out.iter_mut().enumerate() {
                *out = lanes::noise([&a[group], &b[group], &c[group]]);
            }
        }
        Ternary::NoiseSlope(_) => {
            each_lane!(out, |a, b, c| op.apply(a.into(), b.into(), c.into()) as f32);
        }
        Ternary::Worley => {
            for (group, out) in out.iter_mut().enumerate() {
                *out = lanes::worley([&a[group], &b[group], &c[group]]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec2;

    use super::*;
    use crate::compile::outline_record;
    use crate::field::{Arithmetic, Expr, Formula, Outline};

    #[test]
    fn every_operation_agrees_with_the_exact_one() {
        let [x, y, z] = &Expr::position();
        let corners = [[-1.5, -1.25], [2.0, 0.25], [0.25, 0.125], [0.5, 1.75]].map(DVec2::from);
        let outline = Outline::new([&corners[..]]).unwrap();
        let looped = Expr::iterate::<()>(4, vec![x.clone(), y.clone()], |state| {
            Ok(vec![state[0].sin() + &state[1] * 0.5, &state[0] * z * 0.3])
        });
        let mut fields = Vec::from(Unary::ALL.map(|op| Expr::unary(op, x)));
        fields.extend(Binary::ALL.map(|op| Expr::binary(op, x, y)));
        fields.extend(Ternary::ALL.map(|op| Expr::ternary(op, x, y, &z.abs())));
        fields.extend([-3.0, 0.5, 0.0, 5.0].map(|power| x.pow(Expr::number(power))));
        fields.extend([
            Expr::outline_distance(&outline, x, y),
            looped.unwrap().remove(0),
        ]);

        let mut random = fastrand::Rng::with_seed(1);
        let inputs = [ZEROS; 3].map(|it| it.map(|it| it.map(|_| 6.0 * random.f32() - 3.0)));
        for (index, field) in fields.into_iter().enumerate() {
            let formula = Formula::new(&[field]);
            let ends = outline_record(&outline, 4).into_flattened();
            let first = ends.len() as u32 / 4;
            let record = [0.0; 3].into_iter().chain(formula.numbers.clone());
            let record = record.chain([0.0, 4.0, 0.0, 0.0, 0.0]).map(|it| it as f32);
            let words = Vec::from_iter(ends.into_iter().chain(record).map(f32::to_bits));
            let records = Records {
                table: words.as_chunks().0,
                records: &[first; BATCH],
                numbers: formula.numbers.len(),
            };
            let mut registers = Vec::new();
            run(&formula.tape, &inputs, records, &mut registers);
            let found = registers[formula.tape.outputs()[0] as usize].as_flattened();
            for (lane, &found) in found.iter().enumerate() {
                let point = inputs.map(|axis| f64::from(axis.as_flattened()[lane]));
                let exact = formula.value::<f64>(&point).clamp(-1e20, 1e20);
                let error = (f64::from(found).clamp(-1e20, 1e20) - exact).abs();
                assert!(
                    error < 2e-5 * (1.0 + exact.abs()),
                    "{index}: {found}, not {exact}"
                );
            }
        }
    }
}
