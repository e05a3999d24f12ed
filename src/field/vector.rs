//! Vector algebra on arrays of expressions, and the pieces that many distance functions share.

use std::array::from_fn;

use glam::DVec3;

use super::{Expr, Point};

/// A vector whose components are data.
pub fn numbers(vector: DVec3) -> Point {
    vector.to_array().map(Expr::number)
}

pub fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
    terms
        .into_iter()
        .fold(0.0.into(), |total, term| total + term)
}

pub fn dot(a: &[Expr], b: &[Expr]) -> Expr {
    sum(a.iter().zip(b).map(|(a, b)| a * b))
}

pub fn length(vector: &[Expr]) -> Expr {
    sum(vector.iter().map(Expr::square)).sqrt()
}

pub fn subtract<const N: usize>(a: &[Expr; N], b: &[Expr; N]) -> [Expr; N] {
    from_fn(|axis| &a[axis] - &b[axis])
}

/// The exact distance to a product of shapes in orthogonal spaces, from the distance to each: a
/// box from three slabs, a cylinder from a disc and a slab.
pub fn corner<const N: usize>(distances: [Expr; N]) -> Expr {
    let outside = length(&distances.each_ref().map(|distance| distance.max(0.0)));
    let deepest = distances
        .into_iter()
        .reduce(|a, b| a.max(b))
        .unwrap_or_else(|| 0.0.into());
    outside + deepest.min(0.0)
}

/// The distance from `offset` to the segment from the origin to `along`.
pub fn segment<const N: usize>(offset: &[Expr; N], along: &[Expr; N]) -> Expr {
    let fraction = (dot(offset, along) / dot(along, along)).clamp(0.0, 1.0);
    length(&from_fn::<_, N, _>(|axis| {
        &offset[axis] - &along[axis] * &fraction
    }))
}
