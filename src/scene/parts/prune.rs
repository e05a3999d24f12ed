//! Drops from a list what cannot matter in a cell.

use std::array::from_fn;

use glam::DVec3;

use super::skeleton::{Role, Term};
use super::{Entry, List, Part, Parts};
use crate::field::{Interval, smooth_min};
use crate::host::stack::deep;
use crate::scene::{Bounds, Combine};

/// In a longer list, a distance's own value gives its range at a third of the cost of intervals.
const SHORT_LIST: usize = 6;

pub enum Verdict<'a> {
    Empty,
    Full,
    /// The surface may pass through the cell, and this list gives it.
    Mixed(&'a [Entry]),
}

/// Prunes lists of one shape. It holds scratch space, so each thread needs its own.
pub struct Pruner<'a> {
    parts: &'a Parts,
    /// For each entry of the list in hand, its part's range in each octant.
    ranges: Vec<[Interval; 8]>,
    points: Vec<[f64; 8]>,
    intervals: Vec<[Interval; 8]>,
    kept: List,
    /// Where each kept operand of the open groups starts, and its range.
    operands: Vec<(usize, Interval)>,
    spent: u64,
}

/// Stands for a group that lies wholly outside its window.
const FAR: f64 = 1e300;

impl<'a> Pruner<'a> {
    pub fn new(parts: &'a Parts) -> Self {
        let (ranges, points, intervals, kept, operands) = Default::default();
        Self {
            parts,
            ranges,
            points,
            intervals,
            kept,
            operands,
            spent: 0,
        }
    }

    /// Roughly how many operations it has done, counting one on all eight octants as one.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Judges each [`Bounds::octant`] of `cell`, grown by `pad`. `list` must be valid in all of that.
    pub fn split(
        &mut self,
        cell: Bounds,
        pad: f64,
        list: &[Entry],
        mut judge: impl FnMut(usize, Verdict),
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
            let ranges = match self.parts.terms[entry.term as usize].role {
                Role::Part(index) => self.part_ranges(
                    &self.parts.parts[index as usize],
                    &centres,
                    quarter + pad,
                    list.len(),
                ),
                Role::Group(_) => [Interval::EVERYTHING; 8],
            };
            self.ranges.push(ranges);
        }
        for octant in 0..8 {
            judge(octant, self.judge(list, octant));
        }
    }

    /// Like [`Self::split`], but visits only the octants that are not empty, each with its own
    /// list, or with none if it is full.
    pub fn split_occupied(
        &mut self,
        cell: Bounds,
        pad: f64,
        list: &[Entry],
        mut visit: impl FnMut(usize, Option<List>),
    ) {
        self.split(cell, pad, list, |octant, verdict| match verdict {
            Verdict::Empty => {}
            Verdict::Full => visit(octant, None),
            Verdict::Mixed(list) => visit(octant, Some(list.to_vec())),
        });
    }

    /// Judges a region in which the range of each part is known.
    pub fn restrict(
        &mut self,
        list: &[Entry],
        range: impl Fn(&Part, f64) -> Interval,
    ) -> Verdict<'_> {
        self.ranges.clear();
        self.ranges.extend(list.iter().map(|entry| {
            let term = &self.parts.terms[entry.term as usize];
            match term.role {
                Role::Part(index) => {
                    let part = &self.parts.parts[index as usize];
                    let reach = if part.negated && term.below.is_finite() {
                        term.below
                    } else {
                        term.above
                    };
                    [range(part, reach); 8]
                }
                Role::Group(_) => [Interval::EVERYTHING; 8],
            }
        }));
        self.judge(list, 0)
    }

    fn part_ranges(
        &mut self,
        part: &Part,
        centres: &[[f64; 8]; 3],
        half_size: DVec3,
        length: usize,
    ) -> [Interval; 8] {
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
        from_fn(|octant| ranges[octant].meet(bounded[octant]))
    }

    fn judge(&mut self, list: &[Entry], octant: usize) -> Verdict<'_> {
        self.kept.clear();
        let range = self.keep(list, 0, octant);
        if range.low > 0.0 {
            Verdict::Empty
        } else if range.high < 0.0 {
            Verdict::Full
        } else {
            Verdict::Mixed(&self.kept)
        }
    }

    /// Appends what is left of the subtree at `index`, and returns its range. If that lies outside
    /// the subtree's window, what was appended means nothing.
    #[inline]
    fn keep(&mut self, list: &[Entry], index: usize, octant: usize) -> Interval {
        self.kept.push(list[index]);
        match self.parts.terms[list[index].term as usize].role {
            Role::Part(_) => self.ranges[index][octant],
            Role::Group(combine) => {
                deep(|| oriented(self.keep_group(list, index, octant, combine), combine))
            }
        }
    }

    /// Works on ranges that are negated in an intersection, so that every group is a union.
    fn keep_group(
        &mut self,
        list: &[Entry],
        index: usize,
        octant: usize,
        combine: Combine,
    ) -> Interval {
        let (head, first_operand) = (self.kept.len() - 1, self.operands.len());
        let (mut next, end) = (index + 1, index + list[index].descendants as usize);
        let (mut lowest_high, mut margin) = (FAR, 0.0f64);
        while next <= end {
            let (start, term) = (self.kept.len(), self.place(list[next]));
            let (ahead, behind) = if combine == Combine::Union {
                (term.below, term.above)
            } else {
                (term.above, term.below)
            };
            let range = oriented(self.keep(list, next, octant), combine);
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
                if term.margin > margin {
                    margin = term.margin;
                }
            }
            next += list[next].descendants as usize + 1;
        }

        // Of the operands that are left, drop those that another one hides throughout the cell.
        let (mut whole, mut survivors, mut written) = (Interval::new(FAR, FAR), 0, head + 1);
        for operand in first_operand..self.operands.len() {
            let (start, range) = self.operands[operand];
            let (term, length) = (
                self.place(self.kept[start]),
                self.kept[start].descendants as usize + 1,
            );
            if range.low > lowest_high + margin && !term.lends_paint {
                continue;
            }
            whole = Interval::new(
                smooth_min(whole.low, range.low, term.blend),
                smooth_min(whole.high, range.high, term.blend),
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
        if survivors == 1 {
            self.kept[head + 1].place = self.kept[head].place;
            self.kept.remove(head);
        }
        whole
    }

    #[inline]
    fn place(&self, entry: Entry) -> &'a Term {
        &self.parts.terms[entry.place as usize]
    }
}

#[inline]
fn oriented(range: Interval, combine: Combine) -> Interval {
    match combine {
        Combine::Union => range,
        Combine::Intersection => Interval::new(-range.high, -range.low),
    }
}
