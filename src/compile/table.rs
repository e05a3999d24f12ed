//! The scene's numbers, as the quads of 32-bit words that `table.wgsl` reads.
//!
//! | Record | Quads |
//! | --- | --- |
//! | Outline | One for each edge: its two ends. Edges of no length pad it to a multiple of four. These come first. |
//! | Paint | The kind (0 for a constant), two unused words, and the first number; the other numbers. |
//! | Part | Three rows of the matrix to the part's space, each followed by one of: the field's factor, its offset, the paint. Then the origin and the first number; the other numbers. A part is known by its fourth quad. |
//! | Entry of a list | The part; its kind and flags; the radius of its join; the radius of the join that closes its group. |
//!
//! A formula's numbers end with the first quad and the count of each of its outlines.

use rustc_hash::FxHashMap;

use super::kinds::Kinds;
use super::sequence::{Joint, Step};
use crate::field::{Formula, Outline};
use crate::scene::Combine;
use crate::scene::parts::Parts;

const OPENS: u32 = 1;
const JOINS_MAX: u32 = 2;
const CLOSES: u32 = 4;
const CLOSES_MAX: u32 = 8;
/// The entry stands for a constant, and not for its part.
const IDLE: u32 = 16;
const LAST: u32 = 32;
const NEGATED: u32 = 64;
const BORROWS: u32 = 128;
const KIND: u32 = !255;

#[derive(Default)]
pub struct Table {
    pub quads: Vec<[u32; 4]>,
    /// The number of quads that hold outlines.
    pub edges: usize,
    outlines: FxHashMap<*const [glam::DVec2; 2], u32>,
    /// For each part, the first two words of its entries.
    parts: Vec<[u32; 2]>,
}

impl Table {
    pub fn new(parts: &Parts, kinds: &Kinds) -> Self {
        let mut table = Self::default();
        let mut paint_formulas: Vec<_> = kinds.paint_of.iter().collect();
        paint_formulas.sort_by_key(|(paint, _)| **paint);
        let fields = parts
            .parts
            .iter()
            .map(|part| part.leaf())
            .filter(|leaf| leaf.definition.is_none());
        for formula in fields
            .map(|leaf| &leaf.formula)
            .chain(paint_formulas.into_iter().map(|(_, (_, formula))| formula))
        {
            formula
                .tape
                .outlines()
                .into_iter()
                .for_each(|outline| table.add_outline(outline));
        }
        table.edges = table.quads.len();
        let mut paints = vec![None; parts.paints.len()];
        for (part, kind) in parts.parts.iter().zip(&kinds.field_of) {
            let paint = *paints[part.paint as usize]
                .get_or_insert_with(|| table.add_paint(parts, kinds, part.paint));
            let rows = [0, 1, 2].map(|row| {
                part.placement
                    .to_local
                    .matrix3
                    .row(row)
                    .to_array()
                    .map(word)
            });
            let tails = [word(part.placement.scale), word(part.offset), paint];
            table.quads.extend(
                rows.into_iter()
                    .zip(tails)
                    .map(|([x, y, z], tail)| [x, y, z, tail]),
            );
            let at = table.add_formula(
                part.placement.to_world.translation.to_array().map(word),
                &part.leaf().formula,
            );
            table.parts.push([
                at,
                kind << 8 | flag(NEGATED, part.negated) | flag(BORROWS, part.borrows_paint),
            ]);
        }
        table
    }

    /// The first quad of an outline of the scene.
    pub fn outline(&self, outline: &Outline) -> u32 {
        self.outlines[&outline.edges().as_ptr()]
    }

    /// Stores a list, and returns its first quad.
    pub fn add_list(&mut self, steps: &[Step]) -> u32 {
        let start = self.quads.len();
        let greatest = |joint: Joint, bit| flag(bit, joint.combine == Combine::Intersection);
        for &step in steps {
            match step {
                Step::Open(Ok(part)) => {
                    self.quads
                        .push([self.parts[part][0], self.parts[part][1] | OPENS, 0, 0])
                }
                Step::Open(Err(combine)) => {
                    self.add_idle(OPENS | flag(NEGATED, combine == Combine::Intersection));
                }
                Step::Join(part, joint) => {
                    let [at, flags] = self.parts[part];
                    self.quads
                        .push([at, flags | greatest(joint, JOINS_MAX), word(joint.blend), 0]);
                }
                Step::Close(joint) => {
                    if self.last_entry()[1] & CLOSES != 0 {
                        self.add_idle(0);
                    }
                    self.last_entry()[1] |= CLOSES | greatest(joint, CLOSES_MAX);
                    self.last_entry()[3] = word(joint.blend);
                }
            }
        }
        self.last_entry()[1] |= LAST;
        start as u32
    }

    /// Shaders evaluate an idle entry and drop the result. It points at a real part, since other
    /// words would read as any count of edges. With no parts there are no kinds to evaluate.
    fn add_idle(&mut self, flags: u32) {
        const ROWS: u32 = 3;
        let [at, first_flags] = self.parts.first().copied().unwrap_or([ROWS, 0]);
        self.quads
            .push([at, first_flags & KIND | IDLE | flags, 0, 0]);
    }

    fn last_entry(&mut self) -> &mut [u32; 4] {
        self.quads.last_mut().expect("a list starts by opening")
    }

    fn add_outline(&mut self, outline: &Outline) {
        self.outlines
            .entry(outline.edges().as_ptr())
            .or_insert_with(|| {
                let first = self.quads.len() as u32;
                self.quads.extend(
                    outline
                        .edges()
                        .iter()
                        .map(|[from, to]| [from.x, from.y, to.x, to.y].map(word)),
                );
                let [x, y] = outline.edges()[0][0].to_array().map(word);
                self.quads
                    .resize(self.quads.len().next_multiple_of(4), [x, y, x, y]);
                first
            });
    }

    fn add_paint(&mut self, parts: &Parts, kinds: &Kinds, paint: u32) -> u32 {
        match kinds.paint_of.get(&paint) {
            Some((kind, formula)) => self.add_formula([kind + 1, 0, 0], formula),
            None => self.add_numbers(
                [0; 3],
                parts.paints[paint as usize]
                    .as_constant()
                    .into_iter()
                    .flatten(),
            ),
        }
    }

    fn add_formula(&mut self, head: [u32; 3], formula: &Formula) -> u32 {
        let place = |outline: &Outline| {
            [
                f64::from(self.outline(outline)),
                outline.edges().len() as f64,
            ]
        };
        let outlines: Vec<f64> = formula
            .tape
            .outlines()
            .into_iter()
            .flat_map(place)
            .collect();
        self.add_numbers(head, formula.numbers.iter().copied().chain(outlines))
    }

    fn add_numbers(&mut self, head: [u32; 3], numbers: impl Iterator<Item = f64>) -> u32 {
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

fn word(value: f64) -> u32 {
    (value as f32).clamp(-3e38, 3e38).to_bits()
}

fn flag(bit: u32, set: bool) -> u32 {
    if set { bit } else { 0 }
}
