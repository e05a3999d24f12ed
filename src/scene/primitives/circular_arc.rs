//! Short circular arcs. A chain of them follows a curve with none of the facets of straight rods.

use glam::{DMat3, DQuat, DVec3};

use super::definition::primitive;
use crate::field::Expr;
use crate::field::vector::length;
use crate::scene::{Bounds, Shape};

/// An arc of at most half a circle, which may be straight. In its own frame the chord is centred
/// on the x axis, and the arc bulges towards +y.
pub struct CircularArc {
    half_chord: f64,
    /// The sine and cosine of the angle between the chord and the arc at either end.
    sin: f64,
    cos: f64,
    /// The sagitta: the height of the arc's middle above the chord.
    bulge: f64,
    curvature: f64,
    /// The rotation from the arc's own frame to the world.
    turn: DQuat,
    /// The middle of the chord, in the world.
    middle: DVec3,
}

impl CircularArc {
    /// The arcs through an odd number of points, each starting where the last ends.
    pub fn chain(points: &[DVec3]) -> impl Iterator<Item = Self> {
        points
            .windows(3)
            .step_by(2)
            .map(|three| Self::through(three[0], three[1], three[2]))
    }

    /// The arc through three points. Points in the xy plane give a frame whose z axis is upright.
    fn through(from: DVec3, by: DVec3, to: DVec3) -> Self {
        let (before, after) = (by - from, to - by);
        let normal = after.cross(before);
        let straight = normal.length() <= 1e-9 * before.dot(after) || before.dot(after) <= 0.0;
        let x = (to - from).normalize_or(DVec3::X);
        let upright = DVec3::Z.reject_from(x).normalize_or(DVec3::X);
        let z = if straight {
            upright
        } else {
            normal.normalize_or(upright)
        };
        let angle = if straight {
            0.0
        } else {
            normal.length().atan2(before.dot(after))
        };
        let (half_chord, (sin, cos)) = (0.5 * from.distance(to), angle.sin_cos());
        Self {
            half_chord,
            sin,
            cos,
            bulge: half_chord * (angle / 2.0).tan(),
            curvature: if straight { 0.0 } else { sin / half_chord },
            turn: DQuat::from_mat3(&DMat3::from_cols(x, z.cross(x), z)).normalize(),
            middle: from.midpoint(to),
        }
    }

    /// All points within `radius` of the arc.
    pub fn rod(&self, radius: f64) -> Shape {
        let [half_chord, sin, cos, bulge, curvature] = self.numbers();
        let rod = primitive!("bent_rod", |[x, y, z],
                                          [
            radius,
            half_chord,
            sin,
            cos,
            bulge,
            curvature,
        ]| {
            length(&[
                distance_to_arc(x, y, [half_chord, sin, cos, bulge, curvature]),
                z,
            ]) - radius
        });
        self.placed(&rod.within(self.bounds().grown(radius)))
    }

    /// The flat shape within `radius` of an arc in the xy plane.
    pub fn stroke(&self, radius: f64) -> Shape {
        let [half_chord, sin, cos, bulge, curvature] = self.numbers();
        let stroke = primitive!("bent_stroke", |[x, y, _],
                                                [
            radius,
            half_chord,
            sin,
            cos,
            bulge,
            curvature,
        ]| {
            distance_to_arc(x, y, [half_chord, sin, cos, bulge, curvature]).abs() - radius
        });
        let bounds = self
            .bounds()
            .grown(radius)
            .at_height(f64::NEG_INFINITY, f64::INFINITY);
        self.placed(&stroke.within(bounds).marked_flat(true))
    }

    fn numbers(&self) -> [f64; 5] {
        [
            self.half_chord,
            self.sin,
            self.cos,
            self.bulge,
            self.curvature,
        ]
    }

    fn bounds(&self) -> Bounds {
        Bounds::new(
            DVec3::NEG_X * self.half_chord,
            DVec3::new(self.half_chord, self.bulge, 0.0),
        )
    }

    fn placed(&self, shape: &Shape) -> Shape {
        let (axis, angle) = self.turn.to_axis_angle();
        shape.rotate(axis, angle).translate(self.middle)
    }
}

/// How far a point lies inside the circle that touches the x axis at the origin and curves towards
/// +y. Unlike a difference of radii, this stays accurate as the circle becomes a line.
pub fn inside_circle(x: &Expr, y: &Expr, curvature: &Expr) -> Expr {
    let from_centre = length(&[x * curvature, 1.0 - y * curvature]);
    (y * 2.0 - (x.square() + y.square()) * curvature) / (from_centre + 1.0)
}

/// Plus or minus the distance to the arc, in its plane.
fn distance_to_arc(x: Expr, y: Expr, [half_chord, sin, cos, bulge, curvature]: [Expr; 5]) -> Expr {
    let past_end = x.abs() - half_chord;
    let beside = inside_circle(&x, &(bulge - &y), &curvature);
    (&y * sin - &past_end * cos).select(length(&[past_end, y]), beside)
}
