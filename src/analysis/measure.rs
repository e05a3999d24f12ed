//! Volume, area and centroid, from where three families of parallel lines cross the surface.
//!
//! A line has no thickness, so it finds a thin wall or a sharp edge as it does anything else. The
//! lines are made denser until the results settle.

use glam::{DMat3, DVec3, DVec4, I64Vec3};

use super::lines::isolate;
use super::octree::Octree;
use super::prepare::{prism, room};
use super::sampler::Probe;
use super::{Fault, Result, Work};
use crate::scene::parts::{Entry, Parts};
use crate::scene::{Bounds, Shape};

/// The relative error in volume that is allowed by default.
pub const TOLERANCE: f64 = 1e-3;
pub const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-6..=0.5;
/// The error in area may be this many times larger.
const AREA_SLACK: f64 = 5.0;
/// Along each axis, a leaf has this many lines squared.
const LINES: usize = 4;
/// The shape is turned so that no face which a person would draw lies along the lines, and so
/// that edges along the axes and their diagonals pass the lines at slopes far from simple fractions.
const SLANT: (DVec3, f64) = (DVec3::new(1.133, 0.121, -0.842), 2.529);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measures {
    pub volume: f64,
    pub area: f64,
    pub centroid: DVec3,
    /// False if the shape has too much detail to reach the tolerance, as a fractal has.
    pub settled: bool,
}

impl Measures {
    /// What to tell a user when they have not settled.
    pub const UNSETTLED: &str = "the shape has too much fine detail to meet the tolerance";
}

/// `tolerance` is the relative error allowed in the volume. The area's may be five times that.
/// A flat shape has no volume, and the area of one side.
pub fn measure(shape: &Shape, tolerance: f64, work: &Work) -> Result<Measures> {
    if !shape.is_flat() {
        return measure_solid(shape, tolerance, work);
    }
    let (prism, height) = prism(shape);
    let solid = measure_solid(&prism, tolerance, work)?;
    Ok(Measures {
        volume: 0.0,
        area: solid.volume / height,
        centroid: solid.centroid.with_z(0.0),
        ..solid
    })
}

fn measure_solid(shape: &Shape, tolerance: f64, work: &Work) -> Result<Measures> {
    let bounds = room(shape, work)?;
    let slanted = shape.translate(-bounds.centre()).rotate(SLANT.0, SLANT.1);
    let (parts, radius) = (Parts::new(&slanted), bounds.radius());
    // The error of a grid of lines falls as their number to the power of 3/4.
    let enough = (3.0 * tolerance.powf(-4.0 / 3.0)).max(500.0);
    // So many would do even if every crossing were a matter of chance.
    let most = (8.0 / tolerance.powi(2)).clamp(2.0 * enough, 50.0 * enough);
    let most_leaves = (2e4 + 8.0 * enough) as u64;
    let (mut spacing, mut earlier) = (radius / 7.3, Tally::default());
    loop {
        let tally = Tally::of(&parts, radius, spacing, work)?;
        let count = tally.crossings as f64;
        let steady = |way: &usize| {
            let (now, before) = (&tally.masses[*way], &earlier.masses[*way]);
            agree(now.volumes, before.volumes, tolerance)
                && agree(tally.areas, earlier.areas, AREA_SLACK * tolerance)
        };
        // Weights bias the result where the surface bends much within a leaf.
        let last_way = if tally.flat_crossings as f64 > 0.8 * count {
            WEIGHTED
        } else {
            EVEN
        };
        let settled = (EVEN..=last_way).find(steady).filter(|_| count >= enough);
        let exhausted = count > most || tally.leaves > most_leaves || spacing < 1e-11 * radius;
        if settled.is_some() || exhausted || tally.leaves == 0 {
            let mass = &tally.masses[settled.unwrap_or(last_way)];
            let volume = mass.volumes.element_sum();
            if tally.crossings == 0 || volume <= 0.0 {
                return Err(Fault::Empty);
            }
            let unslant = DMat3::from_axis_angle(SLANT.0.normalize(), -SLANT.1);
            return Ok(Measures {
                volume,
                area: tally.areas.element_sum(),
                centroid: bounds.centre() + unslant * mass.moment / volume,
                settled: settled.is_some(),
            });
        }
        // Aim at the pass before the last, so that the last has a close one to agree with.
        spacing /= (0.45 * enough / count).sqrt().clamp(1.6, 3.0);
        earlier = tally;
    }
}

/// Sums over lines. Those are dealt into four interleaved sets, whose spread shows the error.
#[derive(Default)]
struct Tally {
    masses: [Mass; 2],
    areas: DVec4,
    crossings: u64,
    /// Those in leaves where the surface is nearly a plane, or a wall of parallel ones.
    flat_crossings: u64,
    leaves: u64,
}

/// Each family alone gives a leaf's volume, and there are two ways to join them. One that grazes a
/// thin wall gives it badly, so the second way weighs each by how squarely it meets the surface.
const EVEN: usize = 0;
const WEIGHTED: usize = 1;

#[derive(Clone, Copy, Default)]
struct Mass {
    volumes: DVec4,
    moment: DVec3,
}

impl Tally {
    fn of(parts: &Parts, radius: f64, spacing: f64, work: &Work) -> Result<Self> {
        let leaf = spacing * LINES as f64;
        let octree = Octree {
            origin: -radius - DVec3::new(0.137, 0.419, 0.283) * leaf,
            leaf_size: DVec3::splat(leaf),
            extent: I64Vec3::splat((2.0 * radius / leaf) as i64 + 2),
        };
        let tallies = octree.walk(
            parts,
            work,
            work.progress,
            |tally: &mut Self, probe, (block, list)| {
                let bounds = octree.bounds(block);
                let Some(list) = list else {
                    let volume = bounds.size().element_product();
                    for mass in &mut tally.masses {
                        mass.volumes += volume / 4.0;
                        mass.moment += bounds.centre() * volume;
                    }
                    return Ok(());
                };
                tally.add_leaf(probe, &list, bounds)
            },
        )?;
        Ok(tallies.iter().fold(Self::default(), |a, b| Self {
            masses: [EVEN, WEIGHTED].map(|way| Mass {
                volumes: a.masses[way].volumes + b.masses[way].volumes,
                moment: a.masses[way].moment + b.masses[way].moment,
            }),
            areas: a.areas + b.areas,
            flat_crossings: a.flat_crossings + b.flat_crossings,
            crossings: a.crossings + b.crossings,
            leaves: a.leaves + b.leaves,
        }))
    }

    fn add_leaf(&mut self, probe: &mut Probe, list: &[Entry], leaf: Bounds) -> Result<()> {
        let spacing = leaf.size().x / LINES as f64;
        let mut lines = Vec::with_capacity(3 * LINES * LINES);
        for (axis, line) in (0..3).flat_map(|axis| (0..LINES * LINES).map(move |n| (axis, n))) {
            let mut start = leaf.min;
            start[(axis + 1) % 3] += ((line % LINES) as f64 + 0.5) * spacing;
            start[(axis + 2) % 3] += ((line / LINES) as f64 + 0.5) * spacing;
            lines.push((start, axis));
        }
        let (brackets, ends) = isolate(probe, list, &lines, leaf.size().x)?;
        let crossings = probe.crossings(list, &brackets, spacing)?;
        let is_flat =
            (crossings.iter()).all(|each| each.normal.dot(crossings[0].normal).abs() > 0.95);
        let mut weights = DVec3::splat(f64::MIN_POSITIVE);
        for end in &ends {
            weights[end.axis] += (end.slope * end.slope).min(1e300);
        }
        let (weights, section) = (weights / weights.element_sum(), spacing * spacing);
        let set = |point: DVec3, axis: usize| {
            let place = ((point - leaf.min) / spacing).as_usizevec3() % LINES;
            // Each set has one line in each row and column, and is centred on the leaf.
            place[(axis + 1) % 3] ^ [1, 3, 0, 2][place[(axis + 2) % 3]]
        };
        // Where a line leaves the shape it adds the rod from its start, and where it enters it
        // takes that away.
        let mut add_rod = |mut point: DVec3, axis: usize, sign: f64| {
            let length = point[axis] - leaf.min[axis];
            let set = set(point, axis);
            point[axis] -= length / 2.0;
            for (mass, weight) in self.masses.iter_mut().zip([1.0 / 3.0, weights[axis]]) {
                let volume = sign * length * section * weight;
                mass.volumes[set] += volume;
                mass.moment += point * volume;
            }
        };
        for end in ends.iter().skip(1).step_by(2).filter(|end| end.value < 0.0) {
            add_rod(end.point, end.axis, 1.0);
        }
        for (bracket, crossing) in brackets.iter().zip(crossings) {
            let (axis, point) = (bracket.axis, crossing.point);
            add_rod(
                point,
                axis,
                (bracket.outside - bracket.inside)[axis].signum(),
            );
            if !crossing.seam {
                // A family meets a patch in proportion to its cosine, and the squares sum to 1.
                self.areas[set(point, axis)] += crossing.normal[axis].abs() * section;
                self.crossings += 1;
                self.flat_crossings += u64::from(is_flat);
            }
        }
        self.leaves += 1;
        Ok(())
    }
}

/// Whether a sum's four sets agree with each other, and with the same sum over fewer lines.
fn agree(sets: DVec4, coarser: DVec4, tolerance: f64) -> bool {
    let whole = sets.element_sum();
    // The sets are sparser than the whole, so this overstates its standard error.
    let error = (4.0 * sets - whole).length() / 12f64.sqrt();
    error < 0.6 * tolerance * whole
        && (whole - coarser.element_sum()).abs() < 0.6 * tolerance * whole
}
