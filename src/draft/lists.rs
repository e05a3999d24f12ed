//! Evaluates cells' lists at many points: first every part, kind by kind, and then the joins.

use glam::{Vec3, Vec3A};

use super::gbuffer::{PaintSample, saturate};
use super::interpreter::{self, BATCH, Batch, Records, ZEROS};
use super::lanes::{HUGE, TINY, smooth_min};
use crate::compile::boundary::table::{
    CONSTANT_PAINT, ENTRY_BORROWS_PAINT, ENTRY_CLOSE_INTERSECTS, ENTRY_CLOSES, ENTRY_IDLE,
    ENTRY_INTERSECTS, ENTRY_KIND_SHIFT, ENTRY_LAST, ENTRY_NEGATED, ENTRY_PUSHES, PackedEntry,
    PartPlacement,
};
use crate::compile::{FieldClass, Kind, Program};
use crate::scene::PaintSource;

/// At most about this many parts are evaluated together, which bounds the memory for long lists.
const MOST_JOBS: usize = 16_384;

/// A list's stack is no deeper than the logarithm of its length.
const STACK_DEPTH: usize = 32;

/// As `UNEVEN_SLOPES` in `surface.wesl`.
const UNEVEN_SLOPES: f32 = 100.0;

#[derive(Clone, Copy)]
pub struct ListPoint {
    /// The index of the list in the table.
    pub list: u32,
    pub point: Vec3A,
}

#[derive(Clone, Copy)]
pub struct FieldSample {
    pub value: f32,
    /// Whether all the list's parts are distances, so that a ray may step by the value.
    pub is_distance: bool,
}

#[derive(Clone, Copy, Default)]
pub struct SurfaceSample {
    pub gradient: Vec3A,
    pub paint: PaintSample,
    value: f32,
    borrows_paint: bool,
}

/// One part, or one paint, at one point.
#[derive(Clone, Copy)]
struct Job {
    /// In the part's own space.
    point: Vec3,
    record: u32,
    /// Where its result goes.
    slot: u32,
    factor: f32,
    offset: f32,
}

/// It holds scratch space, so each thread needs its own.
pub struct ListEvaluator<'a> {
    program: &'a Program,
    /// For each kind of field.
    jobs: Vec<Vec<Job>>,
    /// One for each entry of each point's list, in order.
    part_values: Vec<f32>,
    registers: Vec<Batch>,
}

impl<'a> ListEvaluator<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            jobs: vec![Vec::new(); program.field_kinds.len()],
            part_values: Vec::new(),
            registers: Vec::new(),
        }
    }

    /// Replaces `samples` by the field at each point.
    pub fn values(&mut self, mut points: &[ListPoint], samples: &mut Vec<FieldSample>) {
        samples.clear();
        while !points.is_empty() {
            let mut count = 0;
            self.part_values.clear();
            while count < points.len() && self.part_values.len() < MOST_JOBS {
                self.queue(points[count]);
                count += 1;
            }
            self.evaluate_parts();
            let mut values = self.part_values.iter().copied();
            let (kinds, mut stack) = (&self.program.field_kinds, [0.0; STACK_DEPTH]);
            for point in &points[..count] {
                let mut is_distance = true;
                let part = |entry: PackedEntry| {
                    is_distance &= entry.flags & ENTRY_IDLE != 0
                        || kinds[kind_of(entry)].class != FieldClass::Formula;
                    values.next().unwrap_or(HUGE)
                };
                let value = join_list(
                    entries(self.program, point.list),
                    &mut stack,
                    part,
                    join_value,
                );
                samples.push(FieldSample { value, is_distance });
            }
            points = &points[count..];
        }
    }

    /// The gradient and the paint at each point. Each comes with the step of its differences.
    pub fn surfaces(&mut self, points: &[(ListPoint, f32)]) -> Vec<SurfaceSample> {
        // The point itself, and then ahead of it and behind it along each axis.
        const OFFSETS: [Vec3A; 7] = [
            Vec3A::ZERO,
            Vec3A::X,
            Vec3A::Y,
            Vec3A::Z,
            Vec3A::NEG_X,
            Vec3A::NEG_Y,
            Vec3A::NEG_Z,
        ];
        let (program, mut surfaces) = (self.program, Vec::with_capacity(points.len()));
        while surfaces.len() < points.len() {
            let (rest, mut count) = (&points[surfaces.len()..], 0);
            self.part_values.clear();
            while count < rest.len() && self.part_values.len() < MOST_JOBS {
                let (ListPoint { list, point }, step) = rest[count];
                for point in OFFSETS.map(|offset| point + offset * step) {
                    self.queue(ListPoint { list, point });
                }
                count += 1;
            }
            self.evaluate_parts();
            let mut paints = self.paints(&rest[..count]).into_iter();
            let (mut values, mut stack) = (
                &self.part_values[..],
                [SurfaceSample::default(); STACK_DEPTH],
            );
            for (ListPoint { list, .. }, step) in &rest[..count] {
                let length = entries(program, *list).count();
                let mut index = 0;
                let part = |entry: PackedEntry| {
                    let at = |offset: usize| values[offset * length + index];
                    let rise = Vec3A::new(at(1) - at(4), at(2) - at(5), at(3) - at(6));
                    let value = at(0);
                    index += 1;
                    SurfaceSample {
                        gradient: rise / (2.0 * step),
                        paint: paints.next().unwrap_or_default(),
                        value,
                        borrows_paint: entry.flags & (ENTRY_BORROWS_PAINT | ENTRY_IDLE) != 0,
                    }
                };
                surfaces.push(join_list(
                    entries(program, *list),
                    &mut stack,
                    part,
                    join_surface,
                ));
                values = &values[OFFSETS.len() * length..];
            }
        }
        surfaces
    }

    /// Adds a job for each entry of the point's list.
    fn queue(&mut self, ListPoint { list, point }: ListPoint) {
        for entry in entries(self.program, list) {
            let sign = if entry.flags & ENTRY_NEGATED != 0 {
                -1.0
            } else {
                1.0
            };
            if entry.flags & ENTRY_IDLE == 0 {
                let placement = placement(self.program, entry);
                let [x, y, z, _] =
                    bytemuck::cast::<_, [f32; 4]>(self.program.table[entry.part as usize]);
                let moved = Vec3::from(point) - Vec3::new(x, y, z);
                let rows = [placement.row_x, placement.row_y, placement.row_z];
                self.jobs[kind_of(entry)].push(Job {
                    point: rows.map(|row| row.dot(moved)).into(),
                    record: entry.part,
                    slot: self.part_values.len() as u32,
                    factor: sign * placement.scale,
                    offset: placement.offset,
                });
            }
            self.part_values.push(sign * HUGE);
        }
    }

    fn evaluate_parts(&mut self) {
        let (program, values) = (self.program, &mut self.part_values);
        for (kind, jobs) in program.field_kinds.iter().zip(&mut self.jobs) {
            run_jobs(program, kind, jobs, &mut self.registers, |job, outputs| {
                // Overflow reads as far outside or far inside, and NaN as outside.
                let value = outputs(0);
                let value = if value < HUGE { value.max(-HUGE) } else { HUGE };
                values[job.slot as usize] = value * job.factor - job.offset;
            });
            jobs.clear();
        }
    }

    /// One for each entry of each point's list, in order.
    fn paints(&mut self, points: &[(ListPoint, f32)]) -> Vec<PaintSample> {
        let program = self.program;
        let (mut paints, mut jobs) = (Vec::new(), vec![Vec::new(); program.paint_kinds.len()]);
        for (ListPoint { list, point }, _) in points {
            for entry in entries(program, *list) {
                let mut paint = PaintSample::default();
                if entry.flags & ENTRY_IDLE == 0 {
                    let record = placement(program, entry).paint;
                    match program.table[record as usize][0] {
                        CONSTANT_PAINT => {
                            let numbers = records(program, &[], 0);
                            paint.0 = std::array::from_fn(|slot| numbers.number(record, slot));
                        }
                        kind => jobs[kind as usize - 1].push(Job {
                            point: (*point).into(),
                            record,
                            slot: paints.len() as u32,
                            factor: 1.0,
                            offset: 0.0,
                        }),
                    }
                }
                paints.push(paint);
            }
        }
        for (kind, jobs) in program.paint_kinds.iter().zip(&jobs) {
            run_jobs(program, kind, jobs, &mut self.registers, |job, outputs| {
                paints[job.slot as usize].0 = std::array::from_fn(outputs);
            });
        }
        paints
    }
}

/// Runs a kind's tape for each job, and hands `finish` the job with its outputs.
fn run_jobs(
    program: &Program,
    kind: &Kind,
    jobs: &[Job],
    registers: &mut Vec<Batch>,
    mut finish: impl FnMut(&Job, &dyn Fn(usize) -> f32),
) {
    let (mut inputs, mut batch_records) = ([ZEROS; 3], [0; BATCH]);
    for batch in jobs.chunks(BATCH) {
        for (lane, job) in batch.iter().enumerate() {
            for (axis, input) in inputs.iter_mut().enumerate() {
                input.as_flattened_mut()[lane] = job.point[axis];
            }
            batch_records[lane] = job.record;
        }
        let records = records(program, &batch_records[..batch.len()], kind.numbers);
        interpreter::run(&kind.tape, &inputs, records, registers);
        let outputs = kind.tape.outputs();
        for (lane, job) in batch.iter().enumerate() {
            finish(job, &|output| {
                registers[outputs[output] as usize].as_flattened()[lane]
            });
        }
    }
}

fn records<'a>(program: &'a Program, records: &'a [u32], numbers: usize) -> Records<'a> {
    Records {
        table: &program.table,
        records,
        numbers,
    }
}

fn entries(program: &Program, list: u32) -> impl Iterator<Item = PackedEntry> {
    let mut has_ended = false;
    let all = program.table[list as usize..].iter();
    all.map(|quad| bytemuck::cast::<_, PackedEntry>(*quad))
        .take_while(move |entry| !std::mem::replace(&mut has_ended, entry.flags & ENTRY_LAST != 0))
}

fn kind_of(entry: PackedEntry) -> usize {
    (entry.flags >> ENTRY_KIND_SHIFT) as usize
}

fn placement(program: &Program, entry: PackedEntry) -> &PartPlacement {
    let quads = size_of::<PartPlacement>() / size_of::<[u32; 4]>();
    let part = entry.part as usize;
    &bytemuck::cast_slice(&program.table[part - quads..part])[0]
}

/// Runs the stack machine. `join` takes the operands, the radius, and 1 for a union or else -1.
fn join_list<T: Copy>(
    entries: impl Iterator<Item = PackedEntry>,
    stack: &mut [T; STACK_DEPTH],
    mut part: impl FnMut(PackedEntry) -> T,
    join: impl Fn(T, T, f32, f32) -> T,
) -> T {
    let mut height = 0;
    for entry in entries {
        let order = |flag| if entry.flags & flag != 0 { -1.0 } else { 1.0 };
        let own = part(entry);
        if entry.flags & ENTRY_PUSHES != 0 {
            stack[height] = own;
            height += 1;
        } else {
            let top = &mut stack[height - 1];
            *top = join(*top, own, entry.join_radius, order(ENTRY_INTERSECTS));
        }
        if entry.flags & ENTRY_CLOSES != 0 {
            height -= 1;
            let (a, b) = (stack[height - 1], stack[height]);
            stack[height - 1] = join(a, b, entry.close_radius, order(ENTRY_CLOSE_INTERSECTS));
        }
    }
    stack[0]
}

fn join_value(a: f32, b: f32, radius: f32, order: f32) -> f32 {
    match radius > 0.0 {
        true => order * smooth_min(order * a, order * b, radius),
        false if order * a < order * b => a,
        false => b,
    }
}

fn join_surface(a: SurfaceSample, b: SurfaceSample, radius: f32, order: f32) -> SurfaceSample {
    let [a_slope, b_slope] = [a, b].map(|it| it.gradient.abs().max_element());
    let flattest = a_slope.min(b_slope);
    let share = if radius > 0.0 {
        saturate(0.5 + order * (a.value - b.value) * 0.5 / radius)
    } else if flattest > TINY && a_slope.max(b_slope) > UNEVEN_SLOPES * flattest {
        f32::from(order * (a.value / a_slope - b.value / b_slope) > 0.0)
    } else {
        f32::from(order * (a.value - b.value) > 0.0)
    };
    let mut joined = match share {
        0.0 => a,
        1.0 => b,
        _ => SurfaceSample {
            gradient: a.gradient.lerp(b.gradient, share),
            paint: a.paint.mix(b.paint, share),
            value: join_value(a.value, b.value, radius, order),
            ..a
        },
    };
    match PaintSource::of_join(a.borrows_paint, b.borrows_paint) {
        PaintSource::First => joined.paint = a.paint,
        PaintSource::Second => joined.paint = b.paint,
        PaintSource::Both => {}
    }
    joined.borrows_paint = a.borrows_paint && b.borrows_paint;
    joined
}
