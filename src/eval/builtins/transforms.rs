use glam::DVec3;

use super::types::{Angle, Direction, Factor, Factors, Number, Vec3, bounded};
use crate::eval::Result;
use crate::scene::{Form, Shape};

builtins! { "Transforms", call;
    /// Moves a shape.
    #[example = "box(1) | sphere(0.5).translate(0, 0, 1)"]
    translate(shape: Shape, x: Number, y: Number, z: Number)
        => sized(shape.translate(DVec3::new(x, y, z))),
    (shape: Shape, by: Vec3) => sized(shape.translate(by));

    /// Turns a shape about the x axis, from y towards z.
    #[example = "torus(1, 0.25).rotate_x(90deg)"]
    rotate_x(shape: Shape, angle: Angle) => shape.rotate(DVec3::X, angle);

    /// Turns a shape about the y axis, from z towards x.
    #[example = "cone(1, 2).rotate_y(90deg)"]
    rotate_y(shape: Shape, angle: Angle) => shape.rotate(DVec3::Y, angle);

    /// Turns a shape about the z axis, from x towards y.
    #[example = "box(2, 1, 1).rotate_z(30deg)"]
    rotate_z(shape: Shape, angle: Angle) => shape.rotate(DVec3::Z, angle);

    /// Turns a shape about an axis through the origin, anticlockwise when the axis points at you.
    #[example = "box(1).rotate((1, 1, 0), 55deg)"]
    rotate(shape: Shape, axis: Direction, angle: Angle) => shape.rotate(axis, angle);

    /// Resizes a shape about the origin, evenly or along each axis. A negative factor reflects.
    #[example = "sphere(1).scale(2, 1, 0.5)"]
    scale(shape: Shape, k: Factor) => sized(shape.scale(k)),
    (shape: Shape, x: Factor, y: Factor, z: Factor) => sized(shape.scale_axes(DVec3::new(x, y, z))),
    (shape: Shape, by: Factors) => sized(shape.scale_axes(by));

    /// Reflects a shape in the plane through the origin with this normal.
    #[example = "tower = cone(0.4, 2).translate(1, 0, 0)\ntower | tower.mirror((1, 0, 0))"]
    mirror(shape: Shape, normal: Direction) => shape.mirror(normal);

    /// Slants a shape: x grows by `xy * y + xz * z`, and y by `yz * z`.
    #[example = "box(1, 1, 2).shear(xz: 0.5)"]
    shear(shape: Shape, xy: Number = 0.0, xz: Number = 0.0, yz: Number = 0.0)
        => sized(shape.shear(xy, xz, yz));
}

/// Transforms that are each within bounds may add up to one that is not.
fn sized(shape: Shape) -> Result<Shape> {
    if let Form::Placed(placement, _) = shape.form() {
        bounded(placement.scale.recip())?;
        bounded(placement.scale * placement.unevenness)?;
        bounded(placement.to_world.translation.abs().max_element())?;
    }
    Ok(shape)
}
