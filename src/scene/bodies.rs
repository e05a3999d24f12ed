//! Solids beyond the basic ones. Each is its exact distance, unless it says otherwise.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use glam::{DQuat, DVec3};

use super::bow::Bow;
use super::placement::direction;
use super::primitives::{primitive, sphere};
use super::{Bounds, Shape, Trust};
use crate::field::vector::{corner, dot, length, subtract, sum};
use crate::field::{Expr, Point};

/// How many circular arcs make one turn of a helix.
pub const ARCS_PER_TURN: f64 = 12.0;

/// A stretched ball, so its field is only a bound on the distance.
pub fn ellipsoid(radii: DVec3) -> Shape {
    sphere(1.0).scale_axes(without_zeros(radii))
}

/// The twelve edges of a box, as square bars that lie inside it.
pub fn box_frame(size: DVec3, thickness: f64) -> Shape {
    let [half_x, half_y, half_z] = (size / 2.0).to_array();
    let half_bar = thickness.min(size.min_element()) / 2.0;
    primitive!("box_frame", |p, [half_x, half_y, half_z, half_bar]| {
        let outer = subtract(&p.map(|axis| axis.abs()), &[half_x, half_y, half_z]);
        let across = outer
            .each_ref()
            .map(|outer| (outer + &half_bar).abs() - &half_bar);
        let bar = |along: usize| {
            let mut sides = across.clone();
            sides[along] = outer[along].clone();
            corner(sides)
        };
        bar(0).min(bar(1)).min(bar(2))
    })
    .within(Bounds::centred(size / 2.0))
}

/// Its corners lie on the axes.
pub fn octahedron(edge: f64) -> Shape {
    primitive!("octahedron", |p, [edge]| {
        let [x, y, z] = p.map(|axis| axis.abs());
        let (least, middle) = (x.min(&y).min(&z), x.max(&y).min(x.min(&y).max(&z)));
        let most = x.max(y).max(z);
        let [across, up] = [&most - &middle, most + middle].map(|sum| sum * FRAC_1_SQRT_2);
        Regular::new(3.0, 4.0).to_face(&[least, across, up], &edge)
    })
    .symmetric_within(DVec3::splat(edge * FRAC_1_SQRT_2))
}

pub fn dodecahedron(edge: f64) -> Shape {
    primitive!("dodecahedron", |p, [edge]| Regular::new(5.0, 3.0)
        .field(p, &edge))
    .symmetric_within(DVec3::splat(edge * Regular::new(5.0, 3.0).middle.z))
}

pub fn icosahedron(edge: f64) -> Shape {
    primitive!("icosahedron", |p, [edge]| Regular::new(3.0, 5.0)
        .field(p, &edge))
    .symmetric_within(DVec3::splat(edge * Regular::new(3.0, 5.0).middle.z))
}

/// A cone with its tip cut off, from the radii at its two ends.
pub fn frustum(bottom: f64, top: f64, height: f64) -> Shape {
    let (half, widest) = (height / 2.0, bottom.max(top));
    let slant = glam::DVec2::new(top - bottom, height);
    let ([out, up], span) = (
        slant.normalize_or(glam::DVec2::Y).to_array(),
        slant.length(),
    );
    primitive!(
        "frustum",
        |[x, y, z], [bottom, top, half, out, up, span]| {
            let radius = length(&[x, y]);
            let (u, v) = (&radius - &bottom, &z + &half);
            let (side, along) = (&u * &up - &v * &out, u * out + v * up);
            let cap = z.abs() - half;
            let to_side = length(&[side.clone(), along.min(span - &along).min(0.0)]);
            let to_cap = length(&[(radius - z.select(bottom, top)).max(0.0), cap.clone()]);
            let inside = side.max(cap);
            (-&inside).select(to_side.min(to_cap), inside)
        }
    )
    .convex_within(Bounds::centred(DVec3::new(widest, widest, half)))
}

/// Two balls and all that lies between them.
pub fn round_cone(from: DVec3, to: DVec3, from_radius: f64, to_radius: f64) -> Shape {
    let span = from.distance(to);
    // A ball inside the other grows until it touches it, which leaves the solid as it is.
    let least = from_radius.max(to_radius) - span * (1.0 - 1e-6);
    let (radius, end) = (from_radius.max(least), to_radius.max(least));
    let sin = if span > 0.0 {
        ((radius - end) / span).clamp(-1.0 + 1e-7, 1.0 - 1e-7)
    } else {
        0.0
    };
    let tan = sin / (1.0 - sin * sin).sqrt();
    let ends = [(0.0, radius), (span, end)];
    let balls = ends.map(|(z, radius)| Bounds::around(DVec3::Z * z, DVec3::splat(radius)));
    primitive!("round_cone", |[x, y, z], [radius, span, sin, tan]| {
        let across = length(&[x, y]);
        let nearest = (&z - &across * tan).clamp(0.0, span);
        length(&[across, z - &nearest]) - radius + nearest * sin
    })
    .convex_within(Bounds::hull_of(balls))
    .aim(if span > 0.0 { to - from } else { DVec3::Z })
    .translate(from)
}

/// A torus whose halves are `straight` apart along x.
pub fn link(major: f64, minor: f64, straight: f64) -> Shape {
    let half = straight / 2.0;
    primitive!("link", |[x, y, z], [major, minor, half]| {
        length(&[length(&[(x.abs() - half).max(0.0), y]) - major, z]) - minor
    })
    .within(Bounds::centred(DVec3::new(
        half + major + minor,
        major + minor,
        minor,
    )))
}

/// A wire that starts on +x and winds anticlockwise as it rises. It is made of circular arcs,
/// since the distance to a true helix has no closed form.
pub fn helix(major: f64, minor: f64, height: f64, turns: f64) -> Shape {
    let count = (turns.abs() * ARCS_PER_TURN).ceil().max(1.0);
    let point = |half_arcs: u32| {
        let share = f64::from(half_arcs) / (2.0 * count);
        (glam::DVec2::from_angle(TAU * turns * share) * major).extend(height * (share - 0.5))
    };
    curved_tube(
        &(0..=2 * count as u32).map(point).collect::<Vec<_>>(),
        minor,
    )
}

/// A wire of circular arcs through an odd number of points.
pub fn curved_tube(points: &[DVec3], radius: f64) -> Shape {
    Shape::union(Bow::chain(points).map(|bow| bow.rod(radius)).collect())
}

/// A wire through points, each with its radius.
pub fn tube(path: &[(DVec3, f64)]) -> Shape {
    let piece = |ends: &[(DVec3, f64)]| round_cone(ends[0].0, ends[1].0, ends[0].1, ends[1].1);
    Shape::union(path.windows(2).map(piece).collect())
}

pub fn slab(thickness: f64) -> Shape {
    let half = thickness / 2.0;
    primitive!("slab", |[_, _, z], [half]| z.abs() - half).symmetric_within(DVec3::new(
        f64::INFINITY,
        f64::INFINITY,
        half,
    ))
}

/// An endless wall on the gyroid. Its field is a bound, and its thickness varies by a tenth.
pub fn gyroid(period: f64, thickness: f64) -> Shape {
    // The slope of the sum of waves is at most √3, and about this where the sum is zero.
    const USUAL_SLOPE: f64 = 1.53;
    let (rate, level) = (TAU / period, USUAL_SLOPE * thickness / 2.0);
    let mut leaf = primitive!("gyroid", |p, [rate, level]| {
        let p = p.map(|axis| axis * &rate);
        let waves = sum((0..3).map(|axis| p[axis].sin() * p[(axis + 1) % 3].cos()));
        (waves.abs() / rate - level) / 3f64.sqrt()
    });
    leaf.trust = Trust::DISTANCE.loosened(2.0);
    leaf.within(Bounds::EVERYTHING)
}

impl Shape {
    /// Turns +z towards a non-zero vector, by the shortest way.
    pub fn aim(&self, towards: DVec3) -> Self {
        let (axis, angle) = DQuat::from_rotation_arc(DVec3::Z, direction(towards)).to_axis_angle();
        self.rotate(axis, angle)
    }
}

/// Radii that can serve as a scale.
pub(super) fn without_zeros(radii: DVec3) -> DVec3 {
    radii.max(DVec3::splat((1e-4 * radii.max_element()).max(1e-9)))
}

/// A regular polyhedron of unit edge, with an edge along y on top and a face beside it towards +x.
struct Regular {
    /// Of that edge.
    middle: DVec3,
    normal: DVec3,
}

impl Regular {
    fn new(sides: f64, faces_at_corner: f64) -> Self {
        let sin = (PI / faces_at_corner).cos() / (PI / sides).sin();
        let cos = (1.0 - sin * sin).sqrt();
        Self {
            middle: DVec3::Z * (0.5 / (PI / sides).tan() / cos),
            normal: DVec3::new(cos, 0.0, sin),
        }
    }

    /// Folds the point in the planes of symmetry until it lies over that face, beside that edge.
    fn field(&self, point: Point, edge: &Expr) -> Expr {
        const FOLDS: usize = 3;
        let mirror = self.normal.cross(self.middle + 0.5 * DVec3::Y).normalize();
        let mirror = literals(mirror * mirror.z.signum());
        let mut point = point.map(|axis| axis.abs());
        for _ in 0..FOLDS {
            let behind = dot(&point, &mirror).min(0.0) * 2.0;
            point = from_fn(|axis| (&point[axis] - &mirror[axis] * &behind).abs());
        }
        self.to_face(&point, edge)
    }

    fn to_face(&self, [x, y, z]: &Point, edge: &Expr) -> Expr {
        let (cos, sin, z) = (self.normal.x, self.normal.z, z - edge * self.middle.z);
        let above = x * cos + &z * sin;
        let beyond = [z * cos - x * sin, y - edge * 0.5, above.clone()];
        (-&above).select(length(&beyond.map(|gap| gap.max(0.0))), above)
    }
}

fn literals(vector: DVec3) -> Point {
    vector.to_array().map(Expr::from)
}
