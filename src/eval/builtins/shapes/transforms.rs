//! Affine transforms.

use glam::{DVec2, DVec3};

use crate::eval::builtins::types::{
    Angle, Direction, Direction2Or3, Factor, Factors, MAKE_SOLID_HINT, Matrix, Number, SolidShape,
    Vec2Or3, bounded,
};
use crate::eval::call::{Named, builtins};
use crate::eval::error::{Result, fail};
use crate::scene::{Form, Shape};

builtins! { "Transforms", call;
    /// Moves a shape.
    #[example = "box(1) | sphere(0.5).translate(0, 0, 1)"]
    translate(shape: Shape, x: Number, y: Number, z: Number)
        => check_placement(shape.translate(DVec3::new(x, y, z))),
    (shape: Shape, by: Vec2Or3) => check_placement(shape.translate(by)),
    (shape: Shape, x: Number, y: Number) => {
        only_flat(&shape, "`translate` needs the argument `z`")?;
        check_placement(shape.translate(DVec3::new(x, y, 0.0)))
    };

    /// Turns a shape about the x axis, from y towards z. In all transforms, `about` is a point that
    /// stays in place instead of the origin.
    #[example = "torus(1, 0.25).rotate_x(90deg)"]
    rotate_x(shape: Shape, angle: Angle, about: Named<Vec2Or3>)
        => turned(&shape, DVec3::X, angle, about);

    /// Turns a shape about the y axis, from z towards x.
    #[example = "cone(1, 2).rotate_y(90deg)"]
    rotate_y(shape: Shape, angle: Angle, about: Named<Vec2Or3>)
        => turned(&shape, DVec3::Y, angle, about);

    /// Turns a shape about the z axis, from x towards y.
    #[example = "box(2, 1, 1).rotate_z(30deg, about: (-1, 0, 0))"]
    rotate_z(shape: Shape, angle: Angle, about: Named<Vec2Or3>)
        => turned(&shape, DVec3::Z, angle, about);

    /// Turns a shape about an axis, anticlockwise when the axis points at you. A flat shape needs
    /// no axis.
    #[example = "box(1).rotate((1, 1, 0), 55deg)"]
    rotate(shape: Shape, axis: Direction, angle: Angle, about: Named<Vec2Or3>)
        => turned(&shape, axis, angle, about),
    (shape: Shape, angle: Angle, about: Named<Vec2Or3>) => {
        only_flat(&shape, "`rotate` needs the argument `axis`")?;
        turned(&shape, DVec3::Z, angle, about)
    };

    /// Turns a shape by the shortest way, so that its z axis points in a direction.
    #[example = "cone(0.4, 2).aim((1, 0, 1))"]
    aim(shape: SolidShape, direction: Direction2Or3, about: Named<Vec2Or3>)
        => pivoted(&shape, about, |shape| shape.aim(direction));

    /// Resizes a shape, evenly or along each axis. A negative factor reflects.
    #[example = "sphere(1).scale(2, 1, 0.5)"]
    scale(shape: Shape, k: Factor, about: Named<Vec2Or3>)
        => pivoted(&shape, about, |shape| shape.scale(k)),
    (shape: Shape, x: Factor, y: Factor, z: Factor, about: Named<Vec2Or3>)
        => pivoted(&shape, about, |shape| shape.scale_axes(DVec3::new(x, y, z))),
    (shape: Shape, by: Factors, about: Named<Vec2Or3>)
        => pivoted(&shape, about, |shape| shape.scale_axes(by)),
    (shape: Shape, x: Factor, y: Factor, about: Named<Vec2Or3>) => {
        only_flat(&shape, "`scale` needs the argument `z`")?;
        let factors = DVec2::new(x, y);
        pivoted(&shape, about, |shape| {
            shape.scale_axes(factors.extend(factors.abs().min_element()))
        })
    };

    /// Reflects a shape in a plane with this normal. `symmetric` keeps the original too.
    #[example = "tower = cone(0.4, 2).translate(1, 0, 0)\ntower | tower.mirror((1, 0, 0))"]
    mirror(shape: Shape, normal: Direction2Or3, about: Named<Vec2Or3>)
        => pivoted(&shape, about, |shape| shape.mirror(normal));

    /// Slants a shape: x grows by `xy * y + xz * z`, and y by `yz * z`.
    #[example = "box(1, 1, 2).shear(xz: 0.5)"]
    shear(shape: Shape, xy: Number = 0.0, xz: Number = 0.0, yz: Number = 0.0)
        => check_placement(shape.shear(xy, xz, yz));

    /// Multiplies each point by a matrix, given as a list of its 3 rows. A fourth number in a row
    /// is added to that coordinate.
    #[example = "box(1).transform([(1, 0.5, 0, 2), (0, 1, 0, 0), (0, 0, 2, 0)])"]
    transform(shape: Shape, matrix: Matrix)
        => check_placement(shape.transform(matrix.matrix3).translate(matrix.translation));
}

/// Applies `change` with the point `about` in place of the origin.
pub fn pivoted(
    shape: &Shape,
    about: Option<DVec3>,
    change: impl Fn(&Shape) -> Shape,
) -> Result<Shape> {
    check_placement(match about {
        Some(pivot) => change(&shape.translate(-pivot)).translate(pivot),
        None => change(shape),
    })
}

fn only_flat(shape: &Shape, message: &str) -> Result<()> {
    match shape.is_solid() {
        true => fail(message, "only a flat shape can do without it"),
        false => Ok(()),
    }
}

fn turned(shape: &Shape, axis: DVec3, angle: f64, about: Option<DVec3>) -> Result<Shape> {
    pivoted(shape, about, |shape| shape.rotate(axis, angle))
}

/// Refuses a shape whose transforms add up to one beyond the limits, or that is flat and has left
/// the xy plane.
pub fn check_placement(shape: Shape) -> Result<Shape> {
    if let Form::Placed(placement, _) = shape.form() {
        let (matrix, shift) = (placement.to_world.matrix3, placement.to_world.translation);
        bounded(placement.scale.recip())?;
        bounded(placement.scale * placement.unevenness)?;
        bounded(shift.abs().max_element())?;
        let tilt = matrix.z_axis.truncate().length() + matrix.row(2).truncate().length();
        if shape.is_flat() && tilt + shift.z.abs() > 1e-9 * (placement.scale + shift.length()) {
            return fail("a flat shape cannot leave the xy plane", MAKE_SOLID_HINT);
        }
    }
    Ok(shape)
}
