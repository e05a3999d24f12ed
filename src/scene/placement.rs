//! Affine transforms, and what they do to a field.

use glam::{DAffine3, DMat3, DVec3};

use crate::field::{Arithmetic, Binary};

/// The most general sort of transform that a placement may be. Each includes those before it.
///
/// It follows from the calls that made the placement and never from their numbers, since it shapes
/// the shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TransformClass {
    Translation,
    /// Also one factor along all axes.
    UniformScale,
    /// Also rotations and reflections.
    Similarity,
    /// Any invertible affine map. Only this one distorts distances.
    Affine,
}

/// An affine transform of a shape, with its inverse.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub to_world: DAffine3,
    pub to_local: DAffine3,
    /// The least factor by which it multiplies a length. The field is multiplied by this too, which
    /// keeps its slope at most 1.
    pub scale: f64,
    /// The greatest such factor over the least: the condition number.
    pub unevenness: f64,
    pub class: TransformClass,
}

impl Placement {
    pub const IDENTITY: Self = Self {
        to_world: DAffine3::IDENTITY,
        to_local: DAffine3::IDENTITY,
        scale: 1.0,
        unevenness: 1.0,
        class: TransformClass::Translation,
    };

    /// `inner` first, then this.
    pub fn after(&self, inner: &Self) -> Self {
        Self {
            to_world: self.to_world * inner.to_world,
            to_local: inner.to_local * self.to_local,
            scale: self.scale * inner.scale,
            unevenness: self.unevenness * inner.unevenness,
            class: self.class.max(inner.class),
        }
    }

    /// Takes a point of the world to the shape's own frame.
    pub fn local_point<T: Arithmetic>(&self, point: &[T; 3]) -> [T; 3] {
        let times = |a: &T, factor: f64| T::binary(Binary::Mul, a, &T::number(factor));
        let plus = |a: T, b: T| T::binary(Binary::Add, &a, &b);
        std::array::from_fn(|axis| {
            let row = self.to_local.matrix3.row(axis);
            let linear = match self.class {
                TransformClass::Translation => point[axis].clone(),
                TransformClass::UniformScale => times(&point[axis], row[axis]),
                _ => plus(
                    plus(times(&point[0], row.x), times(&point[1], row.y)),
                    times(&point[2], row.z),
                ),
            };
            plus(linear, T::number(self.to_local.translation[axis]))
        })
    }

    /// The placed shape's field, from the value at the local point.
    pub fn world_distance<T: Arithmetic>(&self, local: T) -> T {
        match self.class {
            TransformClass::Translation => local,
            _ => T::binary(Binary::Mul, &local, &T::number(self.scale)),
        }
    }

    /// An orthogonal `matrix` times a positive `scale`.
    pub(super) fn even(matrix: DMat3, scale: f64, class: TransformClass) -> Self {
        let to_local = DAffine3::from_mat3(matrix.transpose() / scale);
        Self {
            to_world: DAffine3::from_mat3(matrix * scale),
            to_local,
            scale,
            unevenness: 1.0,
            class,
        }
    }
}

/// Normalises a non-zero vector, however long or short.
pub(super) fn direction(vector: DVec3) -> DVec3 {
    (vector / vector.abs().max_element()).normalize()
}
