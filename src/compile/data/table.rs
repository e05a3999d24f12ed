//! Writes the table of a scene's numbers, which `shaders/boundary/table.wesl` lays out.

use bytemuck::Pod;
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline_grid::{grid_sides, outline_record};
use super::sequence::{Joint, Step};
use crate::compile::boundary::table::{
    CONSTANT_PAINT, ENTRY_BORROWS_PAINT, ENTRY_CLOSE_INTERSECTS, ENTRY_CLOSES, ENTRY_IDLE,
    ENTRY_INTERSECTS, ENTRY_KIND_SHIFT, ENTRY_LAST, ENTRY_NEGATED, ENTRY_PUSHES, PackedEntry,
    PartPlacement, RECORD_HEAD_WORDS,
};
use crate::compile::kinds::Kinds;
use crate::field::{Formula, Outline};
use crate::host::parallel;
use crate::scene::Combine;
use crate::scene::parts::Parts;

/// Four 32-bit words, which make one texel.
pub type Quad = [u32; 4];

type RecordHead = [u32; RECORD_HEAD_WORDS as usize];

#[derive(Default)]
pub struct Table {
    pub quads: Vec<Quad>,
    /// The number of quads that hold outlines.
    pub outline_quads: usize,
    /// The first quad of each outline and the side of its grid, by the address of its edges.
    outlines: FxHashMap<*const [glam::DVec2; 2], [u32; 2]>,
    /// For each part, an entry that says nothing yet of how it is joined.
    entries: Vec<PackedEntry>,
}

impl Table {
    /// Holds the outlines, paints and parts. Lists are added afterwards.
    pub fn new(parts: &Parts, kinds: &Kinds) -> Self {
        Self::with_grids(parts, kinds, grid_sides)
    }

    /// The same with each outline as one cell, which is slower to read but much smaller.
    pub fn compact(parts: &Parts, kinds: &Kinds) -> Self {
        Self::with_grids(parts, kinds, |outlines| vec![1; outlines.len()])
    }

    fn with_grids(parts: &Parts, kinds: &Kinds, sides: fn(&[&Outline]) -> Vec<u32>) -> Self {
        let mut table = Self::default();
        let leaves = parts.parts.iter().map(|part| part.leaf());
        // No primitive has an outline, so their tapes need no search.
        let fields = (leaves.filter(|leaf| leaf.definition.is_none())).map(|leaf| &leaf.formula);
        let formulas = fields.chain(kinds.varying_paints().map(|(_, formula)| formula));
        let mut seen = FxHashSet::default();
        let outlines = formulas.flat_map(|formula| formula.tape.outlines());
        let outlines = Vec::from_iter(outlines.filter(|it| seen.insert(it.edges().as_ptr())));
        table.add_outlines(&outlines, &sides(&outlines));
        let mut paints = vec![None; parts.paints.len()];
        for (part, kind) in parts.parts.iter().zip(&kinds.field_of) {
            let paint = *paints[part.paint as usize]
                .get_or_insert_with(|| table.add_paint(parts, kinds, part.paint));
            let placement = &part.placement;
            let row = |index| narrow_vector(placement.to_local.matrix3.row(index));
            table.push(PartPlacement {
                row_x: row(0),
                row_y: row(1),
                row_z: row(2),
                scale: narrow(placement.scale),
                offset: narrow(part.offset),
                paint,
            });
            let origin = placement.to_world.translation.to_array().map(word);
            let record = table.add_formula(origin, &part.leaf().formula);
            table.entries.push(PackedEntry {
                part: record,
                flags: kind << ENTRY_KIND_SHIFT
                    | flag(ENTRY_NEGATED, part.negated)
                    | flag(ENTRY_BORROWS_PAINT, part.borrows_paint),
                join_radius: 0.0,
                close_radius: 0.0,
            });
        }
        table
    }

    /// The first quad of an outline of the scene, and the side of its grid.
    pub fn outline(&self, outline: &Outline) -> [u32; 2] {
        self.outlines[&outline.edges().as_ptr()]
    }

    /// Stores a list, and returns its first quad.
    pub fn add_list(&mut self, steps: &[Step]) -> u32 {
        let start = self.quads.len();
        let intersects = |joint: Joint, bit| flag(bit, joint.combine == Combine::Intersection);
        for &step in steps {
            match step {
                Step::Push(part) => self.add_entry(part, ENTRY_PUSHES, 0.0),
                Step::PushNeutral(combine) => {
                    let is_full = combine == Combine::Intersection;
                    self.add_idle(ENTRY_PUSHES | flag(ENTRY_NEGATED, is_full));
                }
                Step::Join(part, joint) => {
                    self.add_entry(part, intersects(joint, ENTRY_INTERSECTS), joint.blend);
                }
                Step::Close(joint) => {
                    // An entry can close only one group.
                    if self.last_entry().flags & ENTRY_CLOSES != 0 {
                        self.add_idle(0);
                    }
                    let entry = self.last_entry();
                    entry.flags |= ENTRY_CLOSES | intersects(joint, ENTRY_CLOSE_INTERSECTS);
                    entry.close_radius = narrow(joint.blend);
                }
            }
        }
        self.last_entry().flags |= ENTRY_LAST;
        start as u32
    }

    fn push(&mut self, record: impl Pod) {
        self.quads
            .extend(bytemuck::cast_slice::<_, Quad>(&[record]));
    }

    fn add_entry(&mut self, part: usize, flags: u32, join_radius: f64) {
        let entry = self.entries[part];
        self.push(PackedEntry {
            flags: entry.flags | flags,
            join_radius: narrow(join_radius),
            ..entry
        });
    }

    /// Shaders evaluate an idle entry and drop the result. It points at a real part, since other
    /// words would read as any count of edges. With no parts there are no kinds to evaluate, and it
    /// need only leave room for a placement before it.
    fn add_idle(&mut self, flags: u32) {
        const PLACEMENT_QUADS: u32 = (size_of::<PartPlacement>() / size_of::<Quad>()) as u32;
        let first = self.entries.first();
        let kind = first.map_or(0, |entry| entry.flags >> ENTRY_KIND_SHIFT);
        self.push(PackedEntry {
            part: first.map_or(PLACEMENT_QUADS, |entry| entry.part),
            flags: kind << ENTRY_KIND_SHIFT | ENTRY_IDLE | flags,
            join_radius: 0.0,
            close_radius: 0.0,
        });
    }

    fn last_entry(&mut self) -> &mut PackedEntry {
        bytemuck::cast_mut(self.quads.last_mut().expect("a list starts with a push"))
    }

    fn add_outlines(&mut self, outlines: &[&Outline], sides: &[u32]) {
        let grids = || outlines.iter().zip(sides);
        let records = parallel::map(grids(), |(outline, &side)| outline_record(outline, side));
        for ((outline, &side), record) in grids().zip(records) {
            let place = [self.quads.len() as u32, side];
            self.outlines.insert(outline.edges().as_ptr(), place);
            self.quads.extend(bytemuck::cast_slice::<_, Quad>(&record));
        }
        self.outline_quads = self.quads.len();
    }

    fn add_paint(&mut self, parts: &Parts, kinds: &Kinds, paint: u32) -> u32 {
        match kinds.paint_of.get(&paint) {
            Some((kind, formula)) => self.add_formula([CONSTANT_PAINT + 1 + kind, 0, 0], formula),
            None => self.add_numbers(
                [CONSTANT_PAINT, 0, 0],
                parts.paints[paint as usize]
                    .as_constant()
                    .into_iter()
                    .flatten(),
            ),
        }
    }

    /// Like all that add a record, it gives the index of the record's head.
    fn add_formula(&mut self, head: RecordHead, formula: &Formula) -> u32 {
        let place = |outline: &Outline| self.outline(outline).map(f64::from);
        let outlines: Vec<f64> = formula
            .tape
            .outlines()
            .into_iter()
            .flat_map(place)
            .collect();
        self.add_numbers(head, formula.numbers.iter().copied().chain(outlines))
    }

    fn add_numbers(&mut self, head: RecordHead, numbers: impl Iterator<Item = f64>) -> u32 {
        let at = self.quads.len();
        for (index, word) in head.into_iter().chain(numbers.map(word)).enumerate() {
            if index % 4 == 0 {
                self.quads.push([0; 4]);
            }
            self.quads[at + index / 4][index % 4] = word;
        }
        at as u32
    }
}

/// A shader need not have infinities, so a value that is too large stays finite.
fn narrow(value: f64) -> f32 {
    (value as f32).clamp(-3e38, 3e38)
}

fn narrow_vector(value: DVec3) -> glam::Vec3 {
    value.to_array().map(narrow).into()
}

fn word(value: f64) -> u32 {
    narrow(value).to_bits()
}

fn flag(bit: u32, set: bool) -> u32 {
    if set { bit } else { 0 }
}
