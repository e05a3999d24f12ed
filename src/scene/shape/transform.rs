//! Moves, turns, resizes and reflects shapes.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use super::{Form, Shape};
use crate::field::eigenvalues;
use crate::scene::placement::{Placement, TransformClass, direction};

impl Shape {
    pub fn translate(&self, by: DVec3) -> Self {
        let (to_world, to_local) = (
            DAffine3::from_translation(by),
            DAffine3::from_translation(-by),
        );
        self.placed(&Placement {
            to_world,
            to_local,
            ..Placement::IDENTITY
        })
    }

    /// About an axis through the origin, which need not have unit length.
    pub fn rotate(&self, axis: DVec3, angle: f64) -> Self {
        self.placed(&Placement::even(
            DMat3::from_axis_angle(direction(axis), angle),
            1.0,
            TransformClass::Similarity,
        ))
    }

    /// A negative factor also reflects through the origin.
    pub fn scale(&self, factor: f64) -> Self {
        self.placed(&Placement::even(
            DMat3::IDENTITY * factor.signum(),
            factor.abs(),
            TransformClass::UniformScale,
        ))
    }

    pub fn scale_axes(&self, factors: DVec3) -> Self {
        self.transform(DMat3::from_diagonal(factors))
    }

    /// Reflects in the plane through the origin with this normal.
    pub fn mirror(&self, normal: DVec3) -> Self {
        let normal = direction(normal);
        let [x, y, z] = DVec3::AXES.map(|axis| axis.reflect(normal));
        self.placed(&Placement::even(
            DMat3::from_cols(x, y, z),
            1.0,
            TransformClass::Similarity,
        ))
    }

    /// Turns +z towards a non-zero vector, by the shortest way.
    pub fn aim(&self, towards: DVec3) -> Self {
        let (axis, angle) = DQuat::from_rotation_arc(DVec3::Z, direction(towards)).to_axis_angle();
        self.rotate(axis, angle)
    }

    /// Adds `xy * y + xz * z` to x, and `yz * z` to y.
    pub fn shear(&self, xy: f64, xz: f64, yz: f64) -> Self {
        self.transform(DMat3::from_cols(
            DVec3::X,
            DVec3::new(xy, 1.0, 0.0),
            DVec3::new(xz, yz, 1.0),
        ))
    }

    /// Applies any invertible matrix.
    pub fn transform(&self, matrix: DMat3) -> Self {
        let inverse = matrix.inverse();
        let greatest_stretch = |matrix: DMat3| eigenvalues(matrix.transpose() * matrix)[2].sqrt();
        let scale = greatest_stretch(inverse).recip();
        self.placed(&Placement {
            to_world: DAffine3::from_mat3(matrix),
            to_local: DAffine3::from_mat3(inverse),
            scale,
            unevenness: greatest_stretch(matrix) / scale,
            class: TransformClass::Affine,
        })
    }

    /// Applies a placement. One that is at the root already merges with it, so that a chain of
    /// transforms costs no more than one.
    pub fn placed(&self, placement: &Placement) -> Self {
        match self.form() {
            Form::Placed(inner, child) => Self::new(Form::Placed(
                Box::new(placement.after(inner)),
                child.clone(),
            )),
            _ => Self::new(Form::Placed(Box::new(*placement), self.clone())),
        }
    }
}
