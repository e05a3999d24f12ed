//! Bounded solids: boxes, and those with curved faces. Axes of symmetry lie along z.

use glam::DVec3;

use super::definition::primitive;
use crate::field::vector::{corner, dot, length, segment, subtract};
use crate::scene::{Bounds, Shape};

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

/// Its tip points up.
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

/// `major` is the radius of the ring, and `minor` that of its tube.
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

/// All points within `radius` of a segment.
pub fn capsule(from: DVec3, to: DVec3, radius: f64) -> Shape {
    let along = to - from;
    let [along_x, along_y, along_z] = along.to_array();
    primitive!("capsule", |p, [radius, along_x, along_y, along_z]| {
        segment(&p, &[along_x, along_y, along_z]) - radius
    })
    .convex_within(Bounds::new(along.min(DVec3::ZERO), along.max(DVec3::ZERO)).grown(radius))
    .translate(from)
}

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

/// The convex hull of two balls.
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

/// Raises radii that are nearly zero, so that scaling by them can be inverted.
pub(super) fn without_zeros(radii: DVec3) -> DVec3 {
    radii.max(DVec3::splat((1e-4 * radii.max_element()).max(1e-9)))
}
