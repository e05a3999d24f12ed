//! From flat shapes to solids, and back.

use super::costs::{pay_for_distance, rebuild};
use crate::diagnostic::limits;
use crate::eval::builtins::data::lists::part;
use crate::eval::builtins::types::{
    Angle, Count, Direction, FlatShape, Number, Path, Sequence, Size, SolidShape, width,
};
use crate::eval::call::{Named, builtins};
use crate::eval::error::fail;
use crate::eval::value::Value;
use crate::scene::{Shape, curves};

/// About how many steps of a shape's cost it takes to look for its depth, or for its faces.
const PROBES: u64 = 16;

builtins! { "Between flat and solid", call;
    /// Gives a flat shape a height, centred on z = 0. `round` is the radius of the edges at its
    /// ends. It is at most half the height, and half the width of the narrowest separate piece.
    #[example = "star(5, 1, 0.5).extrude(0.4, round: 0.05)"]
    extrude(shape: FlatShape, height: Size, round: Named<Size>) => {
        if round.is_some() && !shape.trust().lipschitz {
            pay_for_distance(call, &shape)?;
        }
        if round.is_some() {
            call.budget().spend(shape.cost().saturating_mul(PROBES) as usize)?;
        }
        rebuild(call, &shape, || shape.extrude(height, round))
    };

    /// Spins a flat shape about the z axis: its x becomes the radius, and its y the height. What
    /// lies at negative x is ignored; before a `shell`, draw the profile across the axis rather
    /// than up to it. `angle` keeps only so much, anticlockwise from +x.
    #[example = "star(5, 0.5, 0.25).translate(1, 0).revolve(angle: 270deg)"]
    revolve(shape: FlatShape, angle: Option<Angle>)
        => rebuild(call, &shape, || shape.revolve(angle));

    /// A solid that changes from one flat shape at `z = -height/2` to another at `z = height/2`.
    /// Outlines that lie apart move and scale evenly from one to the other.
    #[example = "loft(rect(2), circle(0.6), 2)"]
    loft(bottom: FlatShape, top: FlatShape, height: Size) => {
        const SAMPLES: u64 = 1024;
        let both = Shape::union(vec![bottom.clone(), top.clone()]);
        call.budget().spend(both.cost().saturating_mul(SAMPLES) as usize)?;
        rebuild(call, &both, || bottom.loft(&top, height))
    };

    /// Carries a flat shape along a list of points, with mitred corners. Its y starts upwards,
    /// and then turns as little as it can, so it rolls along a spiral. With `up`, it keeps to that
    /// direction.
    /// A path that ends where it starts is closed. `spline` makes a smooth path.
    #[example = "star(4, 0.3, 0.15).sweep([(0, 0, 0), (2, 0, 0), (2, 2, 0), (2, 2, 1)])"]
    sweep(shape: FlatShape, path: Path, up: Named<Direction>) => {
        let mut path = path;
        path.dedup_by(|a, b| a.distance(*b) < 1e-12);
        if path.len() < 2 {
            return fail("this path has no length", "its points must differ");
        }
        if !shape.bounds().at_height(0.0, 0.0).is_finite() {
            return fail("cannot sweep a shape that is empty or endless", "cut it to size with `&`");
        }
        let up = up.map(|up| (up / up.abs().max_element()).normalize());
        let runs_along = |up: glam::DVec3| {
            path.windows(2).all(|ends| up.cross((ends[1] - ends[0]).normalize()).length() <= 1e-6)
        };
        if up.is_some_and(runs_along) {
            return fail("the whole path runs along `up`", "`up` must point across the path");
        }
        let swept = shape.sweep(&path, up)?;
        call.budget().rebuild_shape(&swept)?;
        swept
    };

    /// The points of a smooth curve through the given ones, with `steps` from each to the next.
    /// If the last point is the first, the curve is closed.
    #[example = "tube(spline([(0, 0, 0), (1, 1, 0), (2, 0, 1), (3, 1, 1)]), 0.1)"]
    spline(points: Path, steps: Count = 12) => {
        let count = points.len().saturating_mul(steps as usize);
        limits::LIST_SIZE.check(count)?;
        call.budget().spend(count * 40)?;
        let closed = points.len() > 2 && points.first() == points.last();
        let given = call.argument(0).and_then(|list| {
            (0..points.len())
                .filter_map(|index| list.item(index as f64))
                .map(|point| width(&point))
                .max()
        });
        let point = |point: glam::DVec3| Value::numbers(&point.to_array()[..given.unwrap_or(3)]);
        let curve = curves::spline(&points, steps, closed);
        Value::list(curve.into_iter().map(point).collect(), call.budget())
    };

    /// The flat cross-section of a solid at a height, with any face that lies there. Of a list, the
    /// items whose indices lie in a range.
    #[example = "torus(1, 0.4).rotate_x(20deg).slice(0.1)"]
    slice(shape: SolidShape, z: Number = 0.0) => {
        call.budget().spend(shape.cost().saturating_mul(PROBES) as usize)?;
        rebuild(call, &shape, || shape.section(z))
    },
    (items: Sequence, range: Sequence) => part(call, &items, &range);
}
