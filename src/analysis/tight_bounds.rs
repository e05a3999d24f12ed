//! The smallest box around a shape, by branch and bound with a beam.
//!
//! Each side is pushed outwards by points found inside the shape. The space beyond it is split into
//! cells until those prove empty. Where too many are left, only the ones nearest the shape are
//! followed. A narrow beam through each of the outermost parts' boxes comes first, and often
//! reaches the side of the loose box, which ends the search. Unlike `Shape::search_bounds`, which
//! closes in from outside, this is precise but not sure to hold the shape.

use std::array::from_fn;

use glam::{BVec3, DVec3};

use super::prepare::{loose_bounds, prism};
use super::sampler::FieldSampler;
use super::{Fault, Result, Work};
use crate::host::parallel;
use crate::scene::parts::{ListEntry, PartList, Parts};
use crate::scene::{Bounds, Shape};

/// How closely a side is found, as a share of the size of the loose box.
const PRECISION: f64 = 1e-9;
/// How many cells are followed at each level: the wide beam until `WIDE_SPLITS` cells have been
/// split, and then the narrow one.
const WIDE_BEAM: usize = 256;
const WIDE_SPLITS: usize = 1000;
const NARROW_BEAM: usize = 24;
/// Before that, so many of the outermost boxes are searched with a beam of `DIVE_BEAM`.
const DIVES: usize = 8;
const DIVE_BEAM: usize = 4;

/// The smallest box that holds the shape. A flat shape's has no height.
pub fn tight_bounds(shape: &Shape, work: &Work) -> Result<Bounds> {
    match shape.is_flat() {
        true => flat_bounds(shape, work),
        false => solid_bounds(shape, work),
    }
}

/// The box of a shape that is taken to be flat.
pub(super) fn flat_bounds(shape: &Shape, work: &Work) -> Result<Bounds> {
    Ok(solid_bounds(&prism(shape).0, work)?.at_height(0.0, 0.0))
}

/// Fails with [`Fault::Empty`] unless a point of `region` is found inside the shape. It stops at
/// the first, so for an ordinary shape it costs little more than flattening.
pub(super) fn find_inside(shape: &Shape, region: Bounds, work: &Work) -> Result<()> {
    let parts = Parts::new(shape);
    let mut search = SideSearch::new(&parts, region, (2, 1.0), work);
    search.stops_at_first = true;
    search.run(region, shape.boxes(), parts.list()).map(drop)
}

fn solid_bounds(shape: &Shape, work: &Work) -> Result<Bounds> {
    let (loose_bounds, parts) = (loose_bounds(shape, work)?, Parts::new(shape));
    let boxes = shape.boxes();
    let sides = [-1.0, 1.0].map(|sign| [0, 1, 2].map(|axis| (axis, sign)));
    let found = parallel::try_map(sides.concat(), |side| {
        let search = SideSearch::new(&parts, loose_bounds, side, work);
        Ok::<_, Fault>(side.1 * search.run(loose_bounds, boxes.clone(), parts.list())? + 0.0)
    })?;
    Ok(Bounds::new(
        DVec3::from_slice(&found[..3]),
        DVec3::from_slice(&found[3..]),
    ))
}

/// The search for the greatest height of the shape, where up is `sign` along `axis`.
struct SideSearch<'a> {
    sampler: FieldSampler<'a>,
    axis: usize,
    sign: f64,
    precision: f64,
    /// The greatest height at which a point was found inside.
    best: f64,
    /// Whether any point inside will do.
    stops_at_first: bool,
}

/// A cell that may hold a point above the best.
struct Candidate {
    bounds: Bounds,
    list: PartList,
    /// The least distance to the shape that was seen in it.
    gap: f64,
    /// The height at which the surface was reached, if no way in was found.
    touch: Option<f64>,
}

impl<'a> SideSearch<'a> {
    fn new(parts: &'a Parts, region: Bounds, (axis, sign): (usize, f64), work: &'a Work) -> Self {
        Self {
            sampler: FieldSampler::new(parts, work),
            axis,
            sign,
            precision: (PRECISION * region.size().max_element())
                .max(1e-14 * region.centre().abs().max_element()),
            best: f64::NEG_INFINITY,
            stops_at_first: false,
        }
    }

    /// `boxes` hold the shape between them.
    fn run(mut self, region: Bounds, mut boxes: Vec<Bounds>, list: &[ListEntry]) -> Result<f64> {
        boxes
            .iter_mut()
            .for_each(|it| *it = it.intersection(region));
        boxes.retain(|bounds| !bounds.is_empty());
        boxes.sort_by(|a, b| self.top(*b).total_cmp(&self.top(*a)));
        for bounds in boxes.into_iter().take(DIVES) {
            self.descend(bounds, list, |_| DIVE_BEAM)?;
        }
        self.descend(region, list, |splits| match splits < WIDE_SPLITS {
            true => WIDE_BEAM,
            false => NARROW_BEAM,
        })?;
        if self.best == f64::NEG_INFINITY {
            return Err(Fault::Empty);
        }
        // The loose box is often exact, and a round number is likelier than its neighbours.
        let digit = 10f64.powf(-(10.0 * self.precision).log10().ceil());
        Ok(match self.is_at_top(region) {
            true => self.top(region),
            false => (self.best * digit).round() / digit,
        })
    }

    /// Raises `best` by what is found in `region`. `beam` gives the number of cells to follow, from
    /// the number that have been split.
    fn descend(
        &mut self,
        region: Bounds,
        list: &[ListEntry],
        beam: impl Fn(usize) -> usize,
    ) -> Result<()> {
        let mut cells = vec![Candidate {
            bounds: region,
            list: list.to_vec(),
            gap: 0.0,
            touch: None,
        }];
        let (mut splits, mut size) = (0, region.size().max_element());
        while !cells.is_empty() && size > self.precision {
            splits += cells.len();
            for cell in std::mem::take(&mut cells) {
                if self.is_at_top(region) || (self.stops_at_first && self.best.is_finite()) {
                    return Ok(());
                }
                let halved = region.size().cmpgt(DVec3::splat(size / 2.0));
                if let Some(bounds) = self.beyond_best(cell.bounds) {
                    self.split(bounds, halved, &cell.list, &mut cells)?;
                }
            }
            cells.retain(|cell| self.beyond_best(cell.bounds).is_some());
            let beam = beam(splits);
            // Cells where the surface was touched but not entered get a beam of their own. Most are
            // seams between faces that coincide, which must not crowd out the rest, but a sharp
            // edge looks the same.
            let (mut touching, mut others): (Vec<_>, Vec<_>) =
                cells.into_iter().partition(|cell| cell.touch.is_some());
            let lowness = |cell: &Candidate| -cell.touch.unwrap_or(self.top(cell.bounds));
            touching.sort_by(|a, b| lowness(a).total_cmp(&lowness(b)));
            others
                .sort_by(|a, b| (a.gap.total_cmp(&b.gap)).then(lowness(a).total_cmp(&lowness(b))));
            others.truncate(beam);
            others.extend(touching.into_iter().take(beam / 2));
            cells = others;
            size /= 2.0;
        }
        Ok(())
    }

    /// Appends the pieces of a cell that hold surface, and raises `best` by what is found inside
    /// them. Only the long axes are `halved`: in a cell like a needle, the beam would be spent long
    /// before its length came down to the size of a part.
    fn split(
        &mut self,
        bounds: Bounds,
        halved: BVec3,
        list: &[ListEntry],
        cells: &mut Vec<Candidate>,
    ) -> Result<()> {
        // Along the other axes the cell is the lower half of a larger one.
        let far = DVec3::select(halved, bounds.max, bounds.max + bounds.size());
        let (larger, mut mixed) = (Bounds::new(bounds.min, far), Vec::new());
        for (octant, list) in self.sampler.split(larger, 0.0, list)? {
            if octant as u32 & !halved.bitmask() != 0 {
                continue;
            }
            let bounds = larger.octant(octant);
            match list {
                None => self.best = self.best.max(self.top(bounds)),
                Some(list) => mixed.push(Candidate {
                    bounds,
                    list,
                    gap: f64::MAX,
                    touch: None,
                }),
            }
        }
        if let Some(inside) = self.approach(list, &mut mixed)? {
            let mut above = inside;
            above[self.axis] = self.sign * self.top(bounds);
            let times = (4.0 * inside.distance(above) / self.precision).log2() as u32;
            let surface = self.sampler.bisect(list, [inside, above], times)?;
            self.best = self.best.max(self.height(surface));
        }
        cells.append(&mut mixed);
        Ok(())
    }

    /// Takes Newton steps from the centre of each cell towards the shape, and sets the cell's `gap`
    /// and `touch`. Gives the highest point that got inside.
    fn approach(&mut self, list: &[ListEntry], cells: &mut [Candidate]) -> Result<Option<DVec3>> {
        const STEPS: usize = 5;
        let mut points: Vec<_> = cells.iter().map(|cell| cell.bounds.centre()).collect();
        let (mut highest, depth) = (None, 2.0 * self.precision);
        let mut moving: Vec<usize> = (0..cells.len()).collect();
        for _ in 0..STEPS {
            let stencils = moving.iter().flat_map(|&index| {
                let point = points[index];
                let [x, y, z] = DVec3::AXES.map(|axis| point + axis * depth);
                [point, x, y, z]
            });
            let values = self.sampler.values(list, &stencils.collect::<Vec<_>>())?;
            for (index, stencil) in std::mem::take(&mut moving)
                .into_iter()
                .zip(values.chunks(4))
            {
                let (cell, point) = (&mut cells[index], &mut points[index]);
                let gradient = DVec3::from(from_fn(|axis| stencil[axis + 1] - stencil[0])) / depth;
                let distance = stencil[0] / gradient.length();
                let inside = distance < -0.1 * depth;
                if inside && highest.is_none_or(|old| self.height(*point) > self.height(old)) {
                    highest = Some(*point);
                }
                cell.gap = cell.gap.min(distance);
                let touches = cell.gap >= -0.1 * depth && cell.gap < 2.0 * depth;
                cell.touch = touches.then(|| match distance < 2.0 * depth {
                    true => self.height(*point),
                    false => cell.touch.unwrap_or(self.best),
                });
                // On a wall of the cell, the step goes along the wall.
                let Bounds { min, max } = cell.bounds;
                let blocked = (point.cmple(min) & gradient.cmpgt(DVec3::ZERO))
                    | (point.cmpge(max) & gradient.cmplt(DVec3::ZERO));
                let free = DVec3::select(blocked, DVec3::ZERO, gradient);
                let fall = (distance + depth) * gradient.length();
                let next = *point - free * (fall / free.length_squared());
                if next.is_finite() {
                    let before = std::mem::replace(point, next.max(min).min(max));
                    moving.extend((before.distance(*point) > 0.01 * depth).then_some(index));
                }
            }
        }
        Ok(highest)
    }

    /// The part of a box that is higher than the best, if any is.
    fn beyond_best(&self, mut bounds: Bounds) -> Option<Bounds> {
        let floor = self.best + self.precision;
        let bottom = match self.sign > 0.0 {
            true => &mut bounds.min[self.axis],
            false => &mut bounds.max[self.axis],
        };
        *bottom = self.sign * floor.max(self.sign * *bottom);
        (self.top(bounds) > floor).then_some(bounds)
    }

    /// Whether nothing in `region` can be higher than the best by enough to tell.
    fn is_at_top(&self, region: Bounds) -> bool {
        self.top(region) - self.best < 100.0 * self.precision
    }

    fn top(&self, bounds: Bounds) -> f64 {
        self.height(if self.sign > 0.0 {
            bounds.max
        } else {
            bounds.min
        })
    }

    fn height(&self, point: DVec3) -> f64 {
        self.sign * point[self.axis]
    }
}
