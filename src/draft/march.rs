//! Marches many rays in step, and reads the surfaces that they meet.
//!
//! As in the shaders, a ray hits only where a sample is inside. Among distances it is sphere
//! traced. Among formulas it takes steps of a pixel or two, and shortens them by the secant method
//! where the field falls towards zero. That finds thin walls, and costs far less than intervals
//! would.

use glam::Vec3A;

use super::gbuffer::PaintSample;
use super::lanes::TINY;
use super::lists::{FieldSample, ListEvaluator, ListPoint};
use super::walk::{Cell, Walk};
use crate::compile::Program;
use crate::compile::boundary::frame::Frame;

/// A step goes this many pixels further than it may, so that the ray ends up inside.
const OVERSTEP_PIXELS: f32 = 0.02;

/// After each so many steps, a ray's least step grows by a pixel, so that one that grazes a
/// surface does not hold up all the others.
const STEPS_PER_PIXEL: f32 = 24.0;

/// A step through a formula is at most this many pixels, or this share of the scene's radius if
/// that is more. The second keeps a large draft from taking more steps than a small one needs.
const FORMULA_PIXELS: f32 = 2.0;
const FORMULA_SHARE: f32 = 0.012;

/// Where a formula strays from its trend by this share of its last value, the ray goes back and
/// takes shorter steps, down to so many pixels.
const SURPRISE: f32 = 0.25;
const CLOSEST_PIXELS: f32 = 0.05;

/// A ray that has taken this many steps counts as a miss.
const MAX_STEPS: u32 = 1500;

/// A hit is narrowed to this many pixels, and its normal is taken over the second figure. That must
/// be the larger, or differences would not straddle the face of a formula that jumps.
const HIT_PIXELS: f32 = 0.04;
const NORMAL_PIXELS: f32 = 0.06;

#[derive(Clone, Copy)]
pub struct Ray {
    pub origin: Vec3A,
    pub direction: Vec3A,
    pub length: f32,
    /// A pixel's width at the origin, and its growth for each unit of length.
    pub pixel_width: f32,
    pub pixel_growth: f32,
    /// The least length that numbers resolve at the origin.
    pub epsilon: f32,
    /// 1 outside the solid, and 0 if that is not yet known.
    pub side: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Hit {
    pub is_hit: bool,
    /// Whether the ray started inside the solid.
    pub is_inside: bool,
    pub t: f32,
    /// The last sample before `t`, and the field at both.
    before: f32,
    values: [f32; 2],
    list: u32,
}

/// What is seen at a hit.
#[derive(Clone, Copy, Default)]
pub struct HitSurface {
    pub normal: Vec3A,
    pub paint: PaintSample,
}

/// A ray on its way.
struct Marching {
    index: usize,
    walk: Walk,
    cell: Cell,
    side: f32,
    t: f32,
    /// The sample before, unless the ray has skipped space since.
    last: Option<(f32, f32)>,
    /// The sample before that one.
    second_last: Option<(f32, f32)>,
    /// The field's derivative along the ray, from the last two samples.
    slope: Option<f32>,
    /// A distance up to which the ray is taking a second look, and its longest step until there.
    second_look: (f32, f32),
}

impl Marching {
    fn record(&mut self, value: f32) {
        if let Some((last_t, last_value)) = self.last.filter(|(last_t, _)| self.t > *last_t) {
            self.slope = Some((value - last_value) / (self.t - last_t));
            self.second_last = self.last;
        }
        self.last = Some((self.t, value));
    }

    /// Moves the ray back, if a formula's new value hints at a wall that the last steps jumped.
    fn goes_back(&mut self, value: f32, pixel: f32) -> bool {
        let (Some((last_t, last_value)), Some(slope), t) = (self.last, self.slope, self.t) else {
            return false;
        };
        let can_go_to = |start: f32| t - start > CLOSEST_PIXELS * pixel && start >= self.cell.entry;
        // A value far from the trend hints at a pole.
        let strays = (value - last_value - slope * (t - last_t)).abs() > SURPRISE * last_value;
        // A field that came down steeply and now rises may have dipped below zero, as at a cusp.
        let dipped = |&(start, _): &(f32, f32)| {
            value > last_value && last_value < -slope * (t - start) && can_go_to(start)
        };
        if let Some((start, _)) = self.second_last.filter(dipped) {
            let step = (t - start) / 4.0;
            (self.last, self.slope) = (self.second_last.take(), None);
            (self.t, self.second_look) = (start + step, (t, step));
        } else if strays && can_go_to(last_t) {
            self.t = last_t + (t - last_t) / 3.0;
        }
        self.t < t
    }
}

pub struct Marcher<'a> {
    frame: &'a Frame,
    nodes: &'a [u32],
    lists: ListEvaluator<'a>,
}

impl Ray {
    fn at(&self, t: f32) -> Vec3A {
        self.origin + t * self.direction
    }

    fn footprint(&self, t: f32) -> f32 {
        self.pixel_width + self.pixel_growth * t
    }

    fn epsilon_at(&self, t: f32) -> f32 {
        self.epsilon + 1e-6 * t
    }

    /// A sample as the ray sees it: positive on its own side. The margin keeps rounding from making
    /// a film where two faces coincide.
    fn signed(&self, t: f32, side: f32, sample: FieldSample) -> f32 {
        sample.value * side
            + if sample.is_distance {
                0.5 * self.epsilon_at(t)
            } else {
                0.0
            }
    }
}

impl<'a> Marcher<'a> {
    pub fn new(program: &'a Program, frame: &'a Frame) -> Self {
        Self {
            frame,
            nodes: &program.cells.tree.nodes,
            lists: ListEvaluator::new(program),
        }
    }

    /// A hit for each ray, at its first sample beyond the surface.
    pub fn march(&mut self, rays: &[Ray]) -> Vec<Hit> {
        let mut hits = vec![Hit::default(); rays.len()];
        let mut active = Vec::with_capacity(rays.len());
        for (index, ray) in rays.iter().enumerate().filter(|(_, ray)| ray.length > 0.0) {
            let walk = Walk::new(self.frame, ray.origin, ray.direction, ray.length);
            let cell = walk.next_cell(self.frame, self.nodes, 0.0, ray.side);
            hits[index].is_inside = cell.starts_solid;
            active.extend((cell.entry < ray.length).then_some(Marching {
                index,
                walk,
                cell,
                side: if cell.starts_solid { -1.0 } else { 1.0 },
                t: cell.entry,
                last: None,
                second_last: None,
                slope: None,
                second_look: (0.0, 0.0),
            }));
        }
        let (mut points, mut samples) = (Vec::new(), Vec::new());
        for steps in 0..MAX_STEPS {
            if active.is_empty() {
                break;
            }
            points.clear();
            points.extend(active.iter().map(|it| ListPoint {
                list: it.cell.list,
                point: rays[it.index].at(it.t),
            }));
            self.lists.values(&points, &mut samples);
            let least_pixels = 0.5 + steps as f32 / STEPS_PER_PIXEL;
            let mut samples = samples.iter();
            active.retain_mut(|it| {
                let (ray, hit) = (&rays[it.index], &mut hits[it.index]);
                (samples.next())
                    .is_some_and(|sample| self.step(it, ray, *sample, least_pixels, hit))
            });
        }
        hits
    }

    /// Takes in one sample, and says whether the ray goes on.
    fn step(
        &self,
        it: &mut Marching,
        ray: &Ray,
        sample: FieldSample,
        least_pixels: f32,
        hit: &mut Hit,
    ) -> bool {
        if ray.side == 0.0 && it.t == 0.0 && sample.value < 0.0 {
            (it.side, hit.is_inside) = (-1.0, true);
        }
        let (t, value) = (it.t, ray.signed(it.t, it.side, sample));
        if value < 0.0 {
            let (before, last_value) = it.last.unwrap_or((t, 0.0));
            (hit.is_hit, hit.t, hit.list) = (true, t, it.cell.list);
            (hit.before, hit.values) = (before, [last_value, value]);
            return false;
        }
        let pixel = ray.footprint(t);
        if !sample.is_distance && it.goes_back(value, pixel) {
            return true;
        }
        it.record(value);

        let to_root = it.slope.map(|slope| value / (-slope).max(TINY));
        let proven = if sample.is_distance { value } else { 0.0 };
        let stride = match sample.is_distance {
            true => value.max(to_root.unwrap_or(0.0).min(least_pixels * pixel)),
            false => {
                let longest = (FORMULA_PIXELS + 0.25 * least_pixels) * pixel;
                let longest = longest.max(FORMULA_SHARE * self.frame.scene_radius);
                let (until, shorter) = it.second_look;
                let longest = if t < until { shorter } else { longest };
                // A short first step shows which way the field is going.
                to_root.map_or(0.25 * pixel, |to_root| to_root.min(longest))
            }
        };
        it.t = t + stride + OVERSTEP_PIXELS * pixel + ray.epsilon_at(t);
        if it.t < it.cell.exit {
            return true;
        }
        // A list says nothing beyond its cell, so what is not proven empty is sampled at the wall.
        if t + proven < it.cell.exit && t < it.cell.exit {
            it.t = it.cell.exit;
            return true;
        }
        let next = (it.walk).next_cell(self.frame, self.nodes, it.cell.exit, it.side);
        if next.entry > t + pixel {
            (it.last, it.second_last, it.slope) = (None, None, None);
        }
        // Through cells that share a list, the ray need not stop at each wall.
        let goes_straight_on = next.list == it.cell.list && next.entry == it.cell.exit;
        it.t = if goes_straight_on {
            it.t.min(next.exit)
        } else {
            next.entry
        };
        it.cell = next;
        next.entry < ray.length
    }

    /// Moves each hit to the crossing, and reads the surface there. A miss gets a default one.
    pub fn resolve(&mut self, rays: &[Ray], hits: &mut [Hit]) -> Vec<HitSurface> {
        let all = Vec::from_iter((0..hits.len()).filter(|&index| hits[index].is_hit));
        self.bisect(rays, hits, all.clone());
        let point_of = |&index: &usize| {
            let (ray, hit) = (&rays[index], &mut hits[index]);
            let [outside, inside] = hit.values;
            let share = inside / (inside - outside);
            hit.t -= (hit.t - hit.before) * if share.is_finite() { share } else { 0.0 };
            let step = (NORMAL_PIXELS * ray.footprint(hit.t)).max(100.0 * ray.epsilon_at(hit.t));
            let (list, point) = (hit.list, ray.at(hit.t));
            (ListPoint { list, point }, step)
        };
        let points = Vec::from_iter(all.iter().map(point_of));
        let mut surfaces = vec![HitSurface::default(); hits.len()];
        for (&index, surface) in all.iter().zip(self.lists.surfaces(&points)) {
            let direction = rays[index].direction;
            let gradient = surface.gradient / surface.gradient.abs().max_element();
            let normal = gradient.normalize_or(-direction);
            // From inside, and on the far side of a thin wall, the gradient points away.
            let limit = if hits[index].is_inside { -0.1 } else { 0.1 };
            surfaces[index] = HitSurface {
                normal: if normal.dot(direction) > limit {
                    -normal
                } else {
                    normal
                },
                paint: surface.paint,
            };
        }
        surfaces
    }

    /// Halves the stretch that holds each crossing, until it is a small part of a pixel.
    fn bisect(&mut self, rays: &[Ray], hits: &mut [Hit], mut open: Vec<usize>) {
        const MOST_HALVINGS: usize = 12;
        let mut samples = Vec::new();
        for _ in 0..MOST_HALVINGS {
            open.retain(|&it| {
                hits[it].t - hits[it].before > HIT_PIXELS * rays[it].footprint(hits[it].t)
            });
            let middle = |hit: &Hit| hit.before.midpoint(hit.t);
            let points = Vec::from_iter(open.iter().map(|&it| ListPoint {
                list: hits[it].list,
                point: rays[it].at(middle(&hits[it])),
            }));
            self.lists.values(&points, &mut samples);
            for (&index, sample) in open.iter().zip(&samples) {
                let hit = &mut hits[index];
                let (t, side) = (middle(hit), if hit.is_inside { -1.0 } else { 1.0 });
                match rays[index].signed(t, side, *sample) {
                    value if value < 0.0 => (hit.t, hit.values[1]) = (t, value),
                    value => (hit.before, hit.values[0]) = (t, value),
                }
            }
        }
    }
}
