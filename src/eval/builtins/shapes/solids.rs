//! The solid primitives.

use glam::DVec3;

use super::corners::{corners, rounded};
use crate::eval::builtins::types::{
    Callable, Count, Direction, Number, Path, Positive, Size, Sizes, Vec2Or3, Vec3, bounded,
};
use crate::eval::call::{ArgumentType, Call, Named, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::Value;
use crate::scene::{Shape, primitives as make};

builtins! { "Solids", call;
    /// A ball.
    #[example = "sphere(1)"]
    sphere(radius: Size) => make::sphere(radius);

    /// A stretched ball with these radii.
    #[example = "ellipsoid(1.5, 1, 0.6)"]
    ellipsoid(x: Size, y: Size, z: Size) => make::ellipsoid(DVec3::new(x, y, z)),
    (radii: Sizes) => make::ellipsoid(radii);

    /// A box of these full sizes. One number makes a cube. `round` is the radius of its edges, and
    /// leaves its size as it is.
    #[example = "box(2, 1, 0.5, round: 0.1)"]
    box(size: Sizes, round: Named<Size>) => rounded_box(size, round),
    (x: Size, y: Size, z: Size, round: Named<Size>) => rounded_box(DVec3::new(x, y, z), round);

    /// The twelve edges of a box, as square bars that lie inside it.
    #[example = "box_frame((2, 1.5, 1), 0.15)"]
    box_frame(size: Sizes, thickness: Size) => make::box_frame(size, thickness);

    /// A cylinder along z. `round` is the radius of its rims.
    #[example = "cylinder(0.5, 2, round: 0.1)"]
    cylinder(radius: Size, height: Size, round: Named<Size>) => {
        rounded(height.min(2.0 * radius), round, |less| {
            make::cylinder(radius - less / 2.0, height - less)
        })
    };

    /// A regular prism along z, whose corners are `radius` from its axis, with one of them on +x.
    #[example = "prism(6, 1, 0.8)"]
    prism(sides: Count, radius: Size, height: Size, round: Named<Size>) => {
        let sides = corners(sides, 3)?;
        let apothem = (std::f64::consts::PI / f64::from(sides)).cos();
        let round = round.map(|round| round.min(radius * apothem).min(height / 2.0));
        let core = make::flat::ngon(sides, radius - round.unwrap_or(0.0) / apothem);
        call.budget().rebuild_shape(&core)?;
        core.offset(round.unwrap_or(0.0))?.extrude(height, round)
    };

    /// A cone with its base at `z = -height/2` and its tip at `z = height/2`.
    #[example = "cone(1, 2)"]
    cone(radius: Size, height: Size) => make::cone(radius, height);

    /// A cone with its tip cut off, from the radii at its two ends.
    #[example = "frustum(1, 0.5, 1.5)"]
    frustum(bottom: Size, top: Size, height: Size) => make::frustum(bottom, top, height);

    /// A cone with round ends: two balls and all that lies between them.
    #[example = "round_cone((0, 0, 0), (1, 0, 2), 0.6, 0.2)"]
    round_cone(from: Vec3, to: Vec3, from_radius: Size, to_radius: Size)
        => make::round_cone(from, to, from_radius, to_radius);

    /// A pyramid on a square of side `base`, which lies at `z = -height/2`.
    #[example = "pyramid(2, 1.5)"]
    pyramid(base: Size, height: Size) => make::pyramid(base, height);

    /// A ring in the xy plane: a tube of radius `minor` round a circle of radius `major`.
    #[example = "torus(1, 0.25)"]
    torus(major: Size, minor: Size) => make::torus(major, minor);

    /// A link of a chain: a torus whose halves are `straight` apart along x.
    #[example = "link(0.5, 0.15, 0.8)"]
    link(major: Size, minor: Size, straight: Size) => make::link(major, minor, straight);

    /// A coil along z: a wire of radius `minor` that winds at the radius `major`. It starts on +x
    /// and rises anticlockwise, or clockwise if `turns` is negative.
    #[example = "helix(1, 0.15, 3, turns: 4)"]
    helix(major: Size, minor: Size, height: Size, turns: Number) => {
        call.pay_for_copies((turns.abs() * make::ARCS_PER_TURN) as usize, 1)?;
        make::helix(major, minor, height, turns)
    };

    /// A wire through a list of points. Its radius may be a function of how far along the list a
    /// point is, from 0 to 1. Or the path may be such a function, which is followed smoothly by so
    /// many circular `arcs`.
    #[example = "tube(map(0..40, fn(i) => (cos(i / 4), sin(i / 4), i / 20)), fn(t) => 0.3 - 0.25 \
        * t)"]
    tube(path: Path, radius: Size) => wire(call, &path, |_, _| Ok(radius)),
    (path: Path, radius: Callable) => {
        wire(call, &path, |call, t| {
            match call.apply(&radius, &[Value::Number(t)])? {
                Value::Number(radius) => bounded(radius.max(0.0)),
                other => fail(
                    format!("the function must give a number, not {}", other.kind()),
                    "it gives a radius",
                ),
            }
        })
    },
    (path: Callable, radius: Size, arcs: Count = 64) => {
        call.pay_for_copies(arcs as usize, 1)?;
        let point = |step: u32| {
            let t = Value::Number(f64::from(step) / f64::from(2 * arcs));
            let point = call.apply(&path, &[t])?;
            match Vec2Or3::cast(&point, &call.site.arguments[0], call) {
                Some(point) => point,
                None => fail(
                    format!("the function must give a point, not {}", point.kind()),
                    "such as `(t, t^2, 0)`",
                ),
            }
        };
        make::curved_tube(
            &(0..=2 * arcs).map(point).collect::<Result<Vec<_>>>()?,
            radius,
        )
    };

    /// A rod with round ends: all points within `radius` of a segment.
    #[example = "capsule((0, 0, 0), (1, 0, 2), 0.3)"]
    capsule(from: Vec3, to: Vec3, radius: Size) => make::capsule(from, to, radius);

    /// A regular tetrahedron, standing on a face, with its centroid at the origin.
    #[example = "tetrahedron(2)"]
    tetrahedron(edge: Size) => make::tetrahedron(edge);

    /// A regular solid of 8 triangles, with its corners on the axes.
    #[example = "octahedron(1)"]
    octahedron(edge: Size) => make::octahedron(edge);

    /// A regular solid of 12 pentagons.
    #[example = "dodecahedron(1)"]
    dodecahedron(edge: Size) => make::dodecahedron(edge);

    /// A regular solid of 20 triangles.
    #[example = "icosahedron(1)"]
    icosahedron(edge: Size) => make::icosahedron(edge);

    /// An endless wall that winds through space and repeats every `period`: a light, stiff filling.
    /// It is about `thickness` thick.
    #[example = "gyroid(1, 0.08) & sphere(1.2)"]
    gyroid(period: Positive, thickness: Size) => make::gyroid(period, thickness);

    /// An endless layer, centred on z = 0.
    #[example = "sphere(1) & slab(0.8)"]
    slab(thickness: Size) => make::slab(thickness);

    /// Half of space: the points with `dot(p, normalize(normal)) <= offset`.
    #[example = "sphere(1) & plane((0, 0, 1), 0.5)"]
    plane(normal: Direction, offset: Number = 0.0) => make::plane(normal, offset);
}

fn rounded_box(size: DVec3, round: Option<f64>) -> Result<Shape> {
    rounded(size.min_element(), round, |less| make::cuboid(size - less))
}

/// A tube through the points. `radius` takes how far along the list a point is, from 0 to 1.
fn wire(
    call: &mut Call,
    path: &[DVec3],
    radius: impl Fn(&mut Call, f64) -> Result<f64>,
) -> Result<Shape> {
    call.pay_for_copies(path.len(), 1)?;
    let last = (path.len() - 1) as f64;
    let knot = |(index, &point): (usize, &DVec3)| Ok((point, radius(call, index as f64 / last)?));
    Ok(make::tube(
        &path
            .iter()
            .enumerate()
            .map(knot)
            .collect::<Result<Vec<_>>>()?,
    ))
}
