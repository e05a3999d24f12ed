//! A solid between two outlines, by mixing their fields.
//!
//! Mixed where they lie, two outlines that are apart would each shrink to nothing. So at every
//! height both are first moved to one centre and scaled to one size.

use glam::{DVec2, DVec3};

use super::slope::{clamped, grid};
use crate::diagnostic::Diagnostic;
use crate::field::Expr;
use crate::field::vector::{corner, length, subtract};
use crate::scene::{Bounds, Form, Shape, Surface, Trust};

impl Shape {
    /// Changes evenly from this shape at the bottom into `top`.
    pub fn loft(&self, top: &Self, height: f64) -> Result<Self, Box<Diagnostic>> {
        let both = Self::union(vec![self.clone(), top.clone()]);
        both.fits_in_a_part(1)?;
        let (ends, height) = ([self, top], height.max(1e-12));
        // This goes by the shapes' forms and not by their numbers, since it changes the shader.
        let needs_motion = !ends.into_iter().all(is_centred_primitive);
        let motion = if needs_motion {
            Motion::between(ends)
        } else {
            Motion::NONE
        };
        let outline = (both.bounds())
            .hull(motion.carried(self.bounds(), 0, 1.0))
            .hull(motion.carried(top.bounds(), 1, 0.0));
        let region = outline.grown(0.1 * outline.at_height(0.0, 0.0).radius());
        let (position, inner) = (Expr::position(), clamped(region));
        let share = (&position[2] * Expr::number(height.recip()) + 0.5).clamp(0.0, 1.0);
        let [lower, upper] = [0, 1].map(|end| match needs_motion {
            true => motion.surface(ends[end], end, &inner, &share),
            false => ends[end].surface(&inner),
        });
        let blend = lower.mix(&upper, &share);
        let (slope, trust) = if both.trust().lipschitz && region.at_height(0.0, 0.0).is_finite() {
            let slope = (motion.greatest_change(ends, region) / height).hypot(1.0);
            (slope, both.trust().loosened(slope))
        } else {
            (1.0, Trust::FORMULA)
        };
        // Outside the region, the distance to it is added at right angles. Each term changes only
        // along axes on which the others are constant, which keeps the slope at most 1.
        let [out_x, out_y, _] = subtract(&position, &inner);
        let side = blend.distance * Expr::number(slope.recip());
        let body = corner([side, position[2].abs() - Expr::number(height / 2.0)]);
        let outside = length(&[body.max(0.0), out_x, out_y]);
        let surface = Surface {
            distance: (-&body).select(outside, body),
            ..blend
        };
        Ok(Self::from_surface(
            surface,
            outline.at_height(-height / 2.0, height / 2.0),
            trust,
        ))
    }
}

/// Whether it is convex and centred on the origin, whatever its numbers.
fn is_centred_primitive(mut shape: &Shape) -> bool {
    while let Form::Offset(_, child) | Form::Painted(_, child) = shape.form() {
        shape = child;
    }
    matches!(shape.form(), Form::Leaf(leaf) if leaf.symmetric)
}

/// What takes the bottom outline onto the top one. An `end` is 0 for the bottom and 1 for the top,
/// and a `share` is a height from 0 to 1.
#[derive(Clone, Copy)]
struct Motion {
    /// The bottom's centre.
    centre: DVec2,
    shift: DVec2,
    /// The top's size over the bottom's.
    ratio: f64,
}

impl Motion {
    const NONE: Self = Self {
        centre: DVec2::ZERO,
        shift: DVec2::ZERO,
        ratio: 1.0,
    };

    fn between(ends: [&Shape; 2]) -> Self {
        let [Some(bottom), Some(top)] = ends.map(Spread::of) else {
            return Self::NONE;
        };
        let shift = top.centre - bottom.centre;
        // Outlines that share a centre are mixed where they lie. The motion fades in as they part,
        // so that a slider makes no jump.
        let apart = shift.length() / bottom.radius.max(top.radius);
        let faded_in = |full: f64| ((apart - 0.02) / (full - 0.02)).clamp(0.0, 1.0);
        let reaches = |from: &Spread, other: &Shape| {
            (from.samples.iter()).any(|&point| other.distance(point) < from.cell)
        };
        // Two rings about one centre may still have nothing in common.
        let overlap = reaches(&bottom, ends[1]) || reaches(&top, ends[0]);
        Self {
            centre: bottom.centre,
            shift: shift * faded_in(0.05),
            ratio: (top.radius / bottom.radius).powf(if overlap { faded_in(0.25) } else { 1.0 }),
        }
    }

    /// An end's own centre, and its size as a multiple of the bottom's.
    fn at(self, share: f64) -> (DVec2, f64) {
        let size = 1.0 + share * (self.ratio - 1.0);
        (self.centre + self.shift * share, size)
    }

    /// Where the box of an end has got to at a height.
    fn carried(self, bounds: Bounds, end: usize, share: f64) -> Bounds {
        let [(from, own), (to, size)] = [end as f64, share].map(|share| self.at(share));
        let carry = |point: DVec3| (to + (point.truncate() - from) * (size / own)).extend(point.z);
        Bounds::new(carry(bounds.min), carry(bounds.max))
    }

    /// The field of an end, carried to a height.
    fn surface(self, shape: &Shape, end: usize, point: &[Expr; 3], share: &Expr) -> Surface {
        let (from, own) = self.at(end as f64);
        let scale = share * Expr::number((self.ratio - 1.0) / own) + Expr::number(own.recip());
        let [x, y] = [0, 1].map(|axis| {
            let to = share * Expr::number(self.shift[axis]) + Expr::number(self.centre[axis]);
            (&point[axis] - to) / &scale + Expr::number(from[axis])
        });
        let Surface { distance, paint } = shape.surface(&[x, y, point[2].clone()]);
        Surface {
            distance: distance * scale,
            paint,
        }
    }

    /// The most that the mixed field changes from bottom to top at its fastest, from samples.
    fn greatest_change(self, ends: [&Shape; 2], region: Bounds) -> f64 {
        let value = |end: usize, point: DVec3, share: f64| {
            let [(from, own), (to, size)] = [end as f64, share].map(|share| self.at(share));
            let local = from + (point.truncate() - to) * (own / size);
            ends[end].distance(local.extend(0.0)) * size / own
        };
        let cells = |side: u32| grid(region.at_height(0.0, 0.0), [side, side, 1]);
        let gap_at = |share: f64, side: u32| {
            let gap = |cell: Bounds| {
                let [lower, upper] = [0, 1].map(|end| value(end, cell.centre(), share));
                (lower - upper).abs() + 2.0 * cell.radius()
            };
            cells(side).map(gap).fold(0.0, f64::max)
        };
        if self.shift == DVec2::ZERO && self.ratio == 1.0 {
            return gap_at(0.0, 32);
        }
        // An end's own field changes as fast as its outline moves. One that is no exact distance
        // can change faster.
        let speed = |end: usize| {
            const STEP: f64 = 1e-4;
            let (centre, own) = self.at(end as f64);
            let bounds = ends[end].bounds();
            let [low, high] = [bounds.min, bounds.max].map(|it| (it.truncate() - centre).abs());
            let growth = low.max(high).length() * (self.ratio - 1.0).abs() / own;
            let seen = cells(8).flat_map(|cell| {
                let at = |share: f64| value(end, cell.centre(), share);
                [at(STEP) - at(0.0), at(1.0) - at(1.0 - STEP)].map(|it| 1.1 * it.abs() / STEP)
            });
            seen.fold(self.shift.length() + growth, f64::max)
        };
        gap_at(0.0, 24).max(gap_at(1.0, 24)) + speed(0).max(speed(1))
    }
}

/// Where an outline's area lies, from a grid over its own box. Similar outlines thus get exactly
/// similar answers.
struct Spread {
    centre: DVec2,
    /// The radius of gyration.
    radius: f64,
    /// The samples that are inside or nearly so, and the radius of the cell around each.
    samples: Vec<DVec3>,
    cell: f64,
}

impl Spread {
    /// Nothing for an outline that is empty or endless.
    fn of(shape: &Shape) -> Option<Self> {
        const SIDE: u32 = 24;
        let bounds = shape.bounds().at_height(0.0, 0.0);
        if !bounds.is_finite() || bounds.is_empty() {
            return None;
        }
        let cell = bounds.radius() / f64::from(SIDE);
        let (mut area, mut moment, mut inertia) = (0.0, DVec3::ZERO, 0.0);
        let mut samples = Vec::new();
        for point in grid(bounds.grown(cell).at_height(0.0, 0.0), [SIDE, SIDE, 1]) {
            let (point, offset) = (point.centre(), point.centre() - bounds.centre());
            let cover = (0.5 - 0.4 * shape.distance(point) / cell).clamp(0.0, 1.0);
            area += cover;
            moment += offset * cover;
            inertia += offset.length_squared() * cover;
            samples.extend((cover > 0.3).then_some(point));
        }
        let mean = moment / area;
        let radius = (inertia / area - mean.length_squared()).sqrt();
        radius.is_normal().then(|| Self {
            centre: (bounds.centre() + mean).truncate(),
            radius,
            samples,
            cell,
        })
    }
}
