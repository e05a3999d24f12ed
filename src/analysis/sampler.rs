//! Evaluates pruned lists at many points at once, and finds where lines cross their surface.

use std::array::from_fn;

use glam::DVec3;

use super::batch::{Batch, LANES};
use super::{Result, Work};
use crate::scene::Bounds;
use crate::scene::parts::{ListEntry, PartList, Parts, Pruner};

/// Slopes are taken over this share of a cell. Anything thinner is no solid, but the seam between
/// two faces that coincide.
const DIFFERENCE_STEP: f64 = 1e-5;
/// A thread charges its operations in batches of this size, so that threads seldom contend for the
/// shared count.
const CHARGE_BATCH: u64 = 20_000;

/// Samples one shape's field and charges the work. It holds scratch space, so each thread needs its
/// own.
pub struct FieldSampler<'a> {
    parts: &'a Parts,
    work: &'a Work<'a>,
    pruner: Pruner<'a>,
    lanes: Vec<Batch>,
    scalars: Vec<f64>,
    /// Operations that have not been charged to `work` yet.
    uncharged: u64,
}

/// A piece of a line along `axis`, with the surface between its ends.
#[derive(Clone, Copy)]
pub struct Bracket {
    pub inside: DVec3,
    pub outside: DVec3,
    pub axis: usize,
}

/// A point of the surface.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub point: DVec3,
    /// It points out of the shape.
    pub normal: DVec3,
    /// How fast the field rises along the normal. It is infinite where the field is not smooth.
    pub slope: f64,
    /// Whether the line crosses back at once, as where two faces coincide. See [`DIFFERENCE_STEP`].
    pub seam: bool,
}

impl<'a> FieldSampler<'a> {
    pub fn new(parts: &'a Parts, work: &'a Work<'a>) -> Self {
        Self {
            parts,
            work,
            pruner: Pruner::new(parts),
            lanes: Vec::new(),
            scalars: Vec::new(),
            uncharged: 0,
        }
    }

    /// The octants that are not empty, each with its list unless it is full.
    pub fn split(
        &mut self,
        cell: Bounds,
        pad: f64,
        list: &[ListEntry],
    ) -> Result<Vec<(usize, Option<PartList>)>> {
        let (mut octants, before) = (Vec::with_capacity(8), self.pruner.spent());
        self.pruner
            .split_occupied(cell, pad, list, |octant, list| octants.push((octant, list)));
        self.charge(3 * (self.pruner.spent() - before) + 20 * list.len() as u64 + 100)?;
        Ok(octants)
    }

    pub fn values(&mut self, list: &[ListEntry], points: &[DVec3]) -> Result<Vec<f64>> {
        let mut values = Vec::with_capacity(points.len());
        let cost = self.cost(list);
        for batch in points.chunks(LANES) {
            self.charge(cost * LANES as u64 / 8)?;
            let mut lanes = batch[0].to_array().map(|coordinate| [coordinate; LANES]);
            for (lane, point) in batch.iter().enumerate() {
                [lanes[0][lane], lanes[1][lane], lanes[2][lane]] = point.to_array();
            }
            let found = self
                .parts
                .evaluate(list, &lanes.map(Batch), &mut self.lanes);
            values.extend_from_slice(&found.0[..batch.len()]);
        }
        Ok(values)
    }

    pub fn value(&mut self, list: &[ListEntry], point: DVec3) -> Result<f64> {
        // Interpreting is shared by no other point here, and neither is looking over edges.
        let whole = |index: usize| self.parts.parts[index].leaf().cost.min(1 << 36);
        let unshared = self.parts.indices(list).map(whole).sum::<u64>() / 8;
        self.charge((self.cost(list) / 2).max(unshared))?;
        Ok((self.parts).evaluate(list, &point.to_array(), &mut self.scalars))
    }

    /// Where each bracket meets the surface. `cell` is the scale of the detail that is wanted.
    pub fn crossings(
        &mut self,
        list: &[ListEntry],
        brackets: &[Bracket],
        cell: f64,
    ) -> Result<Vec<Crossing>> {
        let delta = DIFFERENCE_STEP * cell;
        let roots = self.roots(list, brackets, 1e-3 * delta)?;
        let mut points = Vec::with_capacity(6 * roots.len());
        for &(root, _) in &roots {
            points.extend(DVec3::AXES.map(|axis| root + axis * delta));
            points.extend(DVec3::AXES.map(|axis| root - axis * delta));
        }
        let values = self.values(list, &points)?;
        let all = brackets.iter().zip(roots).zip(values.chunks(6));
        all.map(|((bracket, (point, value)), around)| {
            let [ahead, behind] = [0, 3].map(|first| DVec3::from_slice(&around[first..]));
            let rise = (ahead - behind).length();
            // Where the field is smooth, the values on opposite sides of a root cancel.
            if (ahead + behind).length() + value.abs() >= 0.01 * rise || !rise.is_normal() {
                return self.nonsmooth_crossing(list, bracket, delta);
            }
            Ok(Crossing {
                point,
                normal: (ahead - behind) / rise,
                slope: rise / (2.0 * delta),
                seam: false,
            })
        })
        .collect()
    }

    /// The last point found inside, on halving the way from `inside` to `outside` so many times.
    pub fn bisect(
        &mut self,
        list: &[ListEntry],
        [mut inside, mut outside]: [DVec3; 2],
        times: u32,
    ) -> Result<DVec3> {
        for _ in 0..times {
            let middle = inside.midpoint(outside);
            if self.value(list, middle)? < 0.0 {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        Ok(inside)
    }

    /// Each root and the field there, by false position with the Anderson-Björck correction.
    fn roots(
        &mut self,
        list: &[ListEntry],
        brackets: &[Bracket],
        precision: f64,
    ) -> Result<Vec<(DVec3, f64)>> {
        const MOST_ROUNDS: usize = 16;
        let ends = brackets.iter().flat_map(|each| [each.inside, each.outside]);
        let mut points: Vec<_> = ends.collect();
        let values = self.values(list, &points)?;
        // For each bracket: its older end, then the newest point.
        let mut states: Vec<[(DVec3, f64); 2]> = (0..brackets.len())
            .map(|index| from_fn(|end| (points[2 * index + end], values[2 * index + end])))
            .collect();
        let mut open: Vec<usize> = (0..brackets.len()).collect();
        for _ in 0..MOST_ROUNDS {
            points.clear();
            open.retain(|&index| {
                let [(old, old_value), (new, new_value)] = states[index];
                let step = (old - new) * (new_value / (new_value - old_value)).clamp(0.0, 1.0);
                let goes_on = step.length_squared() > precision * precision;
                points.extend(goes_on.then_some(new + step));
                goes_on
            });
            if open.is_empty() {
                break;
            }
            let values = self.values(list, &points)?;
            for ((&index, &point), value) in open.iter().zip(&points).zip(values) {
                let [old, new] = &mut states[index];
                if (value < 0.0) == (new.1 < 0.0) {
                    let factor = 1.0 - value / new.1;
                    old.1 *= if factor > 0.0 { factor } else { 0.5 };
                } else {
                    *old = *new;
                }
                *new = (point, value);
            }
        }
        Ok(states.into_iter().map(|[_, newest]| newest).collect())
    }

    /// A crossing of a field with a step or a kink, whose slope says nothing. The root comes from
    /// bisection, and the normal from where two neighbouring lines cross.
    fn nonsmooth_crossing(
        &mut self,
        list: &[ListEntry],
        bracket: &Bracket,
        delta: f64,
    ) -> Result<Crossing> {
        let (axis, aside) = (bracket.axis, 10.0 * delta);
        let point = self.bisect(list, [bracket.inside, bracket.outside], 30)?;
        let outwards = DVec3::AXES[axis] * (bracket.outside - bracket.inside)[axis].signum();
        let straddle = |sampler: &mut Self, middle: DVec3, reach: f64| -> Result<_> {
            let ends = [middle - outwards * reach, middle + outwards * reach];
            let crosses =
                sampler.value(list, ends[0])? < 0.0 && sampler.value(list, ends[1])? >= 0.0;
            Ok(crosses.then_some(ends))
        };
        let seam = straddle(self, point, delta)?.is_none();
        let mut normal = outwards;
        for across in [1, 2].map(|turn| DVec3::AXES[(axis + turn) % 3]) {
            if !seam && let Some(ends) = straddle(self, point + across * aside, 1e3 * aside)? {
                normal -= across * (self.bisect(list, ends, 28)? - point).dot(outwards) / aside;
            }
        }
        Ok(Crossing {
            point,
            normal: normal.normalize_or(outwards),
            slope: f64::INFINITY,
            seam,
        })
    }

    /// The operations of one evaluation of a list, for a point of a batch.
    fn cost(&self, list: &[ListEntry]) -> u64 {
        let of = |index: usize| Batch::cost(self.parts.parts[index].leaf()).min(1 << 36) + 16;
        self.parts.indices(list).map(of).sum::<u64>() + 16
    }

    fn charge(&mut self, operations: u64) -> Result<()> {
        self.uncharged += operations;
        if self.uncharged < CHARGE_BATCH {
            return Ok(());
        }
        self.work.spend(std::mem::take(&mut self.uncharged))
    }
}

impl Drop for FieldSampler<'_> {
    fn drop(&mut self) {
        // A drop cannot fail. If this goes over the limit, the next charge reports it.
        _ = self.work.spend(self.uncharged);
    }
}
