//! Pyramids and the regular polyhedra other than the cube. Each folds space by its symmetries, so
//! that only one face needs a distance.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

use glam::DVec3;

use super::definition::primitive;
use crate::field::vector::{dot, length, segment, subtract};
use crate::field::{Expr, Point};
use crate::scene::{Bounds, Shape};

/// `base` is the side of its square.
pub fn pyramid(base: f64, height: f64) -> Shape {
    let half_base = base / 2.0;
    primitive!("pyramid", |[x, y, z], [half_base, height]| {
        let (x, y) = (x.abs(), y.abs());
        pyramid_sector(
            &[x.max(&y), x.min(&y), z + &height * 0.5],
            &half_base,
            &half_base,
            &height,
        )
    })
    .convex_within(Bounds::centred(DVec3::new(
        half_base,
        half_base,
        height / 2.0,
    )))
}

/// Its centroid is the origin. It stands on a face, with a corner of that face towards -x.
pub fn tetrahedron(edge: f64) -> Shape {
    let (apothem, height) = (edge / 12f64.sqrt(), edge * (2.0f64 / 3.0).sqrt());
    let bounds = Bounds::new(
        DVec3::new(-2.0 * apothem, -edge / 2.0, -height / 4.0),
        DVec3::new(apothem, edge / 2.0, height * 0.75),
    );
    primitive!("tetrahedron", |[x, y, z], [apothem, height]| {
        let root3 = 3f64.sqrt();
        let beyond = (y.abs() - &x * root3).max(0.0);
        let folded = [
            x + &beyond * (root3 / 2.0),
            (y.abs() - beyond * 0.5).abs(),
            z + &height * 0.25,
        ];
        pyramid_sector(&folded, &apothem, &(&apothem * root3), &height)
    })
    .convex_within(bounds)
}

/// Its corners lie on the axes.
pub fn octahedron(edge: f64) -> Shape {
    primitive!("octahedron", |p, [edge]| {
        let [x, y, z] = p.map(|axis| axis.abs());
        let (least, middle) = (x.min(&y).min(&z), x.max(&y).min(x.min(&y).max(&z)));
        let most = x.max(y).max(z);
        let [across, up] = [&most - &middle, most + middle].map(|sum| sum * FRAC_1_SQRT_2);
        RegularPolyhedron::new(3.0, 4.0).to_face(&[least, across, up], &edge)
    })
    .symmetric_within(DVec3::splat(edge * FRAC_1_SQRT_2))
}

pub fn dodecahedron(edge: f64) -> Shape {
    primitive!("dodecahedron", |p, [edge]| RegularPolyhedron::new(5.0, 3.0)
        .field(p, &edge))
    .symmetric_within(DVec3::splat(
        edge * RegularPolyhedron::new(5.0, 3.0).middle.z,
    ))
}

pub fn icosahedron(edge: f64) -> Shape {
    primitive!("icosahedron", |p, [edge]| RegularPolyhedron::new(3.0, 5.0)
        .field(p, &edge))
    .symmetric_within(DVec3::splat(
        edge * RegularPolyhedron::new(3.0, 5.0).middle.z,
    ))
}

/// The distance to a regular pyramid that stands on z = 0, from a point folded into the sector
/// between the middle of the side that faces +x and its corner at `y = half_side`.
fn pyramid_sector(point: &Point, apothem: &Expr, half_side: &Expr, height: &Expr) -> Expr {
    let zero = Expr::from(0.0);
    let from_corner = subtract(point, &[apothem.clone(), half_side.clone(), zero.clone()]);
    let [out, across, up] = &from_corner;
    let slant = length(&[apothem.clone(), height.clone()]);
    let side = (out * height + up * apothem) / &slant;
    let uphill = (up * height - out * apothem) / &slant;
    let over_side = (-&uphill).max(across * slant + &uphill * half_side);
    let to_ridge = segment(&from_corner, &[-apothem, -half_side, height.clone()]);
    let to_eaves = length(&[out.clone(), across.max(zero), up.clone()]);
    over_side
        .min(out.max(&side))
        .select(side.max(-up), to_ridge.min(to_eaves))
}

/// A regular polyhedron of unit edge, with an edge along y on top and a face beside it towards +x.
struct RegularPolyhedron {
    /// The middle of that edge.
    middle: DVec3,
    /// The normal of that face.
    normal: DVec3,
}

impl RegularPolyhedron {
    /// From its Schläfli symbol.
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

    /// The signed distance from a point that is folded already.
    fn to_face(&self, [x, y, z]: &Point, edge: &Expr) -> Expr {
        let (cos, sin, z) = (self.normal.x, self.normal.z, z - edge * self.middle.z);
        let above = x * cos + &z * sin;
        let beyond = [z * cos - x * sin, y - edge * 0.5, above.clone()];
        (-&above).select(length(&beyond.map(|gap| gap.max(0.0))), above)
    }
}

/// A vector whose components are part of the code.
fn literals(vector: DVec3) -> Point {
    vector.to_array().map(Expr::from)
}
