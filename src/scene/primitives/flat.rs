//! Shapes in the xy plane. Each is an endless prism along z, so its field is the same at every
//! height.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};

use super::circular_arc::CircularArc;
use super::definition::primitive;
use super::solids::without_zeros;
use super::unbounded::column;
use crate::field::vector::{corner, length, segment as to_segment};
use crate::field::{Expr, Outline};
use crate::scene::{Bounds, Leaf, Shape, Trust, curves};

/// How many circular arcs stand for one Bézier curve.
pub const BEZIER_ARCS: usize = 24;

pub fn circle(radius: f64) -> Shape {
    column(radius).marked_flat(true)
}

pub fn rect(size: DVec2) -> Shape {
    let [half_x, half_y] = (size / 2.0).to_array();
    primitive!("rect", |[x, y, _], [half_x, half_y]| corner([
        x.abs() - half_x,
        y.abs() - half_y
    ]))
    .symmetric_within(DVec3::new(half_x, half_y, f64::INFINITY))
    .marked_flat(true)
}

/// A stretched circle, so its field is only a bound on the distance.
pub fn ellipse(radii: DVec2) -> Shape {
    let radii = without_zeros(radii.extend(radii.min_element()));
    circle(1.0).scale_axes(radii)
}

/// `radius` runs to the middle of the band.
pub fn ring(radius: f64, thickness: f64) -> Shape {
    let half = thickness / 2.0;
    primitive!("ring", |[x, y, _], [radius, half]| {
        (length(&[x, y]) - radius).abs() - half
    })
    .flat_around(radius + half)
}

/// A regular polygon with a corner on +x.
pub fn ngon(sides: u32, radius: f64) -> Shape {
    let half_sector = PI / f64::from(sides);
    rosette(half_sector, 0.0, radius, radius * half_sector.cos())
}

/// A star with a tip on +y.
pub fn star(points: u32, outer: f64, inner: f64) -> Shape {
    rosette(PI / f64::from(points), FRAC_PI_2, outer, inner)
}

/// The sector of a disc that runs anticlockwise from +x.
pub fn pie(radius: f64, angle: f64) -> Shape {
    // The two straight sides of a whole turn would meet in a seam.
    if angle.abs() >= TAU {
        return circle(radius);
    }
    let (sin, cos) = (angle.abs() / 2.0).sin_cos();
    primitive!("pie", |[x, y, _], [radius, sin, cos]| {
        let y = y.abs();
        let along = &x * &cos + &y * &sin;
        let edge = to_edge(&y * cos - &x * sin, &along, &radius);
        edge.max(length(&[x, y]) - radius)
    })
    .flat_around(radius)
    .rotate(DVec3::Z, angle / 2.0)
}

/// A stroke with round ends that runs anticlockwise from +x.
pub fn arc(radius: f64, angle: f64, thickness: f64) -> Shape {
    let (sin, cos) = (angle.abs() / 2.0).min(PI).sin_cos();
    let half = thickness / 2.0;
    primitive!("arc", |[x, y, _], [radius, sin, cos, half]| {
        let y = y.abs();
        let to_end = length(&[&x - &radius * &cos, &y - &radius * &sin]);
        (&x * sin - &y * cos).select(to_end, (length(&[x, y]) - radius).abs()) - half
    })
    .flat_around(radius + half)
    .rotate(DVec3::Z, angle / 2.0)
}

/// A straight stroke with round ends.
pub fn segment(from: DVec2, to: DVec2, thickness: f64) -> Shape {
    let (along, half) = (to - from, thickness / 2.0);
    let [along_x, along_y] = along.to_array();
    primitive!("segment", |[x, y, _], [half, along_x, along_y]| {
        to_segment(&[x, y], &[along_x, along_y]) - half
    })
    .convex_within(Bounds::flat(
        along.min(DVec2::ZERO) - half,
        along.max(DVec2::ZERO) + half,
    ))
    .marked_flat(true)
    .translate(from.extend(0.0))
}

pub fn polyline(points: &[DVec2], thickness: f64) -> Shape {
    let stroke = |ends: &[DVec2]| segment(ends[0], ends[1], thickness);
    Shape::union(points.windows(2).map(stroke).collect())
}

/// A stroke along the Bézier curve of these control points, in [`BEZIER_ARCS`] circular arcs.
pub fn bezier(controls: &[DVec2], thickness: f64) -> Shape {
    let point =
        |step: usize| curves::bezier(controls, step as f64 / (2 * BEZIER_ARCS) as f64).extend(0.0);
    let points: Vec<DVec3> = (0..=2 * BEZIER_ARCS).map(point).collect();
    Shape::union(
        CircularArc::chain(&points)
            .map(|arc| arc.stroke(thickness / 2.0))
            .collect(),
    )
}

/// The region that the loops wind around, in either direction. A hole runs the other way from the
/// loop around it.
pub fn polygon(mut loops: Vec<Vec<DVec2>>) -> Shape {
    let doubled_area = |points: &Vec<DVec2>| -> f64 {
        let next = points.iter().cycle().skip(1);
        points.iter().zip(next).map(|(a, b)| a.perp_dot(*b)).sum()
    };
    if loops.iter().map(doubled_area).sum::<f64>() < 0.0 {
        loops.iter_mut().for_each(|points| points.reverse());
    }
    let Some(outline) = Outline::new(loops.iter().map(Vec::as_slice)) else {
        return Shape::union(Vec::new()).marked_flat(true);
    };
    let corners = loops.iter().flatten();
    let bounds = Bounds::hull_of(corners.map(|&point| Bounds::flat(point, point)));
    let [x, y, _] = Expr::position();
    let field = Expr::outline_distance(&outline, &x, &y);
    Shape::from_field(field, bounds, Trust::DISTANCE).marked_flat(true)
}

/// The signed distance to an edge, from a point's coordinates across it and along it. Beside the
/// edge it is `across` itself, which has a slope also on the surface.
fn to_edge(across: Expr, along: &Expr, span: &Expr) -> Expr {
    let spare = along.min(span - along);
    let to_end = length(&[across.clone(), spare.clone()]);
    spare.select(across.select(-&to_end, &to_end), across)
}

/// A polygon with tips at the radius `outer`, the first at the angle `first`, and notches at
/// `inner` between them. `half_sector` is the angle from a tip to a notch.
fn rosette(half_sector: f64, first: f64, outer: f64, inner: f64) -> Shape {
    let edge = DVec2::from_angle(half_sector) * inner - DVec2::X * outer;
    let (sector, span) = (2.0 * half_sector, edge.length());
    let [edge_x, edge_y] = edge.normalize_or(DVec2::Y).to_array();
    primitive!(
        "rosette",
        |[x, y, _], [sector, first, outer, edge_x, edge_y, span]| {
            let tip = ((y.atan2(&x) - &first) / &sector + 0.5).floor() * sector + first;
            let (sin, cos) = (tip.sin(), tip.cos());
            let (u, v) = (&x * &cos + &y * &sin - outer, (y * cos - x * sin).abs());
            to_edge(
                &u * &edge_y - &v * &edge_x,
                &(u * edge_x + v * edge_y),
                &span,
            )
        }
    )
    .flat_around(outer.max(inner))
}

impl Leaf {
    /// The flat shape of this leaf, which lies within `reach` of the z axis.
    fn flat_around(self, reach: f64) -> Shape {
        self.within(Bounds::flat(DVec2::splat(-reach), DVec2::splat(reach)))
            .marked_flat(true)
    }
}
