//! Drops from a list the parts that cannot matter in a cell, given the range of each there.

use std::array::from_fn;

use glam::DVec3;

use super::mean_value::{self, Gradients};
use super::skeleton::{NodeRole, SkeletonNode};
use super::{Influence, ListEntry, Part, PartList, Parts};
use crate::field::{Interval, smooth_min};
use crate::host::stack::deep;
use crate::scene::{Bounds, Combine};

/// Up to this length, a list's distances get interval arithmetic too, which is tighter. In a longer
/// one, the value at the cell's centre gives the range at a third of the cost.
const SHORT_LIST: usize = 6;

/// Beyond this length, a list's small parts are judged by their boxes alone. The cell will be split
/// again, so a part that is kept in vain is dropped then.
const LONG_LIST: usize = 16;

/// What that costs, in the unit of [`Pruner::spent`].
const BOX_TEST_COST: u64 = 8;

/// How much of a cell the shape fills.
pub enum Occupancy<'a> {
    Empty,
    Full,
    /// The surface may pass through the cell, and this list gives it.
    Mixed(&'a [ListEntry]),
}

/// Prunes lists of one shape. It holds scratch space, so each thread needs its own.
pub struct Pruner<'a> {
    parts: &'a Parts,
    gradients: Option<&'a Gradients>,
    /// For each entry of the list in hand, its part's range in each octant.
    ranges: Vec<[Interval; 8]>,
    /// Registers for evaluating at points, and over boxes.
    points: Vec<[f64; 8]>,
    intervals: Vec<[Interval; 8]>,
    /// The pruned list, as it is written.
    kept: PartList,
    /// For the groups that are being pruned: where each operand starts in `kept`, and its range.
    operands: Vec<(usize, Interval)>,
    spent: u64,
}

/// The range of a group that lies wholly outside its window is this or its negative.
const FAR: f64 = 1e300;

impl<'a> Pruner<'a> {
    pub fn new(parts: &'a Parts) -> Self {
        let (ranges, points, intervals, kept, operands) = Default::default();
        Self {
            parts,
            gradients: None,
            ranges,
            points,
            intervals,
            kept,
            operands,
            spent: 0,
        }
    }

    /// One that narrows the ranges of formulas by the mean value form, if it has their gradients.
    pub fn with_gradients(self, gradients: Option<&'a Gradients>) -> Self {
        Self { gradients, ..self }
    }

    /// Roughly how many operations it has done, counting one on all eight octants as one.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Classifies each [`Bounds::octant`] of `cell`, grown by `pad`, and hands the result to
    /// `visit`. `list` must be valid in all of that space.
    pub fn split(
        &mut self,
        cell: Bounds,
        pad: f64,
        list: &[ListEntry],
        mut visit: impl FnMut(usize, Occupancy),
    ) {
        let (centre, quarter) = (cell.centre(), cell.size() / 4.0);
        let centres: [[f64; 8]; 3] = from_fn(|axis| {
            from_fn(|octant| {
                centre[axis]
                    + if (octant >> axis) & 1 == 0 {
                        -quarter[axis]
                    } else {
                        quarter[axis]
                    }
            })
        });
        self.ranges.clear();
        for entry in list {
            let is_small = |it: &&Influence| it.bounds.size().cmplt(2.0 * quarter).all();
            let influence = self.parts.influences[entry.node as usize].as_ref();
            if let Some(influence) = influence.filter(|it| list.len() > LONG_LIST && is_small(it)) {
                self.spent += BOX_TEST_COST;
                self.ranges.push(octant_ranges(influence, cell, pad));
                continue;
            }
            let ranges = match self.parts.nodes[entry.node as usize].role {
                NodeRole::Part(index) => {
                    self.part_ranges(index as usize, &centres, quarter + pad, list.len())
                }
                NodeRole::Group(_) => [Interval::EVERYTHING; 8],
            };
            self.ranges.push(ranges);
        }
        for octant in 0..8 {
            visit(octant, self.classify(list, octant));
        }
    }

    /// Like [`Self::split`], but visits only the octants that are not empty, each with its own
    /// list, or with none if it is full.
    pub fn split_occupied(
        &mut self,
        cell: Bounds,
        pad: f64,
        list: &[ListEntry],
        mut visit: impl FnMut(usize, Option<PartList>),
    ) {
        self.split(cell, pad, list, |octant, occupancy| match occupancy {
            Occupancy::Empty => {}
            Occupancy::Full => visit(octant, None),
            Occupancy::Mixed(list) => visit(octant, Some(list.to_vec())),
        });
    }

    /// Classifies any region, where `range` gives a part's range over it. That also gets how far
    /// from the part's surface its values matter.
    pub fn restrict(
        &mut self,
        list: &[ListEntry],
        range: impl Fn(&Part, f64) -> Interval,
    ) -> Occupancy<'_> {
        self.ranges.clear();
        self.ranges.extend(list.iter().map(|entry| {
            let node = &self.parts.nodes[entry.node as usize];
            match node.role {
                NodeRole::Part(index) => {
                    let part = &self.parts.parts[index as usize];
                    [range(part, node.reach(part)); 8]
                }
                NodeRole::Group(_) => [Interval::EVERYTHING; 8],
            }
        }));
        self.classify(list, 0)
    }

    /// The part's range in each of eight boxes. `length` is that of the list.
    fn part_ranges(
        &mut self,
        index: usize,
        centres: &[[f64; 8]; 3],
        half_size: DVec3,
        length: usize,
    ) -> [Interval; 8] {
        let part = &self.parts.parts[index];
        let leaf = part.leaf();
        let mut ranges = [Interval::EVERYTHING; 8];
        let cost = leaf.cost + 8;
        if leaf.trust.lipschitz {
            self.spent += cost / 3;
            let values = part.evaluate(centres, &mut self.points);
            let plane = leaf.plane_normal().map(|normal| {
                part.placement.to_local.matrix3.transpose() * normal * part.placement.scale
            });
            let radius =
                plane.map_or_else(|| half_size.length(), |normal| normal.abs().dot(half_size));
            ranges = values.map(|value| Interval::around(value, radius));
            if plane.is_some()
                || length > SHORT_LIST
                || (leaf.trust.metric && leaf.definition.is_none())
            {
                return ranges;
            }
        }
        self.spent += cost;
        let boxes =
            from_fn(|axis| centres[axis].map(|centre| Interval::around(centre, half_size[axis])));
        let bounded = part.evaluate(&boxes, &mut self.intervals);
        let gradients = self.gradients.filter(|_| !leaf.trust.lipschitz);
        if let Some(gradient) = gradients.and_then(|it| it.of(index, part)) {
            self.spent += gradient.tape.cost() + cost / 3;
            let middles = part.evaluate(centres, &mut self.points);
            ranges = mean_value::ranges(gradient, &boxes, half_size, middles, &mut self.intervals);
        }
        from_fn(|octant| ranges[octant].intersection(bounded[octant]))
    }

    fn classify(&mut self, list: &[ListEntry], octant: usize) -> Occupancy<'_> {
        self.kept.clear();
        let range = self.keep(list, 0, octant);
        if range.low > 0.0 {
            Occupancy::Empty
        } else if range.high < 0.0 {
            Occupancy::Full
        } else {
            Occupancy::Mixed(&self.kept)
        }
    }

    /// Appends what is left of the subtree at `index`, and returns its range. If that lies outside
    /// the subtree's window, what was appended means nothing.
    #[inline]
    fn keep(&mut self, list: &[ListEntry], index: usize, octant: usize) -> Interval {
        self.kept.push(list[index]);
        match self.parts.nodes[list[index].node as usize].role {
            NodeRole::Part(_) => self.ranges[index][octant],
            NodeRole::Group(combine) => {
                deep(|| oriented(self.keep_group(list, index, octant, combine), combine))
            }
        }
    }

    /// Works on ranges that are negated in an intersection, so that every group is a union.
    fn keep_group(
        &mut self,
        list: &[ListEntry],
        index: usize,
        octant: usize,
        combine: Combine,
    ) -> Interval {
        let (head, first_operand) = (self.kept.len() - 1, self.operands.len());
        let (mut next, end) = (index + 1, index + list[index].descendants as usize);
        let (mut lowest_high, mut margin) = (FAR, 0.0f64);
        while next <= end {
            let (start, node) = (self.kept.len(), self.place(list[next]));
            let (ahead, behind) = if combine == Combine::Union {
                (node.below, node.above)
            } else {
                (node.above, node.below)
            };
            let range = oriented(self.keep(list, next, octant), combine);
            // This operand is inside throughout the cell, so the whole union is.
            if range.high < -ahead.min(FAR / 2.0) {
                self.operands.truncate(first_operand);
                return Interval::new(-FAR, -FAR);
            }
            if range.low > behind.min(FAR / 2.0) {
                self.kept.truncate(start);
            } else {
                self.operands.push((start, range));
                if range.high < lowest_high {
                    lowest_high = range.high;
                }
                if node.margin > margin {
                    margin = node.margin;
                }
            }
            next += list[next].descendants as usize + 1;
        }

        // Of the operands that are left, drop those that another one hides throughout the cell.
        let (mut whole, mut survivors, mut written) = (Interval::new(FAR, FAR), 0, head + 1);
        for operand in first_operand..self.operands.len() {
            let (start, range) = self.operands[operand];
            let (node, length) = (
                self.place(self.kept[start]),
                self.kept[start].descendants as usize + 1,
            );
            if range.low > lowest_high + margin && !node.lends_paint {
                continue;
            }
            whole = Interval::new(
                smooth_min(whole.low, range.low, node.blend),
                smooth_min(whole.high, range.high, node.blend),
            );
            if start != written {
                self.kept.copy_within(start..start + length, written);
            }
            written += length;
            survivors += 1;
        }
        self.operands.truncate(first_operand);
        self.kept.truncate(written);
        self.kept[head].descendants = (written - head - 1) as u32;
        // A group of one operand is that operand.
        if survivors == 1 {
            self.kept[head + 1].place = self.kept[head].place;
            self.kept.remove(head);
        }
        whole
    }

    #[inline]
    fn place(&self, entry: ListEntry) -> &'a SkeletonNode {
        &self.parts.nodes[entry.place as usize]
    }
}

/// A part's range in each octant of `cell`, grown by `pad`: unknown where its box reaches in.
fn octant_ranges(influence: &Influence, cell: Bounds, pad: f64) -> [Interval; 8] {
    let (min, max) = (influence.bounds.min - pad, influence.bounds.max + pad);
    let centre = cell.centre();
    // For the lower and the upper halves, a bit for each axis along which the box is clear of them.
    let below = (min.cmpgt(centre) | max.cmplt(cell.min)).bitmask() as usize;
    let above = (max.cmplt(centre) | min.cmpgt(cell.max)).bitmask() as usize;
    from_fn(|octant| match (below & !octant) | (above & octant) {
        0 => Interval::EVERYTHING,
        _ => influence.beyond,
    })
}

/// Negates a range in an intersection. Doing so twice gives it back.
#[inline]
fn oriented(range: Interval, combine: Combine) -> Interval {
    match combine {
        Combine::Union => range,
        Combine::Intersection => Interval::new(-range.high, -range.low),
    }
}
