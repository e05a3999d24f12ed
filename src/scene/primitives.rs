//! The primitives. Each is its exact distance, and is centred on the origin.

use std::array::from_fn;

use glam::DVec3;

use super::placement::direction;
use super::{Bounds, Definition, Form, Leaf, Shape, Trust};
use crate::field::vector::{corner, dot, length, segment, subtract};
use crate::field::{Expr, Formula, Point};

/// Declares a primitive's field, and gives a [`Leaf`] with no bounds. The names in brackets are
/// `f64` variables outside the field, and expressions inside it.
macro_rules! primitive {
    ($name:literal, |$point:pat_param, [$($parameter:ident),* $(,)?]| $field:expr) => {{
        static DEFINITION: std::sync::LazyLock<$crate::scene::Definition> = std::sync::LazyLock::new(|| {
            let [$($parameter),*] = std::array::from_fn($crate::field::Expr::slot);
            let $point = $crate::field::Expr::position();
            let tape = $crate::field::Formula::new(&[$field]).tape;
            $crate::scene::Definition { name: $name, parameters: &[$(stringify!($parameter)),*], tape }
        });
        $crate::scene::Leaf::defined(&DEFINITION, vec![$($parameter),*])
    }};
}
pub(super) use primitive;

pub fn sphere(radius: f64) -> Shape {
    primitive!("sphere", |p, [radius]| length(&p) - radius).symmetric_within(DVec3::splat(radius))
}

pub fn cuboid(size: DVec3) -> Shape {
    let [half_x, half_y, half_z] = (size / 2.0).to_array();
    primitive!("box", |[x, y, z], [half_x, half_y, half_z]| corner([
        x.abs() - half_x,
        y.abs() - half_y,
        z.abs() - half_z
    ]))
    .symmetric_within(size / 2.0)
}

pub fn cylinder(radius: f64, height: f64) -> Shape {
    let half_height = height / 2.0;
    primitive!("cylinder", |[x, y, z], [radius, half_height]| corner([
        length(&[x, y]) - radius,
        z.abs() - half_height
    ]))
    .symmetric_within(DVec3::new(radius, radius, half_height))
}

/// A cylinder with no ends.
pub fn column(radius: f64) -> Shape {
    primitive!("column", |[x, y, _], [radius]| length(&[x, y]) - radius)
        .symmetric_within(DVec3::new(radius, radius, f64::INFINITY))
}

pub fn cone(radius: f64, height: f64) -> Shape {
    let bounds = Bounds::centred(DVec3::new(radius, radius, height / 2.0));
    primitive!("cone", |[x, y, z], [radius, height]| {
        let from_rim = [length(&[x, y]) - &radius, z + &height * 0.5];
        let slant = [-&radius, height.clone()];
        let side = dot(&from_rim, &[height, radius]) / length(&slant);
        let to_slant = segment(&from_rim, &slant);
        let along = dot(&from_rim, &slant);
        let over_side = (-&along).max(along - dot(&slant, &slant));
        over_side
            .min(from_rim[0].max(&side))
            .select(side.max(-&from_rim[1]), to_slant)
    })
    .convex_within(bounds)
}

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

pub fn torus(major: f64, minor: f64) -> Shape {
    primitive!("torus", |[x, y, z], [major, minor]| length(&[
        length(&[x, y]) - major,
        z
    ]) - minor)
    .within(Bounds::centred(DVec3::new(
        major + minor,
        major + minor,
        minor,
    )))
}

pub fn capsule(from: DVec3, to: DVec3, radius: f64) -> Shape {
    let along = to - from;
    let [along_x, along_y, along_z] = along.to_array();
    primitive!("capsule", |p, [radius, along_x, along_y, along_z]| {
        segment(&p, &[along_x, along_y, along_z]) - radius
    })
    .convex_within(Bounds::new(along.min(DVec3::ZERO), along.max(DVec3::ZERO)).grown(radius))
    .translate(from)
}

/// The points with `dot(p, normalize(normal)) <= offset`.
pub fn plane(normal: DVec3, offset: f64) -> Shape {
    half_space(direction(normal), offset)
}

/// A plane whose normal has length 1, or 0 for everything or nothing.
pub(super) fn half_space(normal: DVec3, offset: f64) -> Shape {
    let mut bounds = Bounds::EVERYTHING;
    for axis in 0..3 {
        if normal == DVec3::AXES[axis] {
            bounds.max[axis] = offset;
        } else if normal == -DVec3::AXES[axis] {
            bounds.min[axis] = -offset;
        }
    }
    let [normal_x, normal_y, normal_z] = normal.to_array();
    primitive!("plane", |p, [offset, normal_x, normal_y, normal_z]| {
        dot(&p, &[normal_x, normal_y, normal_z]) - offset
    })
    .convex_within(bounds)
}

/// A box that may lack sides. Its field is the distance to the farthest side's plane.
pub(super) fn fence(bounds: Bounds) -> Shape {
    let [[min_x, min_y, min_z], [max_x, max_y, max_z]] = [bounds.min, bounds.max].map(|corner| {
        corner
            .clamp(DVec3::splat(-1e30), DVec3::splat(1e30))
            .to_array()
    });
    let mut leaf = primitive!("fence", |p, [min_x, min_y, min_z, max_x, max_y, max_z]| {
        let (below, above) = (
            subtract(&[min_x, min_y, min_z], &p),
            subtract(&p, &[max_x, max_y, max_z]),
        );
        let [x, y, z] = from_fn(|axis| below[axis].max(&above[axis]));
        x.max(y).max(z)
    });
    leaf.trust.slack = 3f64.sqrt();
    leaf.convex_within(bounds)
}

impl Leaf {
    pub(super) fn defined(definition: &'static Definition, numbers: Vec<f64>) -> Self {
        Self {
            formula: Formula {
                tape: definition.tape.clone(),
                numbers,
            },
            definition: Some(definition),
            bounds: Bounds::EVERYTHING,
            trust: Trust::DISTANCE,
            symmetric: false,
            convex: false,
            cost: definition.tape.instrs().len() as u64,
        }
    }

    /// The normal, if this is a plane.
    pub fn plane_normal(&self) -> Option<DVec3> {
        self.definition
            .filter(|definition| definition.name == "plane")
            .map(|_| DVec3::from_slice(&self.formula.numbers[1..]))
    }

    pub(super) fn within(self, bounds: Bounds) -> Shape {
        Shape::new(Form::Leaf(Box::new(Self { bounds, ..self })))
    }

    /// For a convex shape.
    pub(super) fn convex_within(self, bounds: Bounds) -> Shape {
        Self {
            convex: true,
            ..self
        }
        .within(bounds)
    }

    /// For a convex shape that is its own mirror image along each axis.
    pub(super) fn symmetric_within(self, half_size: DVec3) -> Shape {
        Self {
            symmetric: true,
            convex: true,
            ..self
        }
        .within(Bounds::centred(half_size))
    }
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
