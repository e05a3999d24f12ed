//! Volume, area and centroid, from where three families of parallel lines cross the surface.
//!
//! A line has no thickness, so it finds a thin wall or a sharp edge as it does anything else. The
//! lines are made denser until the results settle.

use glam::{DMat3, DVec3, DVec4, I64Vec3};

use super::lines::isolate;
use super::octree::Octree;
use super::prepare::{loose_bounds, prism};
use super::sampler::FieldSampler;
use super::tight_bounds::find_inside;
use super::{Fault, Result, Work};
use crate::scene::parts::{ListEntry, Parts};
use crate::scene::{Bounds, Shape};

/// The relative error in volume that is allowed by default.
pub const TOLERANCE: f64 = 1e-3;
/// The tolerances that a user may ask for.
pub const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-6..=0.5;
/// The error in area may be this many times larger.
const AREA_SLACK: f64 = 5.0;
/// Along each axis, a leaf has this many lines squared.
const LINES: usize = 4;
/// A leaf counts as flat if each normal in it has at least this cosine with the first, in either
/// direction.
const FLAT_COSINE: f64 = 0.95;
/// The weighted volume may be used once this share of the crossings is in flat leaves.
const MOSTLY_FLAT: f64 = 0.8;
/// So many leaves with no crossing among them suggest that the shape is empty.
const SUSPECT_LEAVES: u64 = 30;
/// An axis and an angle. The shape is turned by them so that no face which a person would draw lies
/// along the lines, and so that edges along the axes and their diagonals pass the lines at slopes
/// far from simple fractions.
const SLANT: (DVec3, f64) = (DVec3::new(1.133, 0.121, -0.842), 2.529);

/// The integral properties of a solid of even density.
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
    let bounds = loose_bounds(shape, work)?;
    let slanted = shape.translate(-bounds.centre()).rotate(SLANT.0, SLANT.1);
    let (parts, radius) = (Parts::new(&slanted), bounds.radius());
    // The least number of crossings for a result. The error of a grid of lines falls as their
    // number to the power of 3/4.
    let enough = (3.0 * tolerance.powf(-4.0 / 3.0)).max(500.0);
    // The number at which to give up. Even random sampling would meet the tolerance with so many.
    let most = (8.0 / tolerance.powi(2)).clamp(2.0 * enough, 50.0 * enough);
    let most_leaves = (2e4 + 8.0 * enough) as u64;
    let (mut spacing, mut earlier) = (radius / 7.3, LineSums::default());
    let mut has_inside = false;
    loop {
        let sums = LineSums::of(&parts, radius, spacing, work)?;
        // Faces that coincide are never ruled out, so in what is left of `a - a` the lines would
        // grow denser to the very end.
        if sums.crossings == 0 && sums.leaves > SUSPECT_LEAVES && !has_inside {
            find_inside(shape, bounds, work)?;
            has_inside = true;
        }
        let count = sums.crossings as f64;
        let steady = |weighting: &usize| {
            let (now, before) = (&sums.masses[*weighting], &earlier.masses[*weighting]);
            agree(now.volumes, before.volumes, tolerance)
                && agree(sums.areas, earlier.areas, AREA_SLACK * tolerance)
        };
        // Weights bias the result where the surface bends much within a leaf.
        let last_weighting = if sums.flat_crossings as f64 > MOSTLY_FLAT * count {
            WEIGHTED
        } else {
            EVEN
        };
        let settled = (EVEN..=last_weighting)
            .find(steady)
            .filter(|_| count >= enough);
        let exhausted = count > most || sums.leaves > most_leaves || spacing < 1e-11 * radius;
        if settled.is_some() || exhausted || sums.leaves == 0 {
            let mass = &sums.masses[settled.unwrap_or(last_weighting)];
            let volume = mass.volumes.element_sum();
            if sums.crossings == 0 || volume <= 0.0 {
                return Err(Fault::Empty);
            }
            let unslant = DMat3::from_axis_angle(SLANT.0.normalize(), -SLANT.1);
            return Ok(Measures {
                volume,
                area: sums.areas.element_sum(),
                centroid: bounds.centre() + unslant * mass.moment / volume,
                settled: settled.is_some(),
            });
        }
        // Aim at about half of `enough`, so that the last pass has a close one to agree with.
        spacing /= (0.45 * enough / count).sqrt().clamp(1.6, 3.0);
        earlier = sums;
    }
}

/// The sums of one pass. The lines are dealt into four interleaved sets, one in each component of a
/// `DVec4`, and the spread between the sets shows the error.
#[derive(Default)]
struct LineSums {
    /// Indexed by [`EVEN`] and [`WEIGHTED`].
    masses: [Mass; 2],
    areas: DVec4,
    crossings: u64,
    /// The crossings in leaves where the surface is nearly a plane, or a wall of parallel ones.
    flat_crossings: u64,
    leaves: u64,
}

/// Each family of lines alone gives a leaf's volume. `EVEN` takes the mean of the three. A family
/// that grazes a thin wall measures it badly, so `WEIGHTED` weighs each by how squarely it meets
/// the surface.
const EVEN: usize = 0;
const WEIGHTED: usize = 1;

/// A volume and its first moment.
#[derive(Clone, Copy, Default)]
struct Mass {
    volumes: DVec4,
    moment: DVec3,
}

impl LineSums {
    /// One pass, with lines `spacing` apart through the ball of `radius` about the origin.
    fn of(parts: &Parts, radius: f64, spacing: f64, work: &Work) -> Result<Self> {
        let leaf = spacing * LINES as f64;
        let octree = Octree {
            // The uneven shift keeps the lines off the shape's planes of symmetry.
            origin: -radius - DVec3::new(0.137, 0.419, 0.283) * leaf,
            leaf_size: DVec3::splat(leaf),
            extent: I64Vec3::splat((2.0 * radius / leaf) as i64 + 2),
        };
        let all_sums = octree.walk(
            parts,
            work,
            work.progress,
            |sums: &mut Self, sampler, (block, list)| {
                let bounds = octree.bounds(block);
                let Some(list) = list else {
                    let volume = bounds.size().element_product();
                    for mass in &mut sums.masses {
                        mass.volumes += volume / 4.0;
                        mass.moment += bounds.centre() * volume;
                    }
                    return Ok(());
                };
                sums.add_leaf(sampler, &list, bounds)
            },
        )?;
        Ok(all_sums.iter().fold(Self::default(), |a, b| Self {
            masses: [EVEN, WEIGHTED].map(|weighting| Mass {
                volumes: a.masses[weighting].volumes + b.masses[weighting].volumes,
                moment: a.masses[weighting].moment + b.masses[weighting].moment,
            }),
            areas: a.areas + b.areas,
            flat_crossings: a.flat_crossings + b.flat_crossings,
            crossings: a.crossings + b.crossings,
            leaves: a.leaves + b.leaves,
        }))
    }

    fn add_leaf(
        &mut self,
        sampler: &mut FieldSampler,
        list: &[ListEntry],
        leaf: Bounds,
    ) -> Result<()> {
        let spacing = leaf.size().x / LINES as f64;
        let mut lines = Vec::with_capacity(3 * LINES * LINES);
        for (axis, line) in (0..3).flat_map(|axis| (0..LINES * LINES).map(move |n| (axis, n))) {
            let mut start = leaf.min;
            start[(axis + 1) % 3] += ((line % LINES) as f64 + 0.5) * spacing;
            start[(axis + 2) % 3] += ((line / LINES) as f64 + 0.5) * spacing;
            lines.push((start, axis));
        }
        let (brackets, ends) = isolate(sampler, list, &lines, leaf.size().x)?;
        let crossings = sampler.crossings(list, &brackets, spacing)?;
        let is_flat =
            (crossings.iter()).all(|each| each.normal.dot(crossings[0].normal).abs() > FLAT_COSINE);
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
        // Each line stands for a rod of square section. Where it leaves the shape, the rod from its
        // start to there is added, and where it enters, that rod is taken away.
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
    // Both tests only estimate the error, so they may use just this share of the tolerance.
    const SAFETY: f64 = 0.6;
    let whole = sets.element_sum();
    // The sets are sparser than the whole, so this overstates its standard error.
    let error = (4.0 * sets - whole).length() / 12f64.sqrt();
    error < SAFETY * tolerance * whole
        && (whole - coarser.element_sum()).abs() < SAFETY * tolerance * whole
}
