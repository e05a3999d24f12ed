//! Tessellates surfaces, tubes, balls and arrows, each as rows of points with their normals.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};

/// The flat faces around a tube.
pub const SIDES: usize = 12;
/// The bands of latitude on a ball. It has twice as many of longitude.
const BALL_BANDS: usize = 12;
pub const POINT_TRIANGLES: usize = 4 * BALL_BANDS * BALL_BANDS;

/// Vertices row by row. Each square of four neighbours makes two triangles.
pub struct VertexGrid {
    pub columns: usize,
    pub vertices: Vec<GridVertex>,
}

pub struct GridVertex {
    pub place: DVec3,
    pub normal: DVec3,
    /// The index of the sampled point that it stems from, which gives its colour.
    pub source: usize,
}

/// One row of a tube: a circle about a point of its path.
#[derive(Clone, Copy)]
struct Ring {
    centre: DVec3,
    axis: DVec3,
    radius: f64,
    /// The angle of its normals, from straight out towards the axis's direction.
    lean: f64,
    source: usize,
}

impl VertexGrid {
    /// A surface through `points`, with normals from finite differences.
    pub fn sheet(points: &[DVec3], columns: usize) -> Self {
        let at = |column: isize, row: isize| {
            let inside = (0..columns as isize).contains(&column) && row >= 0;
            let point = inside.then(|| points.get(row as usize * columns + column as usize));
            point.flatten().copied().filter(|point| point.is_finite())
        };
        let normal = |column: isize, row: isize| {
            let u = slope(|by| at(column + by, row))?;
            let v = slope(|by| at(column, row + by))?;
            let normal = u.cross(v);
            let least = 1e-7 * (u.length_squared() + v.length_squared());
            (normal.length() > least).then(|| normal.normalize())
        };
        let vertex = |(source, &place): (usize, &DVec3)| {
            let (column, row) = ((source % columns) as isize, (source / columns) as isize);
            // A pole takes the normal of a neighbour.
            let mut nearby = [(0, 0), (0, 1), (0, -1), (1, 0), (-1, 0)].into_iter();
            let normal = nearby.find_map(|(right, up)| normal(column + right, row + up));
            GridVertex {
                place,
                normal: normal.unwrap_or(DVec3::Z),
                source,
            }
        };
        Self {
            columns,
            vertices: points.iter().enumerate().map(vertex).collect(),
        }
    }

    /// One tube for each stretch between gaps and asymptotes.
    pub fn tubes(points: &[DVec3], radius: f64) -> Vec<Self> {
        let chord = |index: usize| Some(*points.get(index)? - *points.get(index.checked_sub(1)?)?);
        // At an asymptote, a long chord runs against the chords on both sides of it.
        let leaps = |index: usize| {
            let against = |other: usize| {
                (chord(index).zip(chord(other))).is_some_and(|(leap, step)| {
                    leap.dot(step) < -0.9 * leap.length() * step.length()
                        && leap.length() > step.length()
                })
            };
            against(index - 1) && against(index + 1)
        };
        let indices: Vec<usize> = (0..points.len())
            .filter(|&index| points[index].is_finite())
            .collect();
        let tube = |run: &[usize]| {
            let mut axis = DVec3::Z;
            let ring = |(place, &source): (usize, &usize)| {
                let [before, after] = [place.saturating_sub(1), (place + 1).min(run.len() - 1)];
                axis = (points[run[after]] - points[run[before]]).normalize_or(axis);
                Ring::new(points[source], axis, radius, source)
            };
            let mut rings: Vec<Ring> = run.iter().enumerate().map(ring).collect();
            let [first, last] = [rings[0], rings[rings.len() - 1]];
            // Two more rings at each end make a round cap.
            rings.splice(0..0, [-FRAC_PI_2, -0.8].map(|lean| first.on_ball(lean)));
            rings.extend([0.8, FRAC_PI_2].map(|lean| last.on_ball(lean)));
            Self::around(&rings, SIDES)
        };
        let runs = indices.chunk_by(|&before, &index| before + 1 == index && !leaps(index));
        runs.map(tube).collect()
    }

    pub fn ball(centre: DVec3, radius: f64) -> Self {
        let equator = Ring::new(centre, DVec3::Z, radius, 0);
        let ring = |band: usize| equator.on_ball(PI * band as f64 / BALL_BANDS as f64 - FRAC_PI_2);
        Self::around(
            &(0..=BALL_BANDS).map(ring).collect::<Vec<_>>(),
            2 * BALL_BANDS,
        )
    }

    /// `radius` is the shaft's. A short arrow is thinner, so that it keeps its form.
    pub fn arrow(from: DVec3, to: DVec3, radius: f64) -> Self {
        let (length, axis) = (from.distance(to), (to - from).normalize_or(DVec3::Z));
        let radius = radius.min(length / 18.0);
        let (neck, head_radius) = (length - 8.0 * radius, 2.8 * radius);
        // Each ring's distance along the arrow, its radius and its lean. A ring is repeated where
        // the normal jumps.
        let profile = [
            (0.0, 0.0, -FRAC_PI_2),
            (0.0, radius, -FRAC_PI_2),
            (0.0, radius, 0.0),
            (neck, radius, 0.0),
            (neck, radius, -FRAC_PI_2),
            (neck, head_radius, -FRAC_PI_2),
            (neck, head_radius, 0.34),
            (length, 0.0, 0.34),
        ];
        let rings = profile.map(|(along, radius, lean)| Ring {
            lean,
            ..Ring::new(from + axis * along, axis, radius, 0)
        });
        Self::around(&rings, SIDES)
    }

    /// The corners of each triangle, leaving out those with a corner that is not finite.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        let columns = self.columns;
        (0..self.vertices.len().saturating_sub(columns))
            .filter(move |corner| (corner + 1) % columns != 0)
            .flat_map(move |corner| {
                let across = corner + columns + 1;
                [[corner, corner + 1, across], [corner, across, across - 1]]
            })
            .filter(|corners| {
                corners
                    .iter()
                    .all(|&corner| self.vertices[corner].place.is_finite())
            })
    }

    /// The surface through `rings`. Each row ends with its first point again.
    fn around(rings: &[Ring], sides: usize) -> Self {
        let turns: Vec<DVec2> = (0..=sides)
            .map(|side| DVec2::from_angle(TAU * (side % sides) as f64 / sides as f64))
            .collect();
        let (mut vertices, mut right) = (Vec::new(), DVec3::ZERO);
        for ring in rings {
            // Carrying one side along keeps the tube from twisting.
            right = Some(right.reject_from_normalized(ring.axis))
                .filter(|right| right.length() > 1e-6)
                .map_or_else(|| ring.axis.any_orthonormal_vector(), DVec3::normalize);
            let (up, (sin, cos)) = (ring.axis.cross(right), ring.lean.sin_cos());
            vertices.extend(turns.iter().map(|turn| {
                let out = right * turn.x + up * turn.y;
                GridVertex {
                    place: ring.centre + out * ring.radius,
                    normal: out * cos + ring.axis * sin,
                    source: ring.source,
                }
            }));
        }
        Self {
            columns: sides + 1,
            vertices,
        }
    }
}

impl Ring {
    fn new(centre: DVec3, axis: DVec3, radius: f64, source: usize) -> Self {
        Self {
            centre,
            axis,
            radius,
            lean: 0.0,
            source,
        }
    }

    /// The ring at a latitude of the ball whose equator this is.
    fn on_ball(self, lean: f64) -> Self {
        Self {
            centre: self.centre + self.axis * (self.radius * lean.sin()),
            radius: self.radius * lean.cos(),
            lean,
            ..self
        }
    }
}

/// The slope at 0 of evenly spaced points, to second order where there are enough.
fn slope(at: impl Fn(isize) -> Option<DVec3>) -> Option<DVec3> {
    let here = at(0)?;
    let one_sided = |side: isize| {
        let near = at(side)? - here;
        let slope = at(2 * side).map_or(near, |far| near * 2.0 - (far - here) / 2.0);
        Some(slope * side as f64)
    };
    let central = at(1)
        .zip(at(-1))
        .map(|(after, before)| (after - before) / 2.0);
    central.or_else(|| one_sided(1)).or_else(|| one_sided(-1))
}
