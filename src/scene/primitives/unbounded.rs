//! Solids that may have no end.

use std::array::from_fn;
use std::f64::consts::TAU;

use glam::DVec3;

use super::definition::primitive;
use crate::field::vector::{dot, length, subtract, sum};
use crate::scene::placement::direction;
use crate::scene::{Bounds, Shape, Trust};

/// The points with `dot(p, normalize(normal)) <= offset`.
pub fn plane(normal: DVec3, offset: f64) -> Shape {
    half_space(direction(normal), offset)
}

/// A plane whose normal has length 1, or 0 for everything or nothing.
pub(in crate::scene) fn half_space(normal: DVec3, offset: f64) -> Shape {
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

/// All that lies between two level planes.
pub fn slab(thickness: f64) -> Shape {
    let half = thickness / 2.0;
    primitive!("slab", |[_, _, z], [half]| z.abs() - half).symmetric_within(DVec3::new(
        f64::INFINITY,
        f64::INFINITY,
        half,
    ))
}

/// A cylinder with no ends.
pub fn column(radius: f64) -> Shape {
    primitive!("column", |[x, y, _], [radius]| length(&[x, y]) - radius)
        .symmetric_within(DVec3::new(radius, radius, f64::INFINITY))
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

/// A box that may lack sides, to clip other shapes with. Its field is the distance to the farthest
/// side's plane, which beyond a corner is up to √3 times too small.
pub(in crate::scene) fn clip_box(bounds: Bounds) -> Shape {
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
