use glam::DVec3;

use super::types::{Direction, Number, Size, Sizes, Vec3};
use crate::scene::primitives as make;

builtins! { "Solids", call;
    /// A ball.
    #[example = "sphere(1)"]
    sphere(radius: Size) => make::sphere(radius);

    /// A box of these full sizes. One number makes a cube.
    #[example = "box(2, 1, 0.5)"]
    box(size: Sizes) => make::cuboid(size),
    (x: Size, y: Size, z: Size) => make::cuboid(DVec3::new(x, y, z));

    /// A cylinder along z.
    #[example = "cylinder(0.5, 2)"]
    cylinder(radius: Size, height: Size) => make::cylinder(radius, height);

    /// A cone with its base at `z = -height/2` and its tip at `z = height/2`.
    #[example = "cone(1, 2)"]
    cone(radius: Size, height: Size) => make::cone(radius, height);

    /// A pyramid on a square of side `base`, which lies at `z = -height/2`.
    #[example = "pyramid(2, 1.5)"]
    pyramid(base: Size, height: Size) => make::pyramid(base, height);

    /// A ring in the xy plane: a tube of radius `minor` round a circle of radius `major`.
    #[example = "torus(1, 0.25)"]
    torus(major: Size, minor: Size) => make::torus(major, minor);

    /// A rod with round ends: all points within `radius` of a segment.
    #[example = "capsule((0, 0, 0), (1, 0, 2), 0.3)"]
    capsule(from: Vec3, to: Vec3, radius: Size) => make::capsule(from, to, radius);

    /// A regular tetrahedron, standing on a face, with its centroid at the origin.
    #[example = "tetrahedron(2)"]
    tetrahedron(edge: Size) => make::tetrahedron(edge);

    /// Half of space: the points with `dot(p, normalize(normal)) <= offset`.
    #[example = "sphere(1) & plane((0, 0, 1), 0.5)"]
    plane(normal: Direction, offset: Number = 0.0) => make::plane(normal, offset);
}
