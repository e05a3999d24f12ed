//! The smallest box around a shape.
//!
//! Each side is pushed out by points found inside the shape. The space beyond is split into cells
//! until those prove empty. Where too many are left, the ones nearest the shape are followed.

use std::array::from_fn;

use glam::DVec3;

use super::prepare::{prism, room};
use super::sampler::Probe;
use super::{Fault, Result, Work};
use crate::scene::parts::{Entry, List, Parts};
use crate::scene::{Bounds, Shape};

/// As a share of the size of the loose box.
const PRECISION: f64 = 1e-9;
/// How many cells are followed at each level: many until so many have been split, then few.
const WIDE_BEAM: usize = 256;
const WIDE_SPLITS: usize = 1000;
const NARROW_BEAM: usize = 24;

/// A flat shape's box has no height.
pub fn tight_bounds(shape: &Shape, work: &Work) -> Result<Bounds> {
    match shape.is_flat() {
        true => flat_bounds(shape, work),
        false => solid_bounds(shape, work),
    }
}

pub(super) fn flat_bounds(shape: &Shape, work: &Work) -> Result<Bounds> {
    Ok(solid_bounds(&prism(shape).0, work)?.at_height(0.0, 0.0))
}

fn solid_bounds(shape: &Shape, work: &Work) -> Result<Bounds> {
    let (room, parts) = (room(shape, work)?, Parts::new(shape));
    let (mut tight, before) = (room, work.spent());
    for axis in 0..3 {
        for (sign, side) in [(-1.0, &mut tight.min), (1.0, &mut tight.max)] {
            let search = Search {
                probe: Probe::new(&parts, work),
                axis,
                sign,
                precision: (PRECISION * room.size().max_element())
                    .max(1e-14 * room.centre().abs().max_element()),
                best: f64::NEG_INFINITY,
            };
            side[axis] = sign * search.run(room, parts.list())? + 0.0;
        }
    }
    // This runs on one thread and few points at a time, so an operation takes twice as long.
    work.spend(work.spent() - before)?;
    Ok(tight)
}

/// The search for the greatest height of the shape, where up is `sign` along `axis`.
struct Search<'a> {
    probe: Probe<'a>,
    axis: usize,
    sign: f64,
    precision: f64,
    best: f64,
}

struct Cell {
    bounds: Bounds,
    list: List,
    /// The least distance to the shape that was seen in it.
    gap: f64,
    /// The height at which the surface was reached, if no way in was found.
    touch: Option<f64>,
}

impl Search<'_> {
    fn run(mut self, room: Bounds, list: &[Entry]) -> Result<f64> {
        let mut cells = vec![Cell {
            bounds: room,
            list: list.to_vec(),
            gap: 0.0,
            touch: None,
        }];
        let (mut splits, mut size) = (0, room.size().max_element());
        while !cells.is_empty() && size > self.precision {
            splits += cells.len();
            for cell in std::mem::take(&mut cells) {
                if let Some(bounds) = self.beyond_best(cell.bounds) {
                    self.split(bounds, &cell.list, &mut cells)?;
                }
            }
            cells.retain(|cell| self.beyond_best(cell.bounds).is_some());
            let beam = match splits < WIDE_SPLITS {
                true => WIDE_BEAM,
                false => NARROW_BEAM,
            };
            // Seams must not crowd out the rest, but a knife's edge looks just like one.
            let (mut touching, mut others): (Vec<_>, Vec<_>) =
                cells.into_iter().partition(|cell| cell.touch.is_some());
            let lowness = |cell: &Cell| -cell.touch.unwrap_or(self.top(cell.bounds));
            touching.sort_by(|a, b| lowness(a).total_cmp(&lowness(b)));
            others
                .sort_by(|a, b| (a.gap.total_cmp(&b.gap)).then(lowness(a).total_cmp(&lowness(b))));
            others.truncate(beam);
            others.extend(touching.into_iter().take(beam / 2));
            cells = others;
            size /= 2.0;
        }
        if self.best == f64::NEG_INFINITY {
            return Err(Fault::Empty);
        }
        // The loose box is often exact, and a round number is likelier than its neighbours.
        let digit = 10f64.powf(-(10.0 * self.precision).log10().ceil());
        Ok(match self.top(room) - self.best < 100.0 * self.precision {
            true => self.top(room),
            false => (self.best * digit).round() / digit,
        })
    }

    fn split(&mut self, bounds: Bounds, list: &[Entry], cells: &mut Vec<Cell>) -> Result<()> {
        let mut mixed = Vec::new();
        for (octant, list) in self.probe.split(bounds, 0.0, list)? {
            let bounds = bounds.octant(octant);
            match list {
                None => self.best = self.best.max(self.top(bounds)),
                Some(list) => mixed.push(Cell {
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
            let surface = self.probe.bisect(list, [inside, above], times)?;
            self.best = self.best.max(self.height(surface));
        }
        cells.append(&mut mixed);
        Ok(())
    }

    /// Steps from the centre of each cell towards the shape, and sets its gap. Gives the highest
    /// point that got inside.
    fn approach(&mut self, list: &[Entry], cells: &mut [Cell]) -> Result<Option<DVec3>> {
        const STEPS: usize = 5;
        let mut points: Vec<_> = cells.iter().map(|cell| cell.bounds.centre()).collect();
        let (mut highest, depth) = (None, 2.0 * self.precision);
        for _ in 0..STEPS {
            let stars = points.iter().flat_map(|&point| {
                let [x, y, z] = DVec3::AXES.map(|axis| point + axis * depth);
                [point, x, y, z]
            });
            let values = self.probe.values(list, &stars.collect::<Vec<_>>())?;
            for ((cell, point), star) in cells.iter_mut().zip(&mut points).zip(values.chunks(4)) {
                let gradient = DVec3::from(from_fn(|axis| star[axis + 1] - star[0])) / depth;
                let distance = star[0] / gradient.length();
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
                    *point = next.max(min).min(max);
                }
            }
        }
        Ok(highest)
    }

    fn beyond_best(&self, mut bounds: Bounds) -> Option<Bounds> {
        let floor = self.best + self.precision;
        let bottom = match self.sign > 0.0 {
            true => &mut bounds.min[self.axis],
            false => &mut bounds.max[self.axis],
        };
        *bottom = self.sign * floor.max(self.sign * *bottom);
        (self.top(bounds) > floor).then_some(bounds)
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
